"""The cell as a Gazebo world, made with stock systems only. The world's frame is the cell frame."""

from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from hrc_scheduler.formats import load_cell
from hrc_scheduler.gazebo.arm_model import BENCH_BITS, add_arm
from hrc_scheduler.gazebo.arms import ArmChoice, WorldArm
from hrc_scheduler.gazebo.board_model import LyingBoard, add_board, first_board_name, station_name
from hrc_scheduler.gazebo.bridge import WORLD_NAME, bridge_yaml
from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.gazebo.sdf import (
    STEEL_COLOUR,
    STEP_S,
    add,
    add_collision,
    add_fixture,
    add_system,
    add_visual,
    box,
    new_file,
    rod,
    sphere,
    text_of,
)
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.geometry import Transform, as_transform, station_pose
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Product, Task
from hrc_scheduler.motion.arm_file import ArmFile
from hrc_scheduler.motion.layout import BOARD_THICKNESS_M, Obstacle, board_area_m, obstacles, shift

BENCH_THICKNESS_M = 0.04
FIXTURE_HEIGHT_M = 0.03  # room for the parts under a turned board
LEG_RADIUS_M = 0.015

FLOOR_COLOUR = (0.6, 0.6, 0.62)
BENCH_COLOUR = (0.76, 0.65, 0.5)
KEEP_OUT_COLOUR = (0.84, 0.37, 0.0)
COAT_COLOUR = (0.34, 0.7, 0.9)
HEAD_COLOUR = (0.8, 0.8, 0.8)

ASSUMING_ALL = ArmFile(home_deg=(), assume_benches=True, assume_workers=True)
BLANK_BOARD = Product(id="blank", tasks=(Task(id="load"),))


class GazeboFiles(NamedTuple):
    world: str
    bridge: str
    arms: list[WorldArm]


def gazebo_files_for(
    cell_file: Path, name_of: Callable[[str], str], release: GazeboRelease, speed: float, choice: ArmChoice
) -> GazeboFiles:
    """The texts of the world and bridge files. `name_of` turns an id into a name that ROS and Gazebo accept."""
    problem = load_cell(cell_file)
    try:
        arms = [choice.load(problem, cell_file, robot, name_of(robot.id)) for robot in problem.robots]
        if len({name_of(agent.id) for agent in problem.agents}) < len(problem.agents):
            raise InputError("two ids have the same name in ROS and Gazebo; rename one", place=("agents",))
    except InputError as error:
        raise InputError(error.message, file=error.file or str(cell_file), place=error.place) from None
    root = new_file()
    world = _add_empty_world(root, release, speed)
    _add_stations(world, problem, [arm.robot.base for arm in arms] or [np.eye(4)], name_of)
    _add_keep_out_boxes(world, arms)
    for number, arm in enumerate(arms):
        add_arm(world, arm, number, release)
    return GazeboFiles(text_of(root), bridge_yaml(arms, release), arms)


def _add_empty_world(root: Element, release: GazeboRelease, speed: float) -> Element:
    world = add(root, "world", name=WORLD_NAME)
    add(world, "physics", {"max_step_size": STEP_S, "real_time_factor": speed}, name="physics", type="ignored")
    for system in ("Physics", "SceneBroadcaster", "UserCommands"):
        add_system(world, release, system)
    light = {"cast_shadows": "true", "diffuse": (0.9, 0.9, 0.9, 1), "direction": (-0.4, 0.2, -0.9)}
    add(world, "light", light, name="ceiling", type="directional")
    add_visual(add_fixture(world, "floor", np.eye(4)), shift((0, 0, -0.01)), box(20, 20, 0.02), FLOOR_COLOUR)
    return world


def _add_stations(world: Element, problem: Problem, bases: list[Transform], name_of: Callable[[str], str]) -> None:
    """Benches and workers stand where the motion planner expects them."""
    around = {(each.kind, each.station): each for each in obstacles(problem, bases[0], ASSUMING_ALL)}
    shown = problem.products[0] if problem.products else BLANK_BOARD
    _, depth = board_area_m(problem)
    for station in problem.station_by_id:
        bench = around["bench", station]
        link = add_fixture(world, f"bench_{station_name(problem, station, name_of)}", bench.pose)
        _draw_bench(link, bench, _is_solid(bench, problem, bases))
        _draw_fixture(link, np.linalg.inv(bench.pose) @ as_transform(station_pose(problem, station)), depth)
        add_board(world, first_board_name(problem, station, name_of), problem, LyingBoard(station, shown), name_of)
    for worker in problem.workers:
        place = around["worker", problem.stations_of(worker)[0]]
        on_floor = place.pose @ shift((0, 0, -place.size_m[2] / 2))
        _draw_worker(add_fixture(world, f"worker_{name_of(worker.id)}", on_floor))


def _is_solid(bench: Obstacle, problem: Problem, bases: list[Transform]) -> bool:
    """An arm starts stretched out flat, and would be caught under a bench that is higher than its base."""
    top_z = bench.pose[2, 3] + bench.size_m[2] / 2 - FIXTURE_HEIGHT_M
    is_open_below = any(task.from_below for made in problem.products for task in made.tasks)
    return not is_open_below and all(top_z <= base[2, 3] for base in bases)


def _add_keep_out_boxes(world: Element, arms: list[WorldArm]) -> None:
    boxes = dict.fromkeys(each for arm in arms for each in arm.robot.settings.keep_out)
    for number, each in enumerate(boxes, start=1):
        link = add_fixture(world, f"keep_out_{number}", as_transform(each.pose))
        add_visual(link, np.eye(4), box(*each.size_m), KEEP_OUT_COLOUR)
        add(link[-1], "transparency", 0.7)


def _draw_bench(link: Element, bench: Obstacle, solid: bool) -> None:
    width, depth, height = bench.size_m
    top_z = height / 2 - FIXTURE_HEIGHT_M - BENCH_THICKNESS_M / 2
    top = shift((0, 0, top_z)), box(width, depth, BENCH_THICKNESS_M)
    add_visual(link, *top, BENCH_COLOUR)
    if solid:
        add_collision(link, *top, BENCH_BITS)
    leg_x, leg_y = width / 2 - 2 * LEG_RADIUS_M, depth / 2 - 2 * LEG_RADIUS_M
    for x, y in product((-leg_x, leg_x), (-leg_y, leg_y)):
        add_visual(link, *rod((x, y, -height / 2), (x, y, top_z), LEG_RADIUS_M), STEEL_COLOUR)


def _draw_fixture(link: Element, board: Transform, depth: float) -> None:
    """A clamp on the board's left edge, which is in the same place for every board."""
    height = FIXTURE_HEIGHT_M + 3 * BOARD_THICKNESS_M
    middle = board @ shift((-0.005, depth / 2, BOARD_THICKNESS_M - height / 2))
    add_visual(link, middle, box(0.014, depth, height), STEEL_COLOUR)


def _draw_worker(link: Element) -> None:
    """They face along y."""
    add_visual(link, *rod((0, 0, 0.85), (0, 0, 1.45), 0.17), COAT_COLOUR)
    add_visual(link, shift((0, 0, 1.58)), sphere(0.11), HEAD_COLOUR)
    for side in (-1, 1):
        add_visual(link, *rod((0.09 * side, 0, 0), (0.09 * side, 0, 0.85), 0.07), STEEL_COLOUR)
        add_visual(link, shift((0.19 * side, 0, 1.4)), sphere(0.05), COAT_COLOUR)
        add_visual(link, *rod((0.2 * side, 0, 1.4), (0.21 * side, 0.22, 0.9), 0.04), COAT_COLOUR)
