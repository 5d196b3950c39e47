"""The `cfx_bridge` node: takes work orders from an IPC-CFX broker, and tells it what the cell does."""

import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.exceptions import InvalidParameterValueException
from rclpy.node import Node
from rclpy.parameter import Parameter
from std_msgs.msg import Header

from hrc_scheduler.cfx.settings import Settings
from hrc_scheduler.cfx.store import Store
from hrc_scheduler.formats.document import validate
from hrc_scheduler.model.errors import InputError, spell_place
from hrc_scheduler.ros.cfx.cell_client import CellClient
from hrc_scheduler.ros.names import state_folder
from hrc_scheduler.ros.running import run_node, steady_timer

DIAGNOSTICS_PERIOD_S = 1.0
_STOP_SPIN_S = 0.05


class CfxBridge(Node):
    def __init__(self) -> None:
        super().__init__("cfx_bridge")
        self._cleanup = ExitStack()
        if find_spec("proton") is None:
            raise InputError("the CFX bridge needs python-qpid-proton; in the checkout, run pip install '.[cfx]'")
        from hrc_scheduler.cfx.bridge import directions

        # It would print a line at each try to connect, and the bridge says the same once.
        logging.getLogger("proton").setLevel(logging.CRITICAL)
        settings = self._read_settings()
        self._stop = threading.Event()
        store = self._cleanup.enter_context(closing(Store(Path(settings.state_file).expanduser())))
        self._directions = directions(settings, CellClient(self, self._stop), store, self.get_logger())
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", 10)
        orders, events = settings.address(settings.orders_address), settings.address(settings.events_address)
        self.get_logger().info(f"As {settings.handle} at {settings.broker}: orders from {orders}, events to {events}")
        threads = ThreadPoolExecutor(len(self._directions))
        self._runs = [threads.submit(direction.run, self._stop) for direction in self._directions]
        self._cleanup.callback(self._stop_bridge)
        steady_timer(self, DIAGNOSTICS_PERIOD_S, self._diagnose)

    def destroy_node(self) -> None:
        self._cleanup.close()
        super().destroy_node()

    def _stop_bridge(self) -> None:
        """It may be waiting for the coordinator's answer, and then says goodbye to the plant."""
        self._stop.set()
        while not all(run.done() for run in self._runs):
            rclpy.spin_once(self, timeout_sec=_STOP_SPIN_S)

    def _diagnose(self) -> None:
        for run in self._runs:
            if run.done() and not self._stop.is_set():
                run.result()  # An internal error ends the node, to be started again.
        statuses = [
            DiagnosticStatus(
                name=f"{self.get_fully_qualified_name()}: {direction.name}",
                hardware_id=self.get_namespace(),
                level=DiagnosticStatus.WARN if direction.trouble else DiagnosticStatus.OK,
                message=direction.trouble or "in order",
                values=[KeyValue(key=key, value=str(value)) for key, value in direction.figures().items()],
            )
            for direction in self._directions
        ]
        header = Header(stamp=self.get_clock().now().to_msg())
        self._diagnostics.publish(DiagnosticArray(header=header, status=statuses))

    def _read_settings(self) -> Settings:
        self.add_on_set_parameters_callback(_refuse_password)
        try:
            values = {name: self._declare(name, field.default) for name, field in Settings.model_fields.items()}
        except InvalidParameterValueException:
            message = "anybody on the ROS domain can read parameters; put the password in credentials_file"
            raise InputError(message, place="parameter broker") from None
        namespace = self.get_namespace().strip("/")
        values["handle"] = values["handle"] or f"hrc_scheduler.cell.{namespace.replace('/', '_') or 'default'}"
        values["state_file"] = values["state_file"] or str(state_folder(namespace) / "cfx.sqlite")
        try:
            return validate(Settings, values)
        except InputError as error:
            raise InputError(error.message, place=f"parameter {spell_place(tuple(error.place))}") from None

    def _declare(self, name: str, default: Any) -> Any:
        return self.declare_parameter(name, default, ParameterDescriptor(read_only=True, dynamic_typing=True)).value


def _refuse_password(parameters: list[Parameter]) -> SetParametersResult:
    """Before it is declared, which would publish it on /parameter_events."""
    has_password = any(each.name == "broker" and "@" in str(each.value) for each in parameters)
    return SetParametersResult(successful=not has_password)


def main() -> None:
    run_node(CfxBridge)


if __name__ == "__main__":
    main()
