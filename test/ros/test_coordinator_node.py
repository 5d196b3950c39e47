"""The real node, in its own process, driven over DDS."""

import os
import resource
import shutil
import signal
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
import yaml
from diagnostic_msgs.msg import DiagnosticStatus
from lifecycle_msgs.msg import Transition
from live_probe import Probe
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.execution.journal.report import read_report
from hrc_scheduler.execution.journal.sqlite_file import JournalError
from hrc_scheduler.msg import BoardState, TaskReport, WorkstationState
from hrc_scheduler.planning import warm_up
from hrc_scheduler.resources import config_path
from hrc_scheduler.ros.coordinator.parameters import Parameters
from hrc_scheduler.ros.names import require_distinct_tokens, ros_token
from hrc_scheduler.ros.programs import MODULE_OF_PROGRAM
from hrc_scheduler.srv import CommandBoard, ResolveDispatch

CELL = {
    "stations": [{"id": "ws1", "pose": {"xyz_m": [1, 0, 0.8]}}],
    "agents": [{"id": "w1", "kind": "human", "station": "ws1"}, {"id": "cobot", "kind": "robot"}],
    "products": [
        {
            "id": "p",
            "tasks": [
                {"id": "load", "durations": {"human": 60}},
                {
                    "id": "R1.solder",
                    "durations": {"robot": 60},
                    "after": ["load"],
                    "position": [20, 10],
                    "tool": "iron",
                },
                {"id": "unload", "durations": {"human": 60}, "after": ["R1.solder"]},
            ],
        }
    ],
}


@pytest.fixture
def probe(tmp_path):
    with ExitStack() as cleanup:
        yield Probe(tmp_path, cleanup)


def change_state(probe, transition):
    return probe.call("cell_coordinator/change_state", transition=Transition(id=transition)).success


def set_parameter(probe, name, value):
    parameters = [Parameter(name, value=value).to_parameter_msg()]
    return probe.call("cell_coordinator/set_parameters", parameters=parameters).results[0]


def test_a_board_is_built_by_topics_and_the_action_alone_despite_bad_messages(probe):
    warm_up()  # A first compilation may take longer than the probe waits.
    node = probe.start(CELL, method="auto")
    probe.until(lambda: "ordered" in probe.screen.reason and probe.diagnosis("dispatch").message == "running")
    assert (probe.errors, [line for line in node.lines if "[ERROR]" in line and "RTPS" not in line]) == ([], [])

    def publish_nonsense():
        probe.boards.publish(BoardState(board_id="x", product_id="nothing", state=BoardState.ACTIVE))
        probe.boards.publish(BoardState(board_id="y", product_id="p", state=99))
        probe.stations.publish(WorkstationState(station_id="ws9", state=WorkstationState.READY))
        probe.reports.publish(TaskReport())

    refusals = ("unknown product 'nothing'", "'y' on board_state: state: 99 means nothing", "unknown station 'ws9'")
    probe.until(
        lambda: all(map(probe.alerted, refusals)) and "0 means nothing" in "".join(node.lines), publish_nonsense
    )
    probe.order("b1")
    probe.until(
        lambda: probe.screen.dispatch_id and probe.screen.next_tasks and probe.schedule and probe.schedule.tasks
    )
    assert (probe.screen.text, [task.task_id for task in probe.screen.next_tasks]) == ("Load the board", ["unload"])
    assert (probe.schedule.method, 0 < probe.schedule.lower_bound <= probe.schedule.objective) == ("auto", True)
    probe.do("load")
    goal = probe.goal(1)
    assert (goal.board_id, goal.task_id, goal.station_id, goal.tool) == ("b1", "R1.solder", "ws1", "iron")
    target = goal.target.pose.position
    assert (goal.target.header.frame_id, target.x, target.y, target.z) == ("cell", 1.02, 0.01, 0.8)
    probe.end_goal()
    probe.do("unload")
    probe.until(lambda: probe.state.boards_done == 1)
    assert (len(probe.goals), [board.board_id for board in probe.state.boards]) == (1, ["b1"])
    assert len(probe.state.alerts) == len(refusals)


