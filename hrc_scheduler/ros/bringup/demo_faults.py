"""The faults that strike the coordinator's host: a crash, a dead planner, a full disk and a bad clock."""

import contextlib
import os
import resource
import signal
import time
from pathlib import Path

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node
from rosgraph_msgs.msg import Clock

from hrc_scheduler.ros.bringup.processes import NodeProcess
from hrc_scheduler.ros.running import stamp_of, steady_timer
from hrc_scheduler.simulation.faults import Fault, FaultInjector

CLOCK_PERIOD_S = 0.005
SHORTEST_SPELL_S = 2.0


class HostFaults:
    def __init__(self, node: Node, coordinator: NodeProcess, injector: FaultInjector) -> None:
        self._coordinator, self._injector = coordinator, injector
        self._planner_pid: int | None = None
        self._disk_full_until: float | None = None
        self._clock_paused_until, self._clock_lost_s = 0.0, 0.0
        self._clock_paused_at: float | None = None
        if Fault.PLANNER in injector.rates:
            node.create_subscription(DiagnosticArray, "/diagnostics", self._find_planner, 1)
        if Fault.CLOCK in injector.rates:
            self._clock = node.create_publisher(Clock, "/clock", 1)
            steady_timer(node, CLOCK_PERIOD_S, self._tell_time)

    def strike(self) -> None:
        """Call while the coordinator is running and dispatching."""
        now, injector = time.monotonic(), self._injector
        if injector.strikes_by(Fault.CRASH, now):
            self._coordinator.process.kill()
            self._planner_pid = None
        elif self._planner_pid and injector.strikes_by(Fault.PLANNER, now):
            with contextlib.suppress(ProcessLookupError):
                os.kill(self._planner_pid, signal.SIGKILL)
            self._planner_pid = None
        elif injector.strikes_by(Fault.DISK, now):
            self._limit_files(0)
            self._disk_full_until = now + self._spell_s()
        elif self._clock_paused_at is None and injector.strikes_by(Fault.CLOCK, now):
            self._clock_paused_at, self._clock_paused_until = time.time(), now + self._spell_s()

    def heal(self) -> None:
        now = time.monotonic()
        if self._disk_full_until is not None and now >= self._disk_full_until:
            self._disk_full_until = None
            self._limit_files(resource.getrlimit(resource.RLIMIT_FSIZE)[0])
        if self._clock_paused_at is not None and now >= self._clock_paused_until:
            self._clock_lost_s += (
                time.time() - self._clock_paused_at + self._injector.random.choice((0, self._spell_s()))
            )
            self._clock_paused_at = None

    def _spell_s(self) -> float:
        return max(SHORTEST_SPELL_S, self._injector.spell_s())

    def _limit_files(self, size: int) -> None:
        """Writes past the limit fail, as they do on a full disk."""
        with contextlib.suppress(ProcessLookupError):
            hard_limit = resource.getrlimit(resource.RLIMIT_FSIZE)[1]
            resource.prlimit(self._coordinator.process.pid, resource.RLIMIT_FSIZE, (size, hard_limit))

    def _tell_time(self) -> None:
        self._clock.publish(Clock(clock=stamp_of((self._clock_paused_at or time.time()) - self._clock_lost_s)))

    def _find_planner(self, report: DiagnosticArray) -> None:
        pids = [pair.value for status in report.status for pair in status.values if pair.key == "pid" and pair.value]
        self._planner_pid = next((int(pid) for pid in pids if self._is_coordinators_child(pid)), None)

    def _is_coordinators_child(self, pid: str) -> bool:
        with contextlib.suppress(OSError):
            return f"PPid:\t{self._coordinator.process.pid}\n" in Path("/proc", pid, "status").read_text()
        return False
