"""A plant that knows the nodes by their programs' names and their ROS interface alone. It owns the clock."""

import http.client
import json
import os
import random
import re
import secrets
import sqlite3
import subprocess
import time
from collections import defaultdict
from contextlib import ExitStack, closing, contextmanager
from unittest.mock import patch
from urllib.parse import urlsplit

import rclpy
from action_msgs.msg import GoalStatus
from rcl_interfaces.srv import GetParameters, ListParameters
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter, parameter_value_to_python
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.task import Future
from release_surface import DATA, program, run_cli
from rosgraph_msgs.msg import Clock

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.msg import (
    BoardStatus,
    CellLayout,
    CellState,
    Schedule,
    ScheduledTask,
    TaskReport,
    WorkerInstruction,
    WorkstationState,
)
from hrc_scheduler.srv import CommandBoard

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
PATIENCE_S = 60
DOMAINS = range(215, 232)  # Apart from those of `demo`, and above Linux's ephemeral ports.
WORKERS = {"w1": "w1", "Zoë": "Zo_u00eb", "7": "id_7"}
ROBOTS = ("cobot", "arm")
PAGES = ("/", "/worker/w1", "/worker/w1?pedal=b", "/worker/Zo%C3%AB", "/worker/7", "/worker/nobody")


def as_data(message, *left_out):
    if hasattr(message, "get_fields_and_field_types"):
        names = [name for name in message.get_fields_and_field_types() if name not in ("header", *left_out)]
        return {name: as_data(getattr(message, name), *left_out) for name in names}
    if isinstance(message, list):
        return [as_data(item, *left_out) for item in message]
    return round(message, 6) if isinstance(message, float) else message


def restore_journal(path):
    with closing(sqlite3.connect(path)) as database:
        database.executescript((DATA / "journal.sql").read_text("utf-8"))


def report_figures(journal):
    """The numbers that `report` prints, line by line. Its wording is free."""
    result = run_cli("report", journal, "--tasks", 100)
    assert result.returncode == 0, result.stderr
    return [figures for line in result.stdout.splitlines() if (figures := re.findall(r"\b\d[\d.:]*", line))]


