"""The trajectory_cobot node in its own process, over DDS. Where the tip was comes from joint states and the URDF."""

import signal
from pathlib import Path

import numpy as np
import pytest
import yaml
from action_msgs.msg import GoalStatus
from cobot_bench import CELL, CORNER_M, PADS_MM, PROTECTIVE_STOP, on_board, quick_tools
from commands import run_command

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.msg import BoardState, BoardStatus, CellState, TaskReport, WorkerInstruction, WorkstationState
from hrc_scheduler.resources import config_path
from hrc_scheduler.ros.bringup.topology import NodeSpec
from hrc_scheduler.ros.cobot.parameters import CobotParameters
from hrc_scheduler.ros.qos import LATCHED
from hrc_scheduler.srv import ResolveDispatch

TUTORIAL = Path(__file__).parents[2] / "docs/tutorial"
DONE = (GoalStatus.STATUS_SUCCEEDED, ExecuteTask.Result.NONE, "")
NOT_DONE = (GoalStatus.STATUS_ABORTED, ExecuteTask.Result.NOT_DONE)
INTERRUPTED = (GoalStatus.STATUS_ABORTED, ExecuteTask.Result.INTERRUPTED)
IRON_ON, IRON_OFF = "iron/feed_solder True", "iron/feed_solder False"
CLEAR_OF_THE_BOARD_M = CORNER_M[2] + 0.1


def assert_ends(bench, goal, ending, words):
    *found, message = bench.ending(goal)
    assert (tuple(found), words in message) == (ending, True), message


def assert_within_limits(bench):
    angles, times_s = bench.angles(), np.array([time_s for time_s, _ in bench.states])
    speeds = np.abs(np.diff(angles, axis=0)) / np.diff(times_s)[:, np.newaxis]
    assert ((bench.arm.lower < angles) & (angles < bench.arm.upper)).all()
    assert (speeds < bench.arm.velocity).all()


def blinker_for_the_cobot(folder):
    """The tutorial's board, grouped. The cobot solders it, and a worker does the rest."""
    files = (TUTORIAL / "blinker.kicad_pcb", TUTORIAL / "blinker_parts.csv")
    assert run_command("import", *files, "--group", "--output", folder / "blinker.yaml").status == 0
    (product,) = yaml.safe_load((folder / "blinker.yaml").read_text())["products"]
    for task in product["tasks"]:
        task["durations"] = {"robot" if task["step"] == "solder" else "human": 1}
        task["after"] = [link["task"] if isinstance(link, dict) else link for link in task.get("after", [])]
    return product


class Plant:
    """The real coordinator, with a worker who is done at once."""

    def __init__(self, bench, product):
        node, self.state = bench.node, CellState()
        cell = bench.site.write("line.json", CELL | {"products": [product]})
        parameters = {"cell_file": str(cell), "method": "heuristic", "heartbeat_timeout_s": 0, "retry_pause_s": 0}
        self.coordinator = bench.site.start_node(NodeSpec("cell_coordinator", "cell_coordinator", parameters))
        self.answers = node.create_client(ResolveDispatch, "resolve_dispatch")
        self._screen = WorkerInstruction()
        node.create_subscription(CellState, "cell_state", lambda state: setattr(self, "state", state), LATCHED)
        node.create_subscription(WorkerInstruction, "hmi/w1/instruction", self._on_instruction, LATCHED)
        self._reports = node.create_publisher(TaskReport, "hmi/w1/report", 10)
        boards = node.create_publisher(BoardState, "board_state", 10)
        order = BoardState(board_id="b1", product_id=product["id"], state=BoardState.ACTIVE)
        stations = node.create_publisher(WorkstationState, "workstation_state", 10)

        def repeat():
            stations.publish(WorkstationState(station_id="ws1", state=WorkstationState.READY))
            self._report() if self.state.boards else boards.publish(order)

        self.timer = node.create_timer(0.3, repeat)

    def _on_instruction(self, screen):
        self._screen = screen
        self._report()

    def _report(self):
        if self._screen.dispatch_id:
            self._reports.publish(TaskReport(dispatch_id=self._screen.dispatch_id, event=TaskReport.DONE))