def test_services_steer_the_cell_and_settle_what_is_unknown(probe, tmp_path):
    probe.start(CELL, retry_pause_s=0)
    (tmp_path / "more.yaml").write_text(yaml.safe_dump({"products": [CELL["products"][0] | {"id": "q"}]}))
    assert "no such file" in probe.call("load_products", path="/nowhere").message
    assert probe.call("load_products", path=str(tmp_path / "more.yaml")).product_ids == ["q"]
    assert probe.call("pause").success
    assert probe.call("command_board", command=CommandBoard.Request.ADD, board_id="b", product_id="q").success
    probe.until(lambda: probe.screen.next_tasks and probe.screen.reason == "The cell is paused")
    assert not probe.screen.dispatch_id
    assert probe.call("resume").success
    probe.do("load")
    probe.goal(1)
    probe.end_goal(ExecuteTask.Result.NOT_DONE)
    second = probe.goal(2)
    probe.end_goal(ExecuteTask.Result.NONE)
    probe.until(lambda: probe.state.questions and probe.diagnosis("agent cobot").level == DiagnosticStatus.ERROR)
    answer = {"dispatch_id": second.dispatch_id, "outcome": ResolveDispatch.Request.DONE}
    assert probe.call("resolve_dispatch", **answer).success
    probe.do("unload")
    assert len(probe.goals) == 2

    def tasks_in_plain_copy():
        with suppress(JournalError):  # The file may change while it is copied.
            return len(read_report(Path(shutil.copy(tmp_path / "journal", tmp_path / "copy"))).done)

    probe.until(lambda: tasks_in_plain_copy() == 3)


def test_it_goes_on_after_its_own_kill_its_planners_and_a_full_disk(probe):
    node = probe.start(CELL)
    probe.order("b1")
    probe.do("load")
    probe.goal(1)
    node.process.kill()
    node.process.wait()
    probe.end_goal()
    node.restart()
    probe.until(lambda: probe.screen.task_id == "unload")
    probe.order("b2")

    def planner(key):
        return next(pair.value for pair in probe.diagnosis("planner").values if pair.key == key)

    probe.diagnostics.clear()
    probe.until(lambda: probe.diagnosis("planner").message in ("idle", "solving"))
    os.kill(int(planner("pid")), signal.SIGKILL)
    probe.do("unload")
    probe.until(lambda: planner("restarts") == "1" and probe.screen.task_id == "load")
    probe.until(lambda: probe.alerted("the planner process was killed"))

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.prlimit(node.process.pid, resource.RLIMIT_FSIZE, (0, limits[1]))
    done = TaskReport(dispatch_id=probe.screen.dispatch_id, event=TaskReport.DONE)
    probe.reports.publish(done)
    probe.until(lambda: "Free disk space" in probe.state.halted and "journal" in probe.screen.warning)
    probe.until(lambda: probe.diagnosis("journal").level == DiagnosticStatus.ERROR)
    assert len(probe.goals) == 1
    resource.prlimit(node.process.pid, resource.RLIMIT_FSIZE, limits)
    probe.until(lambda: len(probe.goals) == 2, lambda: probe.reports.publish(done))
    assert probe.goal(2).board_id == "b2"


def test_an_error_in_any_conversion_halts_dispatch_until_resume_and_loses_nothing(probe, tmp_path, monkeypatch):
    monkeypatch.setitem(MODULE_OF_PROGRAM, "cell_coordinator", "faulty_coordinator")
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent), prepend=os.pathsep)
    monkeypatch.setenv("FAULTS", str(tmp_path))
    probe.start(CELL, retry_pause_s=0)

    def halts_on(conversion, cause=lambda: None):
        probe.until(lambda: probe.state.agents and not probe.state.halted)
        (tmp_path / conversion).touch()
        cause()
        words = f"OverflowError: {conversion} is broken"
        probe.until(lambda: words in probe.state.halted and probe.state.paused and probe.alerted(words))
        (tmp_path / conversion).unlink()
        assert probe.call("resume").success

    halts_on("cell_state_message")
    probe.until(probe.boards.get_subscription_count)
    halts_on("board_heard", lambda: probe.boards.publish(BoardState()))
    halts_on("board_commanded", lambda: probe.call("command_board"))
    halts_on("instruction_message", lambda: probe.order("b1"))
    halts_on("goal_message", lambda: probe.do("load"))
    assert probe.goal(1).task_id == "R1.solder"


