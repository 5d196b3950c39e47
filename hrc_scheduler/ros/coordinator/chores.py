"""Work that can wait for a report."""

from collections import deque
from collections.abc import Callable
from contextlib import ExitStack

from rclpy.node import Node


class Chores:
    """Each is done in a callback of its own. The executor takes messages in between, so none waits for two chores."""

    def __init__(self, node: Node, on_error: Callable[[Exception], None], cleanup: ExitStack) -> None:
        self._on_error = on_error
        self._waiting: deque[Callable[[], None]] = deque()
        self._guard_condition = node.create_guard_condition(self._do_next)
        cleanup.callback(node.destroy_guard_condition, self._guard_condition)

    def add(self, chore: Callable[[], None]) -> None:
        """Any thread may call this."""
        self._waiting.append(chore)
        self._guard_condition.trigger()

    def add_unless_waiting(self, chore: Callable[[], None]) -> None:
        if chore not in self._waiting.copy():
            self.add(chore)

    def _do_next(self) -> None:
        if len(self._waiting) > 1:
            self._guard_condition.trigger()
        try:
            if self._waiting:
                self._waiting.popleft()()
        except Exception as error:
            self._on_error(error)
