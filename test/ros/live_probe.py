"""A plant as an integrator would write one: it knows the coordinator, another process, by its ROS interface alone."""

import json
import time
from functools import partial

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from lifecycle_msgs.srv import ChangeState, GetState
from rcl_interfaces.srv import SetParameters
from rclpy.action import ActionServer
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.task import Future
from std_srvs.srv import Trigger

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.msg import BoardState, CellState, Schedule, TaskReport, WorkerInstruction, WorkstationState
from hrc_scheduler.ros.bringup.processes import NodeProcess, private_domain, stop_all
from hrc_scheduler.ros.bringup.topology import NodeSpec
from hrc_scheduler.srv import CommandBoard, LoadProducts, ResolveDispatch

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
PATIENCE_S = 120
# The clients exist before the coordinator does. DDS can lose the answer to one that it has only just discovered.
SERVICES = {
    "pause": Trigger,
    "resume": Trigger,
    "cancel_overtime": Trigger,
    "command_board": CommandBoard,
    "load_products": LoadProducts,
    "resolve_dispatch": ResolveDispatch,
    "cell_coordinator/change_state": ChangeState,
    "cell_coordinator/get_state": GetState,
    "cell_coordinator/set_parameters": SetParameters,
}


def private_node(name, cleanup):
    """A node and its executor, on a domain that no other test uses."""
    domain = cleanup.enter_context(private_domain())
    context = rclpy.Context()
    context.init(args=[], domain_id=domain)
    cleanup.callback(context.try_shutdown)
    node = rclpy.create_node(name, namespace="line1", context=context)
    cleanup.callback(node.destroy_node)
    executor = SingleThreadedExecutor(context=context)
    executor.add_node(node)
    return node, executor


class Probe:
    def __init__(self, folder, cleanup, worker="w1"):
        self.folder, self.processes = folder, []
        self.goals, self.diagnostics = [], {}
        self.screen, self.state, self.schedule = WorkerInstruction(), CellState(), None
        self.station_state = WorkstationState.READY
        self.errors = []
        """All that `/diagnostics` has shown as an error."""
        node, self.executor = private_node("probe", cleanup)
        self.node = node
        cleanup.callback(stop_all, self.processes)
        self._clients = {name: node.create_client(kind, name) for name, kind in SERVICES.items()}
        self.boards = node.create_publisher(BoardState, "board_state", 100)
        self.stations = node.create_publisher(WorkstationState, "workstation_state", 10)
        self.reports = node.create_publisher(TaskReport, f"hmi/{worker}/report", 10)
        self.subscriptions = {}
        for name, kind, topic in (
            ("screen", WorkerInstruction, f"hmi/{worker}/instruction"),
            ("state", CellState, "cell_state"),
            ("schedule", Schedule, "schedule"),
        ):
            self.subscriptions[name] = node.create_subscription(kind, topic, partial(setattr, self, name), LATCHED)
        node.create_subscription(DiagnosticArray, "/diagnostics", self._on_diagnostics, 10)
        node.create_timer(
            0.1, lambda: self.stations.publish(WorkstationState(station_id="ws1", state=self.station_state))
        )
        self.server = ActionServer(node, ExecuteTask, "cobot/execute_task", self._execute, result_timeout=600)

    def start(self, cell, name="cell_coordinator", namespace="/line1", **parameters):
        (self.folder / "cell.json").write_text(json.dumps(cell))
        files = {"cell_file": str(self.folder / "cell.json"), "journal": str(self.folder / "journal")}
        patient = {"heartbeat_timeout_s": PATIENCE_S, "cobot_timeout_s": PATIENCE_S}
        spec = NodeSpec("cell_coordinator", name, files | patient | {"method": "heuristic"} | parameters)
        self.processes.append(NodeProcess(spec, self.folder, namespace))
        return self.processes[-1]

    def start_pages(self):
        """Starts hmi_web, and returns its address."""
        address = self.folder / "address"
        spec = NodeSpec("hmi_web", "hmi_web", {"port": 0, "address_file": str(address), "page_stations": [""]})
        self.processes.append(NodeProcess(spec, self.folder, "/line1"))
        self.until(address.exists)
        return address.read_text().strip().rstrip("/")

    def until(self, condition, meanwhile=None):
        deadline, act_at = time.monotonic() + PATIENCE_S, 0
        while not (result := condition()):
            assert time.monotonic() < deadline, (self.screen, self.state.halted, [p.lines for p in self.processes])
            if meanwhile and time.monotonic() > act_at:
                meanwhile()
                act_at = time.monotonic() + 0.3
            self.executor.spin_once(0.02)
        return result

    def call(self, name, **fields):
        self.until(self._clients[name].service_is_ready)
        future = self._clients[name].call_async(SERVICES[name].Request(**fields))
        self.until(future.done)
        return future.result()

    def alerted(self, words):
        return any(words in alert.text for alert in self.state.alerts)

    def order(self, board, **fields):
        message = BoardState(**{"board_id": board, "product_id": "p", "state": BoardState.ACTIVE} | fields)
        self.until(
            lambda: board in [known.board_id for known in self.state.boards], lambda: self.boards.publish(message)
        )

    def do(self, task):
        self.until(lambda: self.screen.task_id == task)
        report = TaskReport(dispatch_id=self.screen.dispatch_id, event=TaskReport.DONE)
        self.until(lambda: self.screen.dispatch_id != report.dispatch_id, lambda: self.reports.publish(report))

    def goal(self, count):
        """The goal of that number, once it has come."""
        self.until(lambda: len(self.goals) >= count)
        return self.goals[count - 1][0]

    def end_goal(self, error_code=None):
        """An error code aborts it."""
        self.goals[-1][1].set_result(error_code)

    def diagnosis(self, name):
        return self.diagnostics.get(f"/line1/cell_coordinator: {name}", DiagnosticStatus())

    async def _execute(self, handle):
        ended = Future(executor=self.executor)
        self.goals.append((handle.request, ended))
        await ended
        handle.succeed() if ended.result() is None else handle.abort()
        return ExecuteTask.Result(error_code=ended.result() or 0)

    def _on_diagnostics(self, report):
        self.diagnostics |= {status.name: status for status in report.status}
        self.errors += [status.message for status in report.status if status.level == DiagnosticStatus.ERROR]
