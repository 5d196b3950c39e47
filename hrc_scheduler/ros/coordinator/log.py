"""What a configured cell writes to the ROS log: each alert, and each error once."""

import traceback
from collections.abc import Iterable

from rclpy.node import Node

from hrc_scheduler.execution.state.records import Alert

# As many as there may be open boards, since an order system may repeat all its orders in turn.
REMEMBERED_TEXTS = 10_000


class CellLog:
    def __init__(self, node: Node, logged: Iterable[Alert]) -> None:
        self._logger = node.get_logger()
        self._last_alert = next(reversed(list(logged)), None)
        self._said: dict[int, None] = {}

    def is_new(self, text: str) -> bool:
        """True only the first time."""
        if hash(text) in self._said:
            return False
        if len(self._said) >= REMEMBERED_TEXTS:
            del self._said[next(iter(self._said))]
        self._said[hash(text)] = None
        return True

    def error_once(self, text: str) -> None:
        if self.is_new(text):
            self._logger.error(text)

    def traceback_once(self, error: Exception) -> None:
        self.error_once("".join(traceback.format_exception(error)))

    def new_alerts(self, latest: Iterable[Alert]) -> None:
        alerts = list(latest)
        first_new = next((index + 1 for index, alert in enumerate(alerts) if alert is self._last_alert), 0)
        for alert in alerts[first_new:]:
            self._last_alert = alert
            self._logger.warning(alert.text)
