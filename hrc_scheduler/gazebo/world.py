"""The cell as a Gazebo world, made of primitives and stock systems only. The world's frame is the cell frame."""

from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from hrc_scheduler.formats import load_cell
from hrc_scheduler.gazebo.arm_model import add_arm
from hrc_scheduler.gazebo.arms import WORK_AREA_M, arm_of, require_reach
from hrc_scheduler.gazebo.bridge import WORLD_NAME, bridge_yaml
from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.gazebo.sdf import add, add_ball, add_box, add_pose, add_rod, add_system
from hrc_scheduler.model.cell import Pose
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.geometry import DEFAULT_BOARD_MM, as_transform, board_size_mm, station_pose
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Product

STEP_S = 0.01  # every step is a /clock message to every node
BOARD_THICKNESS_M = 0.0016
BENCH_MARGIN_M = 0.05
BENCH_THICKNESS_M = 0.04

FLOOR_COLOUR = (0.6, 0.6, 0.62)
BENCH_COLOUR = (0.76, 0.65, 0.5)
STEEL_COLOUR = (0.3, 0.3, 0.33)
BOARD_COLOUR = (0.0, 0.4, 0.2)
PART_COLOUR = (0.85, 0.7, 0.2)
COAT_COLOUR = (0.34, 0.7, 0.9)
HEAD_COLOUR = (0.8, 0.8, 0.8)


class GazeboFiles(NamedTuple):
    world: str
    bridge: str


def gazebo_files_for(
    cell_file: Path, name_of: Callable[[str], str], release: GazeboRelease, speed: float
) -> GazeboFiles:
    problem = load_cell(cell_file)
    try:
        return gazebo_files(problem, name_of, release, speed)
    except InputError as error:
        raise InputError(error.message, file=str(cell_file), place=error.place) from None


def gazebo_files(
    problem: Problem, name_of: Callable[[str], str], release: GazeboRelease, speed: float = 1
) -> GazeboFiles:
    """The texts of the world and bridge files. `name_of` turns an id into a name that ROS and Gazebo accept."""
    require_reach(problem)
    arms = {name_of(robot.id): arm_of(problem, robot) for robot in problem.robots}
    if len({name_of(agent.id) for agent in problem.agents}) < len(problem.agents):
        raise InputError("two ids have the same name in ROS and Gazebo; rename one", place=("agents",))
    root = Element("sdf", version="1.9")
    world = _add_empty_world(root, release, speed)
    for number, station in enumerate(problem.stations, start=1):
        name, pose = f"{number}_{name_of(station.id)}", station_pose(problem, station.id)
        _draw_bench(_add_fixture(world, f"bench_{name}", _level(pose)), height=pose.xyz_m[2])
        _draw_board(_add_fixture(world, f"board_{name}", pose), problem.products[0] if problem.products else None)
        if worker := problem.worker_at.get(station.id):
            _draw_worker(_add_fixture(world, f"worker_{name_of(worker.id)}", _level(pose)))
    for name, arm in arms.items():
        add_arm(world, name, arm, release)
    ElementTree.indent(root)
    text = ElementTree.tostring(root, encoding="unicode")
    return GazeboFiles(f'<?xml version="1.0"?>\n{text}\n', bridge_yaml(arms, release))


def _add_empty_world(root: Element, release: GazeboRelease, speed: float) -> Element:
    world = add(root, "world", name=WORLD_NAME)
    add(world, "physics", {"max_step_size": STEP_S, "real_time_factor": speed}, name="physics", type="ignored")
    for system in ("Physics", "SceneBroadcaster", "UserCommands"):
        add_system(world, release, system)
    light = {"cast_shadows": "true", "diffuse": (0.9, 0.9, 0.9, 1), "direction": (-0.4, 0.2, -0.9)}
    add(world, "light", light, name="ceiling", type="directional")
    add_box(_add_fixture(world, "floor", Pose(xyz_m=(0, 0, 0))), (0, 0, -0.01), (20, 20, 0.02), FLOOR_COLOUR)
    return world


def _add_fixture(world: Element, name: str, pose: Pose) -> Element:
    """A model that never moves. Returns its one link."""
    model = add(world, "model", {"static": "true"}, name=name)
    add_pose(model, as_transform(pose))
    return add(model, "link", name="body")


def _level(pose: Pose) -> Pose:
    """On the floor below a board, which may be tilted."""
    return Pose(xyz_m=(*pose.xyz_m[:2], 0), rpy_deg=(0, 0, pose.rpy_deg[2]))


def _draw_bench(link: Element, height: float) -> None:
    width, depth = WORK_AREA_M
    top = height - BOARD_THICKNESS_M - BENCH_THICKNESS_M / 2
    size = (width + 2 * BENCH_MARGIN_M, depth + 2 * BENCH_MARGIN_M, BENCH_THICKNESS_M)
    add_box(link, (width / 2, depth / 2, top), size, BENCH_COLOUR)
    for x, y in product((0, width), (0, depth)):
        add_rod(link, (x, y, min(0, top - BENCH_THICKNESS_M)), (x, y, top), 0.02, STEEL_COLOUR)


def _draw_board(link: Element, shown: Product | None) -> None:
    width, depth = (length / 1000 for length in (board_size_mm(shown) if shown else DEFAULT_BOARD_MM))
    add_box(link, (width / 2, depth / 2, -BOARD_THICKNESS_M / 2), (width, depth, BOARD_THICKNESS_M), BOARD_COLOUR)
    for x_mm, y_mm in sorted({task.position for task in shown.tasks if task.position} if shown else ()):
        add_box(link, (x_mm / 1000, y_mm / 1000, 0), (0.004, 0.004, 0.001), PART_COLOUR)


def _draw_worker(link: Element) -> None:
    x, y = WORK_AREA_M[0] / 2, -0.3
    add_rod(link, (x, y, 0.85), (x, y, 1.45), 0.17, COAT_COLOUR)
    add_ball(link, (x, y, 1.58), 0.11, HEAD_COLOUR)
    for side in (-1, 1):
        add_rod(link, (x + 0.09 * side, y, 0), (x + 0.09 * side, y, 0.85), 0.07, STEEL_COLOUR)
        add_rod(link, (x + 0.21 * side, y, 1.4), (x + 0.21 * side, y + 0.22, 0.9), 0.04, COAT_COLOUR)
