"""The work that has been sent out."""

import copy
import secrets
from collections import deque
from collections.abc import Collection

from hrc_scheduler.execution.state.outbox import Outbox
from hrc_scheduler.execution.state.records import Counters, Dispatch
from hrc_scheduler.execution.state.register import Register

RECENT_WORK = 200


class Dispatches(Register[Dispatch]):
    """Those whose bundle has not been settled."""

    def __init__(self, restored: Collection[Dispatch], counters: Counters, outbox: Outbox) -> None:
        super().__init__({dispatch.id: dispatch for dispatch in restored if not dispatch.settled})
        self.recent = deque((dispatch for dispatch in restored if dispatch.settled), RECENT_WORK)
        """The last ones to be done."""
        self.withdrawn: deque[str] = deque(maxlen=RECENT_WORK)
        """The ids that a supervisor has named lately, so that a repeat is no error."""
        self._counters, self._outbox = counters, outbox
        self._run = secrets.token_hex(3)

    def new_id(self) -> str:
        """Each start of the coordinator has its own ids, since a restored journal counts from where it was copied."""
        self._counters.dispatches += 1
        return f"{self._counters.name}-{self._run}-{self._counters.dispatches}"

    def add(self, dispatch: Dispatch) -> None:
        self._by_id[dispatch.id] = dispatch
        self._outbox.save(dispatch)

    def settle(self, dispatch: Dispatch) -> None:
        dispatch.settled = True
        self._outbox.save(self._by_id.pop(dispatch.id))

    def without(self, dispatch: Dispatch | None) -> "Dispatches":
        view = copy.copy(self)
        view._by_id = {name: other for name, other in self._by_id.items() if other is not dispatch}
        return view

    def bundle_of(self, dispatch: Dispatch) -> list[Dispatch]:
        return [other for other in self.values() if other.bundle == dispatch.bundle]

    def on_board(self, board: str) -> list[Dispatch]:
        return [dispatch for dispatch in self.values() if dispatch.board == board]

    def at_station(self, station: str) -> list[Dispatch]:
        return [dispatch for dispatch in self.values() if dispatch.station == station]

    def of_agent(self, agent: str) -> list[Dispatch]:
        return [dispatch for dispatch in self.values() if dispatch.agent == agent]

    def asked_about_as(self, question_id: str) -> Dispatch | None:
        """The task that was left open, and that somebody's screen now asks about under this id."""
        return next((work for work in self.values() if work.left_open and work.asked_as == question_id != ""), None)

    def work_of(self, agent: str) -> Dispatch | None:
        """What keeps the agent busy. In a task's joint mode, that lasts until both have ended."""
        for dispatch in self.values():
            if dispatch.agent == agent and any(
                other.active and other.task == dispatch.task for other in self.bundle_of(dispatch)
            ):
                return dispatch
        return None
