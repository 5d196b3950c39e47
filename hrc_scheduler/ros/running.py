"""What our nodes share: a main loop, parameters, and timers that a paused or rewound `/clock` cannot stall."""

import contextlib
import math
import signal
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import rclpy
from builtin_interfaces.msg import Time
from pydantic import BaseModel, ValidationError
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from hrc_scheduler.model.errors import InputError

# A signal is noticed at least this often.
_SPIN_TIMEOUT_S = 0.2
# `ros2 launch` loses patience after 5 s.
_LONGEST_WIND_DOWN_S = 4.0
_SHORTEST_ALARM_S = 0.0005

_Node = TypeVar("_Node", bound=Node)
_Model = TypeVar("_Model", bound=BaseModel)
_Value = TypeVar("_Value", str, int, float, bool)


def run_node(
    make_node: Callable[[], _Node],
    on_error: Callable[[_Node, Exception], None] | None = None,
    wind_down: Callable[[_Node], bool] | None = None,
) -> None:
    """Spin until SIGINT or SIGTERM. A callback is never interrupted half-way.

    An exception in a callback ends the node, unless `on_error` takes it. After the signal, the node spins on for a
    few seconds at most, until `wind_down` says that it is ready to end.
    """
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: signals.append(received))
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    with contextlib.ExitStack() as cleanup:
        cleanup.callback(rclpy.try_shutdown)
        try:
            node = make_node()
        except InputError as error:
            print(f"error: {error}", file=sys.stderr)
            sys.exit(2)
        cleanup.callback(node.destroy_node)
        executor = SingleThreadedExecutor()
        executor.add_node(node)
        while not signals:
            try:
                executor.spin_once(_SPIN_TIMEOUT_S)
            except Exception as error:
                if on_error is None:
                    raise
                on_error(node, error)
        deadline = time.monotonic() + _LONGEST_WIND_DOWN_S
        while wind_down and not wind_down(node) and time.monotonic() < deadline:
            executor.spin_once(_SPIN_TIMEOUT_S)


def declare(node: Node, name: str, default: Any, description: str = "") -> Any:
    """Of any type, so that `speed:=2` is as good as `speed:=2.0`."""
    descriptor = ParameterDescriptor(description=description, dynamic_typing=True)
    return node.declare_parameter(name, default, descriptor).value


def parameter(node: Node, name: str, default: _Value) -> _Value:
    value = declare(node, name, default)
    try:
        return type(default)(value)
    except (TypeError, ValueError):
        raise InputError(f"{value!r} does not fit; give a value like {default!r}", place=(name,)) from None


def validated_parameters(model: type[_Model], values: Mapping[str, Any]) -> _Model:
    try:
        return model(**{name: value for name, value in values.items() if value is not None})
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"{first['msg']}, not {first['input']!r}", place=f"parameter {first['loc'][0]}") from None


def now_s(node: Node) -> float:
    return float(node.get_clock().now().nanoseconds * 1e-9)


def seconds_of(stamp: Time) -> float | None:
    """None for the zero stamp, which means that it was not set."""
    return float(stamp.sec + stamp.nanosec * 1e-9) or None


def stamp_of(seconds: float | None) -> Time:
    whole, nanoseconds = divmod(math.ceil((seconds or 0) * 1e9), 10**9)
    return Time(sec=min(whole, 2**31 - 1), nanosec=nanoseconds)


def steady_timer(node: Node, period_s: float, callback: Callable[[], None]) -> Any:
    return node.create_timer(period_s, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))


class Alarm:
    """Calls back once, after a time that can be changed until then."""

    def __init__(self, node: Node, callback: Callable[[], None]) -> None:
        self._callback = callback
        self.timer = steady_timer(node, 1.0, self._ring)
        self.timer.cancel()

    def set(self, delay_s: float) -> None:
        self.timer.timer_period_ns = math.ceil(min(max(delay_s, _SHORTEST_ALARM_S), 3600) * 1e9)
        self.timer.reset()

    def _ring(self) -> None:
        self.timer.cancel()
        self._callback()