@contextmanager
def running_plant(folder, clock_s):
    """On loopback only, and in a namespace that nothing else has."""
    private = {"ROS_DOMAIN_ID": str(random.choice(DOMAINS)), "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
    with patch.dict(os.environ, private | {"ROS_HOME": str(folder)}), ExitStack() as cleanup:
        for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
            os.environ.pop(name, None)
        yield Plant(folder, clock_s, cleanup)


class Plant:
    def __init__(self, folder, clock_s, cleanup):
        self.folder, self.clock_s, self.cleanup = folder, clock_s, cleanup
        self.namespace, self.journal = f"/cell_{secrets.token_hex(4)}", folder / "journal.sqlite"
        self.state, self.layout, self.schedule = CellState(), CellLayout(), Schedule()
        self.screens = {worker: WorkerInstruction() for worker in WORKERS}
        self.goals, self.processes, self.reports = {}, {}, {}
        context = rclpy.Context()
        rclpy.init(args=[], context=context)
        cleanup.callback(context.try_shutdown)
        self.node = node = rclpy.create_node("plant", namespace=self.namespace, context=context)
        cleanup.callback(node.destroy_node)
        self.executor = SingleThreadedExecutor(context=context)
        self.executor.add_node(node)
        self.results = defaultdict(lambda: Future(executor=self.executor))
        for name, kind, topic in (
            ("state", CellState, "cell_state"),
            ("layout", CellLayout, "layout"),
            ("schedule", Schedule, "schedule"),
        ):
            node.create_subscription(kind, topic, lambda message, name=name: setattr(self, name, message), LATCHED)
        for worker, token in WORKERS.items():
            node.create_subscription(WorkerInstruction, f"hmi/{token}/instruction", self._on_instruction, LATCHED)
            self.reports[worker] = node.create_publisher(TaskReport, f"hmi/{token}/report", 10)
        for robot in ROBOTS:
            self._serve_goals(f"{robot}/execute_task/_action")
        self._clients = {}
        self._clock = node.create_publisher(Clock, "/clock", 1)
        self._stations = node.create_publisher(WorkstationState, "workstation_state", 10)
        node.create_timer(0.05, self._tick)

    def start(self, name, node=None, **parameters):
        """With `node`, it stands in a namespace of that name, apart from the cell."""
        namespace = f"{self.namespace}/{node}" if node else self.namespace
        node = node or name
        file = self.folder / f"{node}.yaml"
        file.write_text(json.dumps({"/**": {"ros__parameters": parameters}}))
        command = [*program(name), "--ros-args", "-r", f"__ns:={namespace}"]
        command += ["--params-file", str(file)]
        self.processes[node] = process = subprocess.Popen(command, stdin=subprocess.DEVNULL)
        self.cleanup.callback(self._stop, process)

    def start_coordinator(self):
        files = {"cell_file": str(DATA / "cell.json"), "journal": str(self.journal)}
        timeouts = {"heartbeat_timeout_s": 0.0, "cobot_timeout_s": 1e6, "retry_pause_s": 0.0}
        self.start("cell_coordinator", **files, **timeouts, method="heuristic", use_sim_time=True)
        self.until(lambda: self.state.agents and not self.state.halted)

    def until(self, condition, meanwhile=None, every_s=0.05):
        deadline, act_at = time.monotonic() + PATIENCE_S, 0
        while not (result := condition()):
            assert time.monotonic() < deadline, self.state
            assert "not configured:" not in self.state.halted, self.state.halted
            assert all(process.poll() is None for process in self.processes.values()), "a node has ended"
            if meanwhile and time.monotonic() > act_at:
                meanwhile()
                act_at = time.monotonic() + every_s
            self.executor.spin_once(0.02)
        return result

    def call(self, kind, name, **fields):
        """Asks again, since an answer can be lost while DDS matches a new client."""
        if name not in self._clients:
            self._clients[name] = self.node.create_client(kind, name)
        client = self._clients[name]
        self.until(client.service_is_ready)
        answers = []
        self.until(
            lambda: any(answer.done() for answer in answers),
            lambda: answers.append(client.call_async(kind.Request(**fields))),
            every_s=2,
        )
        return next(answer for answer in answers if answer.done()).result()

    def command(self, verb, board, **fields):
        command = getattr(CommandBoard.Request, verb)
        answer = self.call(CommandBoard, "command_board", command=command, board_id=board, **fields)
        assert answer.success, answer.message

    def report(self, worker, event=TaskReport.DONE):
        self.reports[worker].publish(TaskReport(dispatch_id=self.screens[worker].dispatch_id, event=event))

    def end_goal(self, uuid, error_code=ExecuteTask.Result.NONE):
        if not self.results[uuid].done():
            self.results[uuid].set_result(error_code)

    def restored_view(self):
        """All that the coordinator shows of a journal, but for forecasts and wording."""
        self.until(lambda: self.layout.products and self.schedule.tasks and all(self._screens_heard()))
        state = as_data(self.state, "now_s", "reason", "stations")
        for board in state["boards"]:
            if board["state"] < BoardStatus.DONE:
                del board["expected_end_s"]
        for work in state["work"]:
            if work["state"] != ScheduledTask.DONE:
                del work["end_s"]
        for key, name in (("boards", "board_id"), ("agents", "agent_id"), ("work", "dispatch_id")):
            state[key].sort(key=lambda entry, name=name: entry[name])
        free = ("reason", "warning", "next_tasks", "other_tasks")
        return {
            "state": state,
            "board_at": {station.station_id: station.board_id for station in self.state.stations},
            "screens": {worker: as_data(screen, *free) for worker, screen in self.screens.items()},
            "layout": as_data(self.layout),
        }

    def planned_seconds(self, board):
        tasks = self.until(lambda: [task for task in self.schedule.tasks if task.board_id == board])
        return {task.task_id: round(task.end_s - task.start_s, 3) for task in tasks}

    def start_other_nodes(self):
        """The pages, and a coordinator that is never configured, and so keeps its defaults."""
        self.start("hmi_web", port=0, address_file=str(self.folder / "address"), page_stations=[""])
        self.start("cell_coordinator", "bare", autostart=False)

    def parameters(self, node, *given):
        """Each one's type, and its default unless it was given."""
        names = self.call(ListParameters, f"{node}/list_parameters").result.names
        names = sorted(set(names) - {"start_type_description_service"})  # Only some ROS releases have it.
        values = self.call(GetParameters, f"{node}/get_parameters", names=names).values
        found = {}
        for name, value in zip(names, values, strict=True):
            found[name] = {"type": Parameter.Type(value.type).name}
            found[name] |= {} if name in given else {"default": parameter_value_to_python(value)}
        return found

    def graph(self):
        """The coordinator's names, types and QoS."""
        node, coordinator = self.node, ("cell_coordinator", self.namespace)
        found = defaultdict(dict)
        for role, ask, details in (
            ("publishes", node.get_publisher_names_and_types_by_node, node.get_publishers_info_by_topic),
            ("subscribes", node.get_subscriber_names_and_types_by_node, node.get_subscriptions_info_by_topic),
            ("serves", node.get_service_names_and_types_by_node, lambda _: []),
            ("calls", node.get_client_names_and_types_by_node, lambda _: []),
        ):
            for name, types in ask(*coordinator):
                if not types[0].startswith(("rcl_interfaces", "type_description", "rosgraph_msgs")):
                    qos = [
                        info.qos_profile
                        for info in details(name)
                        if (info.node_name, info.node_namespace) == coordinator
                    ]
                    policies = [policy.name for own in qos for policy in (own.reliability, own.durability)]
                    found[role][name.removeprefix(f"{self.namespace}/")] = " ".join([*types, *policies])
        return dict(found)

    def pages(self):
        self.until((self.folder / "address").exists)
        address = urlsplit((self.folder / "address").read_text().strip())

        def get(path):
            with closing(http.client.HTTPConnection(address.netloc, timeout=PATIENCE_S)) as connection:
                connection.request("GET", path)
                answer = connection.getresponse()
                return [answer.status, answer.headers.get_content_type()]

        # Until it has heard the layout, the server takes any worker.
        self.until(lambda: get("/worker/nobody")[0] != 200)
        return {path: get(path) for path in PAGES}

    def node_surface(self):
        return {
            "pages": self.pages(),
            "hmi_web": self.parameters("hmi_web", "port", "address_file", "page_stations"),
            "cell_coordinator": self.parameters("bare/cell_coordinator", "autostart"),
            "graph": self.graph(),
        }

    def stop(self, node):
        self._stop(self.processes.pop(node))

    def _stop(self, process):
        process.terminate()
        try:
            process.wait(5)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()

    def _screens_heard(self):
        return (screen.worker_id for screen in self.screens.values())

    def _on_instruction(self, message):
        self.screens[message.worker_id] = message

    def _tick(self):
        self.clock_s += 0.001  # A clock that stands still stops dispatch.
        clock = Clock()
        clock.clock.sec, clock.clock.nanosec = divmod(round(self.clock_s * 1e9), 10**9)
        self._clock.publish(clock)
        for station in ("ws1", "ws2", "ws3"):
            self._stations.publish(WorkstationState(station_id=station, state=WorkstationState.READY))

    def _serve_goals(self, prefix):
        """By the action's own services: an ActionServer cannot take up a goal that was sent before it began."""

        def accept(request, response):
            self.goals[bytes(request.goal_id.uuid).hex()] = request.goal
            response.accepted = True
            return response

        async def give_result(request, response):
            result = self.results[bytes(request.goal_id.uuid).hex()]
            await result
            response.result.error_code = result.result()
            response.status = GoalStatus.STATUS_ABORTED if result.result() else GoalStatus.STATUS_SUCCEEDED
            return response

        protocol, serve = ExecuteTask.Impl, self.node.create_service
        serve(protocol.SendGoalService, f"{prefix}/send_goal", accept)
        serve(protocol.GetResultService, f"{prefix}/get_result", give_result, callback_group=ReentrantCallbackGroup())
        serve(protocol.CancelGoalService, f"{prefix}/cancel_goal", lambda _, response: response)
