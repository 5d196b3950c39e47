"""What a supervisor should know of."""

from collections import deque
from collections.abc import Iterable, Iterator

from hrc_scheduler.execution.state.outbox import Outbox
from hrc_scheduler.execution.state.records import Alert, Counters

RECENT_ALERTS = 20


class AlertLog:
    """The latest alerts, oldest first. The journal has them all."""

    def __init__(self, restored: Iterable[Alert], counters: Counters, outbox: Outbox) -> None:
        self._alerts = deque(restored, RECENT_ALERTS)
        self._counters, self._outbox = counters, outbox

    def __iter__(self) -> Iterator[Alert]:
        return iter(self._alerts)

    def __reversed__(self) -> Iterator[Alert]:
        return reversed(self._alerts)

    def add(self, text: str) -> None:
        self._alerts.append(Alert(self._counters.now, text))
        self._outbox.save(self._alerts[-1])

    def add_once(self, text: str) -> None:
        """For a fault that a sender may repeat: it is told again only once it has dropped off the list."""
        if all(alert.text != text for alert in self._alerts):
            self.add(text)