def test_the_coordinator_builds_a_grouped_board_though_the_controller_is_deactivated(any_bench):
    bench, product = any_bench, blinker_for_the_cobot(any_bench.site.folder)
    bench.driver.pace, start = 1, bench.tip
    plant = Plant(bench, product)
    bench.until(lambda: np.linalg.norm(bench.tip - start) > 0.005)
    bench.driver.set_active(False)
    (question,) = bench.until(lambda: plant.state.questions)
    assert "no progress" in question.text
    bench.driver.reset()
    assert bench.is_still()
    assert bench.call(plant.answers, dispatch_id=question.dispatch_id, outcome=ResolveDispatch.Request.REDO).success
    bench.until(lambda: [board.state for board in plant.state.boards] == [BoardStatus.DONE])
    plant.timer.cancel()
    plant.coordinator.kill()

    # The board is soldered from its back, with left and right swapped.
    width_mm = product["size_mm"][0]
    pads = [pad["position"] for part in product["parts"] for pad in part["pads"]]
    pads = np.array([on_board(width_mm - x_mm, y_mm) for x_mm, y_mm in pads])
    assert bench.names_called() == [IRON_ON, IRON_OFF] * 24
    miss_mm = max(
        1000 * np.linalg.norm(pads[:, np.newaxis] - bench.tips_when(call), axis=2).min(axis=1).max()
        for call in (IRON_ON, IRON_OFF)
    )
    print(f"The tip missed no pad by more than {miss_mm:.4f} mm.")
    assert miss_mm < 0.5
    assert_within_limits(bench)
    assert bench.tip[2] > CLEAR_OF_THE_BOARD_M


def test_a_cancel_in_mid_move_leaves_the_board_untouched_and_the_arm_clear(any_bench):
    bench = any_bench
    goal = bench.send_and_set_off()
    goal[0].cancel_goal_async()
    assert bench.ending(goal) == (GoalStatus.STATUS_CANCELED, ExecuteTask.Result.NOT_DONE, "cancelled")
    assert (bench.calls, bench.tip[2] > CLEAR_OF_THE_BOARD_M, bench.is_still()) == ([], True, True)
    assert_within_limits(bench)


def test_a_cancel_on_a_pad_switches_the_iron_off_and_lifts_it_straight_up(any_bench):
    bench = any_bench
    goal = bench.send_and_linger()
    on_the_pad = len(bench.states)
    goal[0].cancel_goal_async()
    assert bench.ending(goal) == (GoalStatus.STATUS_CANCELED, ExecuteTask.Result.INTERRUPTED, "cancelled")
    assert bench.names_called() == [IRON_ON, IRON_OFF]
    tips = bench.tips(on_the_pad)
    low = tips[tips[:, 2] < CLEAR_OF_THE_BOARD_M]
    assert np.abs(low - on_board(*PADS_MM[0]))[:, :2].max() < 0.0005
    assert tips[-1, 2] > CLEAR_OF_THE_BOARD_M


def test_an_inactive_controller_leaves_the_task_not_done(any_bench):
    any_bench.driver.set_active(False)
    assert_ends(any_bench, any_bench.send(), NOT_DONE, "is its controller active")


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        ({"pads_mm": [(20, -3000)]}, "reach"),
        ({"pads_mm": [(np.nan, 0)]}, "nan"),
        ({"frame": "map"}, "in the frame 'map'"),
        ({"tool": "laser"}, "no tool 'laser'"),
    ],
)
def test_a_goal_that_fails_a_check_gives_the_reason_and_nothing_moves(bench, bad, words):
    assert_ends(bench, bench.send(**bad), NOT_DONE, words)
    assert (np.ptp(bench.angles(), axis=0).max(), bench.calls) == (0, [])


