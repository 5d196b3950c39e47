"""Plans are judged from their joint positions alone, with the kinematics of arms.py."""

import math
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from arms import PANDA_ARM_FILE, Chain
from scipy.interpolate import CubicHermiteSpline
from transforms3d.axangles import axangle2aff

from hrc_scheduler.formats import load_cell
from hrc_scheduler.model.geometry import as_transform, station_pose
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.motion.layout import shift
from hrc_scheduler.motion.plan import LOW_SPEED, Dwell, HandOver, MotionError, PartRequest, TaskRequest, Trajectory
from hrc_scheduler.motion.planner import MotionPlanner
from hrc_scheduler.motion.requests import request_for
from hrc_scheduler.motion.robot import Robot, load_robot
from hrc_scheduler.motion.tool_file import Call
from hrc_scheduler.resources import config_path

DOWN = np.diag([1.0, -1, -1, 1])
UPRIGHT = np.radians([0, -90, 0, -90, 0, 0])
NEAR = {"xyz_m": [0.6, -0.1, 0.8], "rpy_deg": [0, 0, 90]}


class Bench:
    """A cell with one arm at [0, 0, 0.8]. `tools` changes the example's tools, and `settings` the arm file."""

    def __init__(self, *poses, arm="", tools=None, **settings):
        stations = [{"id": f"s{number}", "pose": pose} for number, pose in enumerate(poses or [NEAR])]
        worker = {"id": "w", "kind": "human", "stations": [station["id"] for station in stations]}
        self.cell = Problem(
            stations=stations, agents=[worker, {"id": "r", "kind": "robot", "pose": {"xyz_m": [0, 0, 0.8]}}]
        )
        robot = load_robot(self.cell, "r", arm=str(arm))
        changed = [tool.replace(**(tools or {}).get(tool.id, {})) for tool in robot.tools.tools]
        self.robot = Robot(
            "r", robot.description, robot.settings.replace(**settings), robot.base, robot.tools.replace(tools=changed)
        )
        self.planner = MotionPlanner(self.cell, self.robot)
        self.chain = Chain(robot.description.xml, robot.description.flange)

    def place(self, x_mm, y_mm, turn_deg=0, station="s0", facing=DOWN):
        on_board = shift((x_mm / 1000, y_mm / 1000, 0)) @ axangle2aff((0, 0, 1), math.radians(turn_deg))
        return as_transform(station_pose(self.cell, station)) @ on_board @ facing

    def soldering(self, station="s0", facing=DOWN):
        pads = [self.place(x, y, 0, station, facing) for x, y in ((10, 10), (12.5, 10), (120, 80), (150, 80))]
        parts = (PartRequest("R1", None, tuple(pads[:2])), PartRequest("R2", None, tuple(pads[2:])))
        return TaskRequest(station, pads[0], 8, "iron", "solder", parts)

    def placing(self, turn_deg=90, bin="12", station="s0"):
        seat = self.place(60, 40, turn_deg, station)
        return TaskRequest(station, seat, 8, "gripper", "place", (PartRequest("D1", seat, bin=bin),))

    def plan(self, task, mounted=None, joints=None, **options):
        joints = self.planner.arm.home if joints is None else joints
        return self.planner.plan(task, joints, task.tool if mounted is None else mounted, **{"speed": 1} | options)

    def tip(self, joints, tool):
        offset = as_transform(self.robot.tools.tool_by_id[tool].tip) if tool else np.eye(4)
        return self.robot.base @ self.chain.flange_pose(joints) @ offset

    def stands(self, plan, kind):
        """Each step of a kind, with the joints at which it finds the arm."""
        joints = None
        for step in plan.steps:
            joints = step.action.positions[-1] if isinstance(step.action, Trajectory) else joints
            if isinstance(step.action, kind):
                yield step, joints

    def tips_at(self, plan, kind):
        return [self.tip(joints, step.tool) for step, joints in self.stands(plan, kind)]


@cache
def bench_with(arm):
    return Bench(arm=arm)


