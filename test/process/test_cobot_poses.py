"""From a board file to the cobot's goal, against values that were worked out on paper.

The board is 80 by 50 mm. The station stands at (1, 2, 0.8), rolled by 30 degrees and then turned left by 90. So a spot
u, v in its fixture lies at (1 - v cos 30, 2 + u, 0.8 + v sin 30), and into the fixture is (-sin 30, 0, -cos 30).
Turning about y takes a pad at x, y to u, v = 80 - x, y. Turning about x takes it to x, 50 - y.
"""

import pytest
from live.desk import Desk
from std_msgs.msg import Header
from transforms3d.quaternions import rotate_vector

from hrc_scheduler import Problem
from hrc_scheduler.ros.coordinator.to_msgs import goal_message

PAD = '(pad "{}" thru_hole circle (at {}) (size 1.6 1.6) (drill 0.8))'
BOARD = f"""(kicad_pcb (version 20240108) (gr_rect (start 100 50) (end 180 100) (layer "Edge.Cuts"))
  (footprint "R_Axial" (layer "F.Cu") (at 130 90 30) (property "Reference" "R1") (property "Value" "1k")
    {PAD.format(1, "0 0 30")} {PAD.format(2, "10 0 30")})
  (footprint "TO-92" (layer "B.Cu") (at 160 70 90) (property "Reference" "Q1")
    {PAD.format(1, "0 0 90")} {PAD.format(2, "4 0 90")} {PAD.format(3, "4 -2 90")}))"""
INTO_FIXTURE, OUT_OF_FIXTURE = (-0.5, 0, -0.866025), (0.5, 0, 0.866025)
R1_TOP_UP = [(0.991340, 2.03, 0.805), (0.987010, 2.038660, 0.8075)], (-0.433013, 0.866025, 0.25)
Q1_TOP_UP = [(0.974019, 2.06, 0.815), (0.970555, 2.06, 0.817), (0.970555, 2.058, 0.817)], (-0.866025, 0, 0.5)
R1_ABOUT_Y = [(0.991340, 2.05, 0.805), (0.987010, 2.041340, 0.8075)], (-0.433013, -0.866025, 0.25)
Q1_ABOUT_Y = [(0.974019, 2.02, 0.815), (0.970555, 2.02, 0.817), (0.970555, 2.022, 0.817)], (-0.866025, 0, 0.5)
R1_ABOUT_X = [(0.965359, 2.03, 0.82), (0.969689, 2.038660, 0.8175)], (0.433013, 0.866025, -0.25)
Q1_ABOUT_X = [(0.982679, 2.06, 0.81), (0.986144, 2.06, 0.808), (0.986144, 2.058, 0.808)], (0.866025, 0, -0.5)


def goals_for(product, turn_axis):
    """The goal messages of a whole build, in which the cobot does all that it can."""
    tasks = [task.replace(durations={"robot": 1}) if task.parts else task for task in product.tasks]
    station = {"id": "s", "pose": {"xyz_m": (1, 2, 0.8), "rpy_deg": (30, 0, 90)}, "turn_axis": turn_axis}
    agents = [{"id": "w1", "kind": "human", "station": "s"}, {"id": "r", "kind": "robot"}]
    desk = Desk(Problem(stations=[station], agents=agents, products=[product.replace(id="p", tasks=tasks)]))
    desk.order("b")
    for task in tasks:
        desk.wait(5)
        if task.parts:
            desk.end_goal()
        else:
            desk.report()
    return {goal.task: goal_message(goal, Header()) for goal in desk.goals}


def place(pose):
    return pytest.approx((pose.position.x, pose.position.y, pose.position.z), abs=2e-6)


def axis(pose, direction):
    turn = pose.orientation
    return pytest.approx(tuple(rotate_vector(direction, (turn.w, turn.x, turn.y, turn.z))), abs=2e-6)


def test_the_pads_of_a_rotated_part_and_of_one_on_the_bottom(import_text):
    product = import_text(BOARD, name="b.kicad_pcb").product
    transistor, resistor = product.parts
    assert [pad.position for pad in resistor.pads] == [(30, 10), (38.66, 15)]
    assert [pad.position for pad in transistor.pads] == [(60, 30), (60, 34), (58, 34)]
    assert (resistor.rotation_deg, resistor.pin_1, resistor.position) == (30, (30, 10), (34.33, 12.5))
    assert (transistor.rotation_deg, transistor.pin_1, transistor.side) == (90, (60, 30), "bottom")
    assert product.task_by_id["Q1.solder"].points == ((60, 30), (60, 34), (58, 34))


@pytest.mark.parametrize(
    ("keys", "turn_axis", "expected"),
    [
        ("", "y", {"R1.place": R1_TOP_UP, "R1.solder": R1_ABOUT_Y, "Q1.place": Q1_ABOUT_Y, "Q1.solder": Q1_TOP_UP}),
        ("", "x", {"R1.place": R1_TOP_UP, "R1.solder": R1_ABOUT_X, "Q1.place": Q1_ABOUT_X, "Q1.solder": Q1_TOP_UP}),
        ("fixture: open", "y", {"R1.solder": R1_TOP_UP, "Q1.place": Q1_TOP_UP}),
    ],
)
def test_the_goals_follow_the_turned_board_at_a_tilted_station(import_text, keys, turn_axis, expected):
    goals = goals_for(import_text(BOARD, keys, name="b.kicad_pcb").product, turn_axis)
    approach = OUT_OF_FIXTURE if keys else INTO_FIXTURE
    for task, (pads, package_x_axis) in expected.items():
        goal, (part,) = goals[task], goals[task].parts
        assert [place(pad) for pad in part.pads] == pads
        assert [place(point) for point in goal.points] == pads
        middle = tuple((min(values) + max(values)) / 2 for values in zip(*pads, strict=True))
        assert place(part.pose) == middle and place(goal.target.pose) == middle
        assert axis(goal.target.pose, (0, 0, 1)) == approach
        for pose in (part.pose, *part.pads):
            assert (axis(pose, (1, 0, 0)), axis(pose, (0, 0, 1))) == (package_x_axis, approach)
