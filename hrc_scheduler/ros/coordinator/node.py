"""The `cell_coordinator` lifecycle node."""

import gc
import sys
import traceback
from contextlib import ExitStack
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.msg import SetParametersResult
from rclpy.lifecycle import LifecycleNode, LifecycleState, TransitionCallbackReturn
from rclpy.parameter import Parameter

from hrc_scheduler.model.errors import InputError
from hrc_scheduler.msg import CellState
from hrc_scheduler.ros.coordinator import diagnostics
from hrc_scheduler.ros.coordinator.live_cell import LiveCell
from hrc_scheduler.ros.coordinator.parameters import LIVE, Parameters
from hrc_scheduler.ros.coordinator.publishers import header_now
from hrc_scheduler.ros.qos import LATCHED
from hrc_scheduler.ros.running import declare, run_node, steady_timer

REPORT_EVERY_S = 0.5
# A report waits no longer than this for the threads that talk to the planner.
GIL_SLICE_S = 0.0005


class CellCoordinator(LifecycleNode):
    """Configured, it listens and plans. Active, it also dispatches, once the planner is warm."""

    def __init__(self) -> None:
        super().__init__("cell_coordinator")
        for name, field in Parameters.model_fields.items():
            declare(self, name, field.default, "See config/params.yaml.")
        self.add_on_set_parameters_callback(self._on_set_parameters)
        self._cell: LiveCell | None = None
        self._cleanup = ExitStack()
        self._fault = ""
        self._state_publisher = self.create_publisher(CellState, "cell_state", LATCHED)
        self._diagnostics_publisher = self.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._report_timer = steady_timer(self, REPORT_EVERY_S, self._report)
        self._survive_invalid_transitions()
        if self.get_parameter("autostart").value and self.trigger_configure() == TransitionCallbackReturn.SUCCESS:
            self.trigger_activate()

    def on_configure(self, state: LifecycleState) -> TransitionCallbackReturn:
        try:
            with ExitStack() as cleanup:
                self._cell = LiveCell(self, self._parameters_with({}), self._state_publisher, cleanup)
                self._cleanup, self._fault = cleanup.pop_all(), ""
        except Exception as error:  # rclpy would swallow it without a word.
            self._fault = str(error) if isinstance(error, InputError) else repr(error)
            self.get_logger().error(f"Cannot configure: {self._fault}")
            return TransitionCallbackReturn.FAILURE
        return TransitionCallbackReturn.SUCCESS

    def on_activate(self, state: LifecycleState) -> TransitionCallbackReturn:
        # What is loaded by now stays for good. Frozen, it no longer lengthens the collector's pauses.
        gc.collect()
        gc.freeze()
        self._set_active(True)
        self.get_logger().info("Active.")
        return TransitionCallbackReturn.SUCCESS

    def on_deactivate(self, state: LifecycleState) -> TransitionCallbackReturn:
        self._set_active(False)
        return TransitionCallbackReturn.SUCCESS

    def on_cleanup(self, state: LifecycleState) -> TransitionCallbackReturn:
        self._close_cell()
        return TransitionCallbackReturn.SUCCESS

    on_shutdown = on_error = on_cleanup

    def destroy_node(self) -> None:
        self._close_cell()
        super().destroy_node()

    def on_callback_error(self, error: Exception) -> None:
        if not self.default_callback_group.can_execute(self._report_timer):
            raise error  # rclpy would never call the node again. It is better that it ends, and is started anew.
        # Some rclpy releases raise when a service's caller has gone away, which is no reason to halt.
        if self._cell is None or "failed to send response" in str(error):
            self.get_logger().error("".join(traceback.format_exception(error)))
        else:
            self._cell.halt_on(error)

    def _set_active(self, active: bool) -> None:
        if self._cell is not None:
            self._cell.active = active
            self._cell.tick()

    def _close_cell(self) -> None:
        self._cell = None
        self._cleanup.close()
        gc.unfreeze()

    def _parameters_with(self, changes: dict[str, Any]) -> Parameters:
        return Parameters.of({name: self.get_parameter(name).value for name in Parameters.model_fields} | changes)

    def _on_set_parameters(self, parameters: list[Parameter]) -> SetParametersResult:
        changes = {item.name: item.value for item in parameters if item.name in Parameters.model_fields}
        try:
            Parameters.of(changes)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        if self._cell is not None:
            if fixed := changes.keys() - LIVE:
                return SetParametersResult(successful=False, reason=f"clean the node up before you set {min(fixed)}")
            self._cell.planner.method = self._parameters_with(changes).planning_method()
        return SetParametersResult(successful=True)

    def _report(self) -> None:
        if self._cell is None:
            halted = f"the coordinator is not configured{self._fault and ': '}{self._fault}"
            self._state_publisher.publish(CellState(header=header_now(self), speed=1.0, halted=halted))
            statuses = [diagnostics.status("dispatch", diagnostics.ERROR if self._fault else diagnostics.WARN, halted)]
        else:
            halted = self._cell.halt_reason() or ("paused" if self._cell.observed.counters.paused else "")
            level = diagnostics.ERROR if self._cell.fault else diagnostics.WARN if halted else diagnostics.OK
            statuses = [diagnostics.status("dispatch", level, halted or "running"), *self._cell.statuses()]
        for status in statuses:
            status.name, status.hardware_id = f"{self.get_fully_qualified_name()}: {status.name}", self.get_namespace()
        self._diagnostics_publisher.publish(DiagnosticArray(header=header_now(self), status=statuses))

    def _survive_invalid_transitions(self) -> None:
        """In some rclpy releases a second `activate` raises in the service, and ends the node (ros2/rclpy 1209)."""
        service = self._service_change_state
        change_state = service.callback

        def guarded(request: Any, response: Any) -> Any:
            try:
                return change_state(request, response)
            except RuntimeError as error:
                self.get_logger().error(f"That transition is not possible now: {error}")
                return response

        service.callback = guarded


def main() -> None:
    sys.setswitchinterval(GIL_SLICE_S)
    run_node(CellCoordinator, CellCoordinator.on_callback_error)


if __name__ == "__main__":
    main()