@pytest.fixture(params=["ur5e", PANDA_ARM_FILE], ids=["ur5e", "panda"])
def bench(request):
    return bench_with(request.param)


@pytest.fixture
def ur5e():
    return bench_with("ur5e")


def moves_of(plan):
    return [step for step in plan.steps if isinstance(step.action, Trajectory)]


def as_a_controller_follows(move, count=60):
    curve = CubicHermiteSpline(move.times_s, move.positions, move.velocities)
    times = np.linspace(0, move.duration_s, count)
    return times, curve(times), curve(times, 1), curve(times, 2)


def test_soldering_touches_each_pad_with_the_tool_on(bench):
    task = bench.soldering()
    plan = bench.plan(task)
    pads = [pad for part in task.parts for pad in part.pads]
    assert np.array(bench.tips_at(plan, Dwell))[:, :3, 2:] == pytest.approx(np.array(pads)[:, :3, 2:], abs=1e-5)
    calls = [(step.action.request["data"], step.switch_off.request["data"]) for step, _ in bench.stands(plan, Call)]
    assert calls == [("true", "false"), ("false", "false")] * 4
    assert not any(step.switch_off for step in moves_of(plan))


@pytest.mark.parametrize("turn_deg", [0, 45, 90, 180, 195, 270])
def test_placing_fetches_from_the_named_feeder_and_turns_to_the_part(bench, turn_deg):
    task = bench.placing(turn_deg)
    plan = bench.plan(task)
    at_feeder, on_board = bench.tips_at(plan, Dwell)
    assert at_feeder == pytest.approx(shift((0.25, 0.30, 0.82)) @ DOWN, abs=1e-5)
    assert on_board == pytest.approx(task.target, abs=1e-5)
    assert [step.action.position for step, _ in bench.stands(plan, Call)] == [0.02, 0, 0.02]
    assert [step.placed for step in plan.steps if step.placed] == ["D1"]


@pytest.mark.parametrize("speed", [1, LOW_SPEED])
def test_no_move_breaks_a_limit_and_each_starts_where_the_last_ended(bench, speed):
    plan, settings = bench.plan(bench.placing(), mounted="iron", speed=speed), bench.robot.settings
    joint_speeds = speed * np.minimum(bench.chain.velocity, math.radians(settings.joint_speed_deg_s))
    fastest_tip = 0
    for step in moves_of(plan):
        times, positions, velocities, accelerations = as_a_controller_follows(step.action, 25)
        assert (positions > bench.chain.lower).all() and (positions < bench.chain.upper).all()
        assert (np.abs(velocities) <= joint_speeds).all()
        assert np.abs(accelerations).max() <= 1.15 * speed**2 * math.radians(settings.joint_acceleration_deg_s2)
        assert not step.action.velocities[[0, -1]].any()
        tips = np.array([bench.tip(joints, step.tool)[:3, 3] for joints in positions])
        fastest_tip = max(fastest_tip, (np.linalg.norm(np.diff(tips, axis=0), axis=1) / np.diff(times)).max())
    assert 0.8 < fastest_tip / (speed * settings.speed_m_s) <= 1
    for before, after in pairwise(moves_of(plan)):
        assert after.action.positions[0] == pytest.approx(before.action.positions[-1], abs=1e-4)


def test_the_default_speed_is_low(ur5e):
    fast, default = ur5e.plan(ur5e.soldering()), ur5e.planner.plan(ur5e.soldering(), ur5e.planner.arm.home, "iron")
    assert moves_of(default)[0].duration_s == pytest.approx(4 * moves_of(fast)[0].duration_s)


def test_over_the_board_every_move_is_straight_and_none_drags_the_tip(bench):
    for step in moves_of(bench.plan(bench.soldering())):
        tips = np.array([bench.tip(joints, "iron")[:3, 3] for joints in as_a_controller_follows(step.action, 12)[1]])
        way = (tips[-1] - tips[0]) / np.linalg.norm(tips[-1] - tips[0])
        if step.clear:
            assert tips[:, 2].min() > 0.9
        else:
            assert np.linalg.norm(np.cross(tips - tips[0], way), axis=1).max() < 2e-5
            assert abs(way[2]) > 0.9999 or tips[:, 2].min() > 0.8049
        assert step.touched or tips[:, 2].min() > 0.8049