def test_even_a_brief_protective_stop_switches_the_iron_off_and_the_arm_stays(bench):
    goal = bench.send_and_linger()
    bench.set_safety_mode(PROTECTIVE_STOP)
    bench.until(lambda: IRON_OFF in bench.names_called())
    bench.set_safety_mode(1)
    assert_ends(bench, goal, INTERRUPTED, "protective stop")
    assert bench.is_still()
    assert np.linalg.norm(bench.tip - on_board(*PADS_MM[0])) < 0.0005
    assert bench.names_called() == [IRON_ON, IRON_OFF]


def test_a_stopped_program_ends_the_move_and_keeps_the_next_goal_from_starting(bench):
    goal = bench.send_and_set_off()
    bench.set_program_running(False)
    assert_ends(bench, goal, INTERRUPTED, "program is not running")
    assert_ends(bench, bench.send(), NOT_DONE, "program is not running")
    assert bench.is_still()


def test_stale_joint_states_stop_the_arm(bench):
    goal = bench.send_and_set_off()
    bench.driver.pace, bench.driver.is_silent = 0.01, True
    assert_ends(bench, goal, INTERRUPTED, "are stale")
    bench.driver.is_silent = False
    assert bench.is_still()


def test_the_controllers_success_is_not_arrival(bench):
    bench.driver.sag_rad = 0.002
    assert_ends(bench, bench.send(), INTERRUPTED, "mm from its goal")
    assert bench.calls == []


def test_a_slowed_arm_is_no_fault(bench):
    goal = bench.send_and_set_off()
    bench.driver.pace, slowed_at = 0.02, len(bench.states)
    bench.until(lambda: len(bench.states) > slowed_at + 200 or goal[1].done())  # longer than the timeout
    bench.driver.reset()
    assert bench.ending(goal) == DONE


def test_a_tool_that_does_not_switch_off_is_reported_and_tried_again_before_the_next_move(bench):
    bench.failing = {IRON_OFF}
    assert_ends(bench, bench.send(), INTERRUPTED, "MAY STILL BE ON")
    assert_ends(bench, bench.send(), NOT_DONE, "MAY STILL BE ON")
    bench.reset()
    assert bench.ending(bench.send(pads_mm=PADS_MM[:1])) == DONE
    assert bench.names_called() == [IRON_OFF, IRON_ON, IRON_OFF]


def test_a_dry_run_hovers_calls_nothing_and_is_not_done(bench):
    assert bench.set(dry_run=True).successful
    assert_ends(bench, bench.send(), NOT_DONE, "dry run")
    assert bench.set(dry_run=False).successful
    offsets = bench.tips() - on_board(*PADS_MM[1])
    assert (bench.calls, offsets[:, 2].min() > 0.03) == ([], True)
    assert np.linalg.norm(offsets[:, :2], axis=1).min() < 0.0005


def test_the_users_service_must_bring_the_arm_back(bench):
    assert bench.ending(bench.send(step="service")) == DONE
    assert bench.names_called() == ["insert_part"] * 2
    bench.on_call["insert_part"] = lambda _: bench.driver.push(0.01)
    assert_ends(bench, bench.send(step="service"), INTERRUPTED, "not where the plan left it")


@pytest.mark.parametrize("is_stopped", [False, True])
def test_the_drivers_program_is_started_again_only_after_a_taught_program_has_ended_well(bench, is_stopped):
    answers = iter([False, True, False])

    def answer(response):
        response.program_running = next(answers)

    bench.on_call = {
        "load_program insert.urp": lambda _: bench.set_program_running(False),
        "program_running": answer,
        "dashboard_client/play": lambda _: bench.driver.push(0.01 * is_stopped),
        "load_program external_control.urp": lambda _: bench.set_program_running(True),
    }
    goal = bench.send(step="taught", pads_mm=PADS_MM[:1])
    assert_ends(bench, goal, *((INTERRUPTED, "not where") if is_stopped else (DONE[:2], "")))
    then = ["dashboard_client/stop"] if is_stopped else ["load_program external_control.urp", "dashboard_client/play"]
    assert bench.names_called() == ["load_program insert.urp", "dashboard_client/play", *["program_running"] * 3, *then]