def test_activate_answers_at_once_while_the_planner_warms_up(probe, tmp_path, monkeypatch):
    (tmp_path / "numba.py").write_text("import time; time.sleep(3600)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    probe.start(CELL, method="auto", autostart=False)
    assert change_state(probe, Transition.TRANSITION_CONFIGURE)
    assert change_state(probe, Transition.TRANSITION_ACTIVATE)
    probe.order("b1")
    probe.until(lambda: probe.diagnosis("planner").message == "warming up")
    assert (probe.state.halted, probe.screen.dispatch_id, probe.errors) == ("the planner is warming up", "", [])


def test_the_lifecycle_survives_a_bad_file_a_second_activate_and_a_second_coordinator(probe, tmp_path):
    probe.start(CELL | {"agnets": []})
    probe.until(lambda: "agnets" in probe.state.halted and "agnets" in probe.diagnosis("dispatch").message)
    assert probe.diagnosis("dispatch").level == DiagnosticStatus.ERROR
    assert probe.call("cell_coordinator/get_state").current_state.label == "unconfigured"
    (tmp_path / "good.yaml").write_text(yaml.safe_dump(CELL))
    assert set_parameter(probe, "cell_file", str(tmp_path / "good.yaml")).successful
    assert change_state(probe, Transition.TRANSITION_CONFIGURE)
    probe.order("b1")
    probe.until(lambda: "not active" in probe.screen.reason)
    assert change_state(probe, Transition.TRANSITION_ACTIVATE)
    assert not change_state(probe, Transition.TRANSITION_ACTIVATE)
    assert "did you mean 'cpsat'" in set_parameter(probe, "method", "cp-sat").reason
    assert not set_parameter(probe, "journal", "elsewhere").successful
    second = probe.start(CELL, name="second", namespace="/line2")
    probe.until(lambda: "is using this journal" in "".join(second.lines))
    probe.until(lambda: probe.screen.task_id == "load")
    for step in ("DEACTIVATE", "CLEANUP", "CONFIGURE", "ACTIVATE"):
        assert change_state(probe, getattr(Transition, f"TRANSITION_{step}"))
    probe.do("load")
    assert probe.goal(1).task_id == "R1.solder"


def test_an_absent_paused_or_rewound_clock_is_named_and_survived(probe):
    probe.start(CELL, use_sim_time=True)
    probe.until(lambda: "no /clock" in probe.state.halted and probe.boards.get_subscription_count())
    probe.boards.publish(BoardState(board_id="b1", product_id="p", state=BoardState.ACTIVE))
    publisher, clock = probe.node.create_publisher(Clock, "/clock", 1), Clock()

    def tick():
        clock.clock.sec += 1
        publisher.publish(clock)

    clock.clock.sec = 1000
    probe.until(lambda: probe.screen.task_id == "load", tick)
    probe.until(lambda: probe.state.halted == "/clock is paused")
    before = probe.state.now_s
    probe.do("load")
    assert not probe.goals
    clock.clock.sec = 5
    probe.until(lambda: probe.goals and probe.state.now_s > before and probe.alerted("jumped back"), tick)


def test_the_parameter_file_lists_every_parameter_at_its_default():
    listed = yaml.safe_load(config_path("params.yaml").read_text())["/**/cell_coordinator"]["ros__parameters"]
    assert listed == Parameters().model_dump()


def test_ids_become_distinct_ros_names():
    assert list(map(ros_token, ["w1", "Zoë", "line-2", "7"])) == ["w1", "Zo_u00eb", "line_u002d2", "id_7"]
    with pytest.raises(ValueError, match="both 'id_7'"):
        require_distinct_tokens(["7", "id_7"])