def test_a_tool_change_parks_one_tool_and_fetches_the_other(bench):
    plan = bench.plan(bench.soldering(), mounted="gripper")
    couplings = [(step, joints) for step, joints in bench.stands(plan, Call) if step.tool is None]
    assert [step.action.request["data"] for step, _ in couplings] == ["false", "true"]
    flanges = np.array([bench.tip(joints, "")[:3, 3] for _, joints in couplings])
    assert flanges == pytest.approx(np.array([[0.3, -0.22, 0.97], [0.3, -0.3, 0.97]]), abs=1e-5)
    assert list(dict.fromkeys(step.tool for step in plan.steps)) == ["gripper", None, "", "iron"]
    assert all(step.touched for step, _ in couplings)
    assert not next(step for step in plan.steps if step.text == "go to pad 1 of R1").touched
    assert plan.tool == "iron"


@pytest.mark.parametrize("mounted", ["", "cutter"])
def test_a_dry_run_hovers_and_calls_nothing(ur5e, mounted):
    for task in (ur5e.soldering(), ur5e.placing()):
        plan = ur5e.plan(task, mounted, dry_run=True)
        assert {type(step.action) for step in plan.steps} == {Trajectory, Dwell}
        assert plan.tool == mounted and not any(step.touched or step.placed for step in plan.steps)
        lowest = min(ur5e.tip(step.action.positions[-1], task.tool)[2, 3] for step in moves_of(plan))
        assert lowest == pytest.approx(0.84, abs=1e-5)


def test_the_users_own_service_takes_over_above_the_place():
    bench = Bench(tools={"gripper": {"steps": {"place": {"hand_over": {"service": "insert"}}}}})
    task = bench.placing()
    plan = bench.plan(task)
    assert bench.tips_at(plan, HandOver) == [pytest.approx(shift((0, 0, 0.015)) @ task.target, abs=1e-5)]
    assert [(step.touched, step.placed) for step, _ in bench.stands(plan, HandOver)] == [(True, "D1")]


def test_a_task_with_no_tool_holds_still_at_its_target_for_its_time(ur5e):
    plan = ur5e.plan(TaskRequest("s0", ur5e.place(20, 30), duration_s=7), mounted="iron")
    assert [step.action for step in plan.steps if not isinstance(step.action, Trajectory)] == [Dwell(7)]


def test_a_tip_beside_the_flange_works_on_a_tilted_board():
    tilted = {"xyz_m": [0.6, -0.1, 0.8], "rpy_deg": [20, 0, 90]}
    bench = Bench(tilted, tools={"iron": {"tip": {"xyz_m": [0.06, 0, 0.14], "rpy_deg": [0, 20, 0]}}})
    task = bench.soldering()
    assert bench.tips_at(bench.plan(task), Dwell)[-1][:3, 2:] == pytest.approx(task.parts[1].pads[1][:3, 2:], abs=1e-5)


def test_a_raised_open_fixture_is_soldered_from_below():
    bench = Bench({"xyz_m": [0.6, 0.05, 1.35], "rpy_deg": [0, 0, 90]})
    task = bench.soldering(facing=np.eye(4))
    plan = bench.plan(task)
    assert bench.tips_at(plan, Dwell)[0][:3, 2:] == pytest.approx(task.target[:3, 2:], abs=1e-5)
    on_pad = next(bench.stands(plan, Dwell))[1]
    assert bench.tip(moves_of(bench.planner.retreat(on_pad, "iron"))[0].action.positions[-1], "iron")[2, 3] < 1.25