def test_a_failed_tool_change_leaves_the_tool_unknown_until_somebody_names_it(bench):
    bench.failing = {"tool_changer/lock False"}
    assert_ends(bench, bench.send(tool="cutter"), INTERRUPTED, "tool_changer/lock failed")
    assert_ends(bench, bench.send(), NOT_DONE, "set the node's parameter mounted_tool")
    assert "did you mean 'iron'" in bench.set(mounted_tool="irn").reason
    assert "restart the node" in bench.set(tolerance_mm=5.0).reason
    assert not bench.set(speed_scale=1.5).successful
    assert bench.set(mounted_tool="iron").successful


def test_a_signal_stops_the_arm_and_the_next_process_knows_the_tool(bench):
    assert bench.ending(bench.send(tool="gripper", step="place")) == DONE
    change = ["tool_changer/lock False", "tool_changer/lock True"]
    grip = ["gripper 0.02", "gripper 0.0", "gripper 0.02"]
    assert (bench.names_called(), bench.placed) == (change + grip, ["R1"])
    assert np.linalg.norm(bench.tips_when("gripper 0.02")[-1] - on_board(*PADS_MM[0])) < 0.0005

    goal = bench.send_and_set_off()
    bench.cobot.process.send_signal(signal.SIGTERM)
    assert_ends(bench, goal, INTERRUPTED, "shut down")
    assert bench.is_still()
    bench.until(lambda: bench.cobot.process.poll() is not None)
    bench.cobot.finish()

    bench.reset()
    bench.start_cobot(mounted_tool="iron")
    assert bench.ending(bench.send()) == DONE
    assert bench.names_called() == change + [IRON_ON, IRON_OFF] * 2


def test_after_a_kill_the_next_process_switches_the_iron_off_and_resumes_nothing(bench):
    bench.send_and_linger()
    bench.cobot.kill()
    bench.start_cobot(trajectory_topic="joint_trajectory_controller/joint_trajectory")
    assert bench.names_called()[:2] == [IRON_ON, IRON_OFF]
    assert bench.is_still()
    assert np.linalg.norm(bench.tip - on_board(*PADS_MM[0])) < 0.0005

    # This process moves the arm through the topic, where a stop is a trajectory too.
    goal = bench.send_and_set_off()
    bench.set_program_running(False)
    assert_ends(bench, goal, INTERRUPTED, "program is not running")
    assert bench.is_still()
    bench.reset()
    bench.driver.pace = 1
    assert bench.ending(bench.send(pads_mm=PADS_MM[1:])) == DONE
    assert np.linalg.norm(bench.tips_when(IRON_ON) - on_board(*PADS_MM[1])) < 0.0005


def test_the_iron_is_switched_off_after_a_kill_though_no_urdf_comes(bench):
    bench.send_and_linger()
    bench.cobot.kill()
    bench.launch_cobot(lambda: IRON_OFF in bench.names_called(), description_topic="nobody_publishes_this")
    assert (bench.names_called(), "Ready" in bench.cobot.output) == ([IRON_ON, IRON_OFF], False)
    bench.cobot.process.terminate()
    bench.cobot.finish()
    bench.start_cobot()


def test_bad_files_end_the_node_with_a_message(site):
    tools = quick_tools()
    tools["tools"][0]["start"] = {"service": "grip", "type": "std_srvs/srv/SetBool", "request": {"data": "perhaps"}}
    (site.folder / "arm.urdf").write_text("<robot>")
    cases = {
        "arm.urdf: line 1: is not XML": {"urdf_file": "arm.urdf"},
        "'perhaps' does not fit data": {"tool_file": str(site.write("tools.yaml", tools)), "description_topic": ""},
    }
    for words, parameters in cases.items():
        parameters |= {"cell_file": str(site.write("cell.json", CELL))}
        node = site.start_node(NodeSpec("trajectory_cobot", "trajectory_cobot", parameters))
        node.finish(status=2)
        assert words in node.output


def test_the_parameter_file_lists_every_default():
    listed = yaml.safe_load(config_path("params.yaml").read_text())["/**/trajectory_cobot"]["ros__parameters"]
    assert listed == CobotParameters().model_dump() | {"robot_id": "cobot"}
