"""The `hmi_web` node: serves the worker's and the supervisor's pages."""

import asyncio
import signal
import sys
import threading
from array import array
from pathlib import Path
from typing import Any

import rclpy
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from hrc_scheduler.hmi.server import WebSettings, serving
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.ros.hmi.link import RosLink

EXIT_BAD_INPUT = 2
KINDS = {str: "text", int: "a whole number", list: 'a list of texts, such as ["ws1"]'}


def main() -> None:
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    node = Node("hmi_web")
    try:
        asyncio.run(_serve(node))
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(EXIT_BAD_INPUT)
    finally:
        node.destroy_node()
        rclpy.try_shutdown()


async def _serve(node: Node) -> None:
    settings = WebSettings(
        host=_parameter(node, "host", str, WebSettings().host, "The address to listen on."),
        port=_parameter(node, "port", int, WebSettings().port, "The port to listen on; 0 picks a free one."),
        token_file=_parameter(node, "token_file", str, "", "Holds the supervisor's token; created if missing."),
        allowed_hosts=_parameter(node, "allowed_hosts", list, [""], "More names that browsers use for this machine."),
        wording=_parameter(node, "wording", str, WebSettings().wording, "The workers' language, or a file of texts."),
    )
    page_stations = _parameter(node, "page_stations", list, None, "Stations whose state comes from the worker's page.")
    address_file = _parameter(node, "address_file", str, "", "The pages' address is written here.")
    stopped = threading.Event()
    stop = node.create_guard_condition(stopped.set)
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.trigger)
    async with serving(RosLink(node, page_stations).cell, settings) as address:
        node.get_logger().info(f"The pages are at {address}")
        if settings.token_file:
            node.get_logger().info(f"Sign in with the token in {settings.token_file}")
        if address_file:
            _announce(address, Path(address_file))
        # If this thread dies, so does the node, rather than serve pages that never change.
        await asyncio.to_thread(_spin, node, stopped)


def _spin(node: Node, stopped: threading.Event) -> None:
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    while not stopped.is_set():
        executor.spin_once()


def _parameter(node: Node, name: str, kind: type, default: Any, description: str) -> Any:
    descriptor = ParameterDescriptor(description=description, read_only=True, dynamic_typing=True)
    value = node.declare_parameter(name, default, descriptor).value
    if value is None:
        return default
    value = list(value) if isinstance(value, array) else value
    if type(value) is not kind or (isinstance(value, list) and not all(isinstance(item, str) for item in value)):
        raise InputError(f"{value!r} does not fit; give {KINDS[kind]}", place=name)
    return value


def _announce(address: str, path: Path) -> None:
    """Whoever waits for the file never sees half of it."""
    draft = Path(f"{path}.new")
    try:
        draft.write_text(f"{address}\n")
        draft.replace(path)
    except OSError as error:
        message = f"cannot write {path} ({error.strerror}); name a file in a folder that you can write"
        raise InputError(message, place="address_file") from None


if __name__ == "__main__":
    main()
