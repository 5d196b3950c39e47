import math
from copy import deepcopy

import pytest
import yaml
from geometry_msgs.msg import Point, Pose, Quaternion
from rclpy.serialization import serialize_message
from visualization_msgs.msg import Marker

from hrc_scheduler import msg
from hrc_scheduler.resources import config_path
from hrc_scheduler.ros.coordinator.markers import cell_markers

QUARTER_TURN = Quaternion(w=math.sqrt(0.5), z=math.sqrt(0.5))
TASKS = [msg.TaskLayout(task_id="R1.place", has_position=True, x_mm=100.0, y_mm=20.0), msg.TaskLayout(task_id="load")]
LAYOUT = msg.CellLayout(
    min_distance_mm=25.0,
    robot_ids=["cobot"],
    stations=[
        msg.StationLayout(station_id="ws1", pose=Pose(position=Point(x=1.0, z=0.8), orientation=QUARTER_TURN)),
        msg.StationLayout(station_id="ws2"),
    ],
    products=[msg.ProductLayout(product_id="psu", width_mm=160.0, height_mm=100.0, tasks=TASKS)],
)
STATE = msg.CellState(
    stations=[msg.StationStatus(station_id="ws1", state=msg.WorkstationState.READY, board_id="b1")],
    boards=[msg.BoardStatus(board_id="b1", product_id="psu")],
    work=[
        msg.ScheduledTask(board_id="b1", task_id="R1.place", agent_id="w1", state=msg.ScheduledTask.DONE),
        msg.ScheduledTask(board_id="b1", task_id="R1.place", agent_id="cobot", state=msg.ScheduledTask.IN_DOUBT),
        msg.ScheduledTask(board_id="b1", task_id="load", agent_id="w1", state=msg.ScheduledTask.RUNNING),
    ],
)


def group(name, state=STATE):
    return [marker for marker in cell_markers(LAYOUT, state).markers if marker.ns == name]


def test_a_zone_lies_around_the_part_at_a_rotated_station():
    [zone] = group("safety_zones")
    assert (zone.pose.position.x, zone.pose.position.y, zone.scale.x) == pytest.approx((0.98, 0.1, 0.05))
    assert [part.type for part in group("parts")] == [Marker.CUBE, Marker.SPHERE]
    assert [label.text for label in group("labels")] == [
        "ws1: ready\nb1",
        "cobot: R1.place (in doubt)",
        "w1: load",
        "ws2: no heartbeat",
    ]


@pytest.mark.parametrize(("axis", "centres"), [("y", [0.15, 0.02, 0.13, 0.02]), ("x", [0.01, 0.08, 0.03, 0.08])])
def test_a_zone_lies_around_every_pad_of_the_boards_own_revision_with_the_bottom_up(axis, centres):
    solder = msg.TaskLayout(task_id="R1.place", face="bottom", points=msg.Polyline(xy_mm=[10.0, 20.0, 30.0, 20.0]))
    earlier = msg.ProductLayout(product_id="psu@a", revision="a", width_mm=160.0, height_mm=100.0, tasks=[solder])
    layout, state = deepcopy(LAYOUT), deepcopy(STATE)
    layout.stations = [msg.StationLayout(station_id="ws1", turn_axis=axis)]
    layout.products.append(earlier)
    state.boards[0].revision = "a"
    discs = [marker.pose.position for marker in cell_markers(layout, state).markers if marker.ns == "safety_zones"]
    assert [value for disc in discs for value in (disc.x, disc.y)] == pytest.approx(centres)


def test_an_empty_cell_has_only_its_stations():
    assert [len(group(name, msg.CellState())) for name in ("stations", "boards", "parts")] == [2, 0, 0]


def test_the_rviz_config_shows_every_marker():
    array = cell_markers(LAYOUT, STATE)
    clear, *shown = array.markers
    manager = yaml.safe_load(config_path("cell.rviz").read_text())["Visualization Manager"]
    assert clear.action == Marker.DELETEALL
    assert len({(marker.ns, marker.id) for marker in array.markers}) == len(array.markers)  # RViz insists.
    assert {marker.header.frame_id for marker in shown} == {manager["Global Options"]["Fixed Frame"]}
    assert {marker.ns for marker in shown} == set(manager["Displays"][1]["Namespaces"])
    assert serialize_message(array)
