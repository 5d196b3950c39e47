"""The gazebo_boards node in its own process. The test plays the coordinator, and a script plays `gz service`."""

import os
import subprocess
from xml.etree import ElementTree

import pytest
import rclpy
from deployment import small_order, wait_for
from programs import require_program
from sdf_arm import pose_of

from hrc_scheduler.formats import load_problem
from hrc_scheduler.msg import BoardStatus, CellLayout, CellState, ScheduledTask, StationStatus
from hrc_scheduler.resources import config_path
from hrc_scheduler.ros.bringup.topology import NodeSpec
from hrc_scheduler.ros.coordinator.layout import product_layout
from hrc_scheduler.ros.qos import LATCHED

# Each model of the world is a file. While the file `deaf` exists, Gazebo does not answer.
GZ = r"""#!/bin/sh
cd "$(dirname "$0")"
if [ -e deaf ]; then touch asked; echo "Service call timed out" >&2; exit; fi
argument=$(echo "$5" | cut -d'"' -f2)
case "$3 $7" in
"/world/cell/create gz.msgs.EntityFactory") cp "$argument" new && mv new "world/$(basename "$argument")" ;;
"/world/cell/remove gz.msgs.Entity") rm -f "world/$argument.sdf" ;;
*) exit 1 ;;
esac
echo "data: true"
"""


class Rig:
    def __init__(self, node, folder, product):
        self.folder, self._product = folder, product
        self._layouts = node.create_publisher(CellLayout, "layout", LATCHED)
        self._layouts.publish(CellLayout(products=[product_layout(product)]))
        self._states = node.create_publisher(CellState, "cell_state", LATCHED)
        self.placed = node.create_publisher(StationStatus, "cobot/placed_parts", 10)

    def say(self, board="b1", cobot_works=False, **status):
        self._state = CellState(
            stations=[StationStatus(station_id="ws1", board_id=board, **status), StationStatus(station_id="007")],
            boards=[BoardStatus(board_id="b1", revision=self._product.revision)],
            work=[ScheduledTask(board_id="b1", agent_id="cobot", state=ScheduledTask.RUNNING)] * cobot_works,
        )

    def wait_until(self, condition):
        """The state is repeated, as the coordinator does."""
        return wait_for(lambda: self._states.publish(self._state) or condition(), "Gazebo's boards")

    def files(self):
        return list((self.folder / "world").iterdir())

    def wait_for_board(self, parts):
        """Returns the places of its pads and parts, once it is the only model."""

        def only_board():
            try:
                (file,) = self.files()
                model = ElementTree.parse(file).find("model")
            except (ValueError, OSError, ElementTree.ParseError):
                return None
            places = {each.get("name"): (pose_of(model) @ pose_of(each))[:3, 3] for each in model.iter("visual")}
            return {name[5:] for name in places if name.startswith("part_")} == set(parts) and places

        return self.wait_until(only_board)


@pytest.fixture
def start(site):
    folder = site.folder / "gazebo"
    (folder / "world").mkdir(parents=True)
    for name in ("board_1_ws1", "board_2_id_007"):
        (folder / "world" / f"{name}.sdf").touch()
    (folder / "gz").write_text(GZ)
    (folder / "gz").chmod(0o755)
    site.environment["PATH"] = f"{folder}{os.pathsep}{site.environment['PATH']}"
    cell = site.write("cell.json", small_order())
    site.start_node(NodeSpec("gazebo_boards", "gazebo_boards", {"cell_file": str(cell)}))
    context = rclpy.Context()
    rclpy.init(context=context, signal_handler_options=rclpy.SignalHandlerOptions.NO)
    node = rclpy.create_node("rig", context=context)
    yield lambda product: Rig(node, folder, product)
    node.destroy_node()
    context.shutdown()


def test_a_board_comes_fills_up_turns_and_goes(start):
    rig = start(load_problem(config_path("demo.yaml")).products[0])  # 90 mm wide, and not in the node's cell file
    rig.say(face="top", cobot_works=True)
    top_up = rig.wait_for_board([])
    assert top_up["pad_D1_1"] == pytest.approx([0.7 - 0.037, -0.1 + 0.0242, 0.7992])

    rig.wait_until(rig.placed.get_subscription_count)
    rig.placed.publish(StationStatus(station_id="ws1", board_id="b1", fitted_parts=["D2"]))
    assert rig.wait_for_board(["D2"])["part_D2"][2] > 0.8

    (rig.folder / "deaf").touch()
    rig.say(face="bottom", fitted_parts=["D1", "C1"])  # The cobot's task was not done after all.
    rig.wait_until((rig.folder / "asked").exists)
    (rig.folder / "deaf").unlink()
    turned = rig.wait_for_board(["D1", "C1"])
    assert turned["pad_D1_1"] == pytest.approx([0.7 - 0.037, -0.1 + 0.09 - 0.0242, 0.7992])
    assert turned["part_C1"][2] < turned["part_D1"][2] < 0.7984
    command = [require_program("gz", "ign", in_ci=True), "sdf", "-k", *rig.files()]
    assert subprocess.run(command, capture_output=True, text=True).stdout.strip() == "Valid."

    rig.say(board="")
    rig.wait_until(lambda: not rig.files())


def test_a_part_that_only_a_task_names_lies_at_the_task(site, start):
    rig = start(load_problem(site.folder / "cell.json").products[0])
    rig.say(fitted_parts=["C1"])
    assert rig.wait_for_board(["C1"])["part_C1"][:2] == pytest.approx([0.7 - 0.075, -0.1 + 0.12])
