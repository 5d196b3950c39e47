"""Runs a simulated cell's nodes as separate processes, and looks after them until the order is finished."""

import contextlib
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from hrc_scheduler.model.errors import InputError, NoScheduleError
from hrc_scheduler.msg import CellState
from hrc_scheduler.ros.bringup.demo_faults import HostFaults
from hrc_scheduler.ros.bringup.processes import NodeProcess, stop_all
from hrc_scheduler.ros.bringup.topology import NodeSpec
from hrc_scheduler.ros.qos import LATCHED
from hrc_scheduler.ros.sim.work_log import SIM_TIME_REPORT_DELAY_S
from hrc_scheduler.simulation.faults import Fault, FaultInjector

LOOK_S = 0.05
# A coordinator that fails by itself this often, with no task done in between, will not get better.
MAX_FRUITLESS_FAILURES = 3


class Demo:
    def __init__(
        self, specs: list[NodeSpec], folder: Path, injector: FaultInjector, cleanup: contextlib.ExitStack
    ) -> None:
        self.state: CellState | None = None
        self.restarts = 0
        self._failures = 0
        self._nodes: list[NodeProcess] = []
        cleanup.callback(stop_all, self._nodes)
        for spec in specs:
            self._nodes.append(NodeProcess(_on_bad_clock(spec) if Fault.CLOCK in injector.rates else spec, folder))
        self._coordinator, self._orders = self._nodes[0], self._nodes[-1]
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        cleanup.callback(rclpy.try_shutdown)
        node = rclpy.create_node("demo", cli_args=["--ros-args", "--disable-external-lib-logs"])
        cleanup.callback(node.destroy_node)
        node.create_subscription(CellState, "cell_state", self._on_state, LATCHED)
        self._faults = HostFaults(node, self._coordinator, injector)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)

    def run(self, watch: Callable[["Demo"], None]) -> None:
        """Raises `InputError` if a node refuses its input, and `NoScheduleError` if the run fails otherwise."""
        while self._orders.process.poll() != 0:
            look_until = time.monotonic() + LOOK_S
            while (left_s := look_until - time.monotonic()) > 0:
                self._executor.spin_once(left_s)
            self._look_after_nodes()
            self._faults.heal()
            if self.state and self.state.boards_open and not self.state.halted:
                self._faults.strike()
            watch(self)

    def _on_state(self, state: CellState) -> None:
        if state.halted and not state.agents and ": " in state.halted:
            raise InputError(state.halted)
        if self.state is not None and state.work != self.state.work:
            self._failures = 0
        self.state = state

    def _look_after_nodes(self) -> None:
        for node in self._nodes:
            status = node.process.poll()
            if status is None or (node is self._orders and status == 0):
                continue
            self._failures += status > 0
            if node is not self._coordinator or self._failures >= MAX_FRUITLESS_FAILURES:
                error = InputError if status == 2 else NoScheduleError
                raise error(f"{node.spec.name} ended with status {status}:\n{node.last_words()}")
            self.restarts, self.state = self.restarts + 1, None
            node.restart()


def _on_bad_clock(spec: NodeSpec) -> NodeSpec:
    """Only the coordinator follows the faulty `/clock`, so the agents' record keeps true time."""
    if spec.executable == "cell_coordinator":
        return replace(spec, parameters=spec.parameters | {"use_sim_time": True})
    return replace(spec, parameters=spec.parameters | {"report_delay_s": SIM_TIME_REPORT_DELAY_S})