def test_going_round_and_round_the_demo_winds_up_no_joint():
    cell = load_cell(config_path("demo.yaml"))
    planner, product = MotionPlanner(cell, load_robot(cell, "cobot")), cell.product_by_id["psu"]
    joints, tool, rounds = UPRIGHT, "", []
    for _ in range(2):
        for station, task in zip(cell.station_by_id, ("place.5", "place.6", "place.7", "cut.3"), strict=True):
            plan = planner.plan(request_for(cell, station, product, product.task_by_id[task]), joints, tool)
            joints, tool = plan.joints, plan.tool
            turned = np.concatenate([step.action.positions[:, [0, 5]] for step in moves_of(plan)])
            assert np.abs(turned).max() < math.radians(200)
        rounds.append(joints)
    assert rounds[0] == pytest.approx(rounds[1])


def test_the_arm_retreats_from_the_middle_of_every_move_and_rises_first(bench):
    for step in moves_of(bench.plan(bench.placing(), mounted="iron")):
        stopped = step.action.positions[len(step.action.positions) // 2]
        retreat = bench.planner.retreat(stopped, step.tool)
        assert all(isinstance(each.action, Trajectory) and not each.touched for each in retreat.steps)
        assert retreat.joints[1:] == pytest.approx(bench.planner.arm.home[1:])
        if step.text.startswith(("approach", "leave")) or (step.touched and "tool" in step.text):
            rise = bench.tip(retreat.steps[0].action.positions[-1], step.tool) - bench.tip(stopped, step.tool)
            assert rise[:2, 3] == pytest.approx([0, 0], abs=1e-5) and rise[2, 3] > 0.1


def test_a_plan_that_starts_on_a_pad_lifts_the_tip_first(ur5e):
    on_pad = next(ur5e.stands(ur5e.plan(ur5e.soldering()), Dwell))[1]
    first = ur5e.plan(ur5e.placing(), "iron", on_pad).steps[0]
    assert not first.clear
    assert ur5e.tip(first.action.positions[-1], "iron")[:3, 3] == pytest.approx([0.59, -0.09, 0.93], abs=1e-3)


def test_the_tip_is_lifted_from_a_larger_board_than_the_cell_file_knows(ur5e):
    far_corner = TaskRequest("s0", ur5e.place(380, 150), tool="iron")
    on_pad = next(ur5e.stands(ur5e.plan(far_corner), Dwell))[1]
    lifted = ur5e.tip(ur5e.planner.retreat(on_pad, "iron").steps[0].action.positions[-1], "iron")
    assert lifted[:3, 3] == pytest.approx([0.45, 0.28, 0.93], abs=1e-3)


def test_the_way_to_another_station_passes_over_the_hands_at_those_between():
    between = {"xyz_m": [0.08, 0.45, 1.0], "rpy_deg": [0, 0, 180]}
    bench = Bench(NEAR, between, {"xyz_m": [-0.55, 0.25, 0.8], "rpy_deg": [0, 0, -90]})
    plan = bench.plan(bench.soldering("s2"), joints=bench.planner.waiting_at("s0"))
    tips = np.array([bench.tip(joints, "iron")[:3, 3] for step in moves_of(plan) for joints in step.action.positions])
    over_it = tips[(np.abs(tips[:, 0]) < 0.08) & (tips[:, 1] > 0.3)]
    assert over_it[:, 2].min() > 1.1


def box(xyz_m, size_m):
    return [{"id": "lamp", "pose": {"xyz_m": xyz_m}, "size_m": size_m}]


@pytest.mark.parametrize(
    ("poses", "settings", "reason"),
    [
        ([{"xyz_m": [1.1, 0, 0.8]}], {}, r"cannot go to pad 1 of R1: it is out of reach, with the flange 1\.1\d m"),
        ([{"xyz_m": [0.78, 0, 0.8]}], {}, "pad . of R2: .*(out of reach|singularity)"),
        ([{"xyz_m": [0.13, -0.04, 0.8]}], {"assume_benches": False}, "would hit|singularity|would enter"),
        ([NEAR], {"keep_out": box([0.55, 0, 1.0], [0.1, 0.4, 0.1])}, "would hit 'lamp'"),
        (
            [NEAR],
            {"keep_out": box([0.55, -0.02, 0.82], [0.2, 0.002, 0.04])},
            "go over to pad 1 of R2: the tool 'iron' would hit",
        ),
        ([NEAR, {"xyz_m": [0.6, -0.3, 1.5], "rpy_deg": [0, 0, 90]}], {}, "would hit the bench of 's1'"),
        ([NEAR, {"xyz_m": [0.6, 0.0, 0.8], "rpy_deg": [0, 0, 90]}], {}, "would enter the space for hands over 's1'"),
        (
            [NEAR],
            {
                "limits": {
                    "shoulder_lift_joint": {"max_deg": -90},
                    "wrist_2_joint": {"max_deg": 0},
                    "elbow_joint": {"min_deg": 0},
                    "shoulder_pan_joint": {"min_deg": -90, "max_deg": 90},
                }
            },
            r"needs shoulder_lift_joint at -\d+°, and its limits are -360 to -90°",
        ),
    ],
    ids=["far", "partly far", "at the base", "box", "thin wall", "bench", "hands", "joint limit"],
)
def test_what_cannot_be_done_is_rejected_with_the_reason(poses, settings, reason):
    bench = Bench(*poses, **settings)
    with pytest.raises(MotionError, match=reason):
        bench.plan(bench.soldering())


def test_the_workers_place_is_kept_free_unless_the_arm_file_says_otherwise():
    close = {"xyz_m": [0.45, -0.1, 0.8], "rpy_deg": [0, 0, 90]}
    bench, trusting = Bench(close), Bench(close, assume_workers=False)
    beyond_the_board = TaskRequest("s0", bench.place(80, -250), tool="iron")
    with pytest.raises(MotionError, match="would enter the worker's place at 's0'"):
        bench.plan(beyond_the_board)
    assert trusting.plan(beyond_the_board).steps


def test_an_arm_that_stands_in_collision_with_its_own_tool_does_not_move(ur5e):
    with pytest.raises(MotionError, match=r"the tool 'iron' would hit \w+; move the arm clear by hand"):
        ur5e.planner.retreat(np.radians([0, -90, 140, 0, -90, 0]), "iron")


@pytest.mark.parametrize(
    ("change", "options", "reason"),
    [
        ({"tool": "laser"}, {"mounted": "iron"}, "no tool 'laser', only gripper, iron, cutter"),
        ({}, {"mounted": "laser"}, "no tool 'laser'"),
        ({"station": "s7"}, {}, "unknown station 's7'"),
        ({"target": np.full((4, 4), np.nan)}, {}, "not a position with a rotation"),
        ({"target": np.zeros((4, 4))}, {}, "not a position with a rotation"),
        ({"duration_s": math.nan}, {}, "duration is nan"),
        ({"parts": (PartRequest("R1"), PartRequest("R2"))}, {}, "does not say where R1 is"),
        ({}, {"speed": 1.5}, "at most 1"),
        ({}, {"speed": math.nan}, "at most 1"),
        ({}, {"joints": np.zeros(5)}, "not 6 numbers"),
        ({}, {"joints": np.array([0, -1, 9.4, 0, 0, 0])}, "elbow_joint at 539°, and its limits are -180 to 180°"),
    ],
)
def test_a_bad_request_is_rejected(ur5e, change, options, reason):
    with pytest.raises(MotionError, match=reason):
        ur5e.plan(ur5e.soldering()._replace(**change), **options)


def test_a_part_with_no_feeder_and_a_tool_with_no_parking_place_are_rejected():
    bench = Bench(tools={"iron": {"parked": None}})
    with pytest.raises(MotionError, match="'iron' cannot be changed; say in the tool file where it is `parked`"):
        bench.plan(bench.placing(), mounted="iron")
    robot = bench.robot
    bench.planner = MotionPlanner(
        bench.cell, Robot("r", robot.description, robot.settings, robot.base, robot.tools.replace(default_feeder=None))
    )
    with pytest.raises(MotionError, match="no feeder holds D1; give the tool file a feeder named 'X9'"):
        bench.plan(bench.placing(bin="X9"))
