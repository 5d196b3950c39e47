"""Turns the cell's events into CFX messages. The same events always give the same messages, with the same ids."""

from collections.abc import Callable

from hrc_scheduler.cfx import performance, production
from hrc_scheduler.cfx.cell import CellEvent, EventPage
from hrc_scheduler.cfx.envelope import Envelope, Json, Message, stable_id
from hrc_scheduler.cfx.performance import CELL_HALTED, PART_MISSING, QUESTION, ROBOT_GONE, STATION_FAULT, Spell
from hrc_scheduler.cfx.reported import ActiveFault, Reported, Station

GAP_TEXTS = {
    "archived": "Some of the cell's events were archived before they could be sent.",
    "rewound": "The cell's journal has been replaced or restored. Work that was reported may be reported again.",
}


def report(page: EventPage, before: Reported, handle: str, now_s: float) -> tuple[list[Envelope], Reported]:
    """The messages for these events, and what the plant knows once it has them all."""
    reported = before.model_copy(deep=True)
    events = list(page.events)
    if page.gap:
        time_s = events[0].time_s if events else now_s
        events.insert(0, CellEvent(cursor=f"after {before.cursor}", kind="gap", time_s=time_s, state=page.gap))
    envelopes = []
    for event in events:
        for index, message in enumerate(_EventReport(event, reported, handle).messages()):
            unique_id = stable_id(handle, event.cursor, index, message.name)
            envelopes.append(Envelope(message, handle, event.time_s, unique_id))
    reported.cursor = page.cursor
    return envelopes, reported


class _EventReport:
    def __init__(self, event: CellEvent, reported: Reported, handle: str) -> None:
        self._event, self._reported, self._handle = event, reported, handle
        self._messages: list[Message] = []

    def messages(self) -> list[Message]:
        """Also brings `reported` up to date."""
        handlers: dict[str, Callable[[], None]] = {
            "board_started": self._work_begins,
            "task_started": self._work_begins,
            "serial_tied": self._serial_tied,
            "task_done": self._task_done,
            "task_undone": self._parts_removed,
            "board_reworked": self._parts_removed,
            "part_missing": self._part_missing,
            "board_held": self._board_held,
            "board_released": self._board_released,
            "board_done": self._board_done,
            "board_scrapped": self._board_scrapped,
            "station_state": self._station_state,
            "robot_state": self._robot_state,
            "cell_state": self._cell_state,
            "signed_in": self._signed_in,
            "signed_out": self._signed_out,
            "question_asked": self._question_asked,
            "question_closed": self._question_closed,
            "alert": self._alert,
            "gap": self._gap,
        }
        if handler := handlers.get(self._event.kind):
            self._note_station()
            handler()
            self._tell_changed_states()
        return self._messages

    # Boards

    def _work_begins(self) -> None:
        event = self._event
        self._transaction()
        self._clear_fixture()
        if station := self._reported.stations.get(event.station_id):
            station.board, station.in_rework = event.board_id, event.visit > 0

    def _serial_tied(self) -> None:
        self._tell(production.units_initialized(self._event, self._transaction()))

    def _task_done(self) -> None:
        event = self._event
        if event.installed:
            self._tell(production.materials_installed(event, self._transaction(), self._place()["Stage"]))
        for part in event.installed:
            self._clear_fault(PART_MISSING, part.reference, event.board_id)

    def _parts_removed(self) -> None:
        if self._event.removed:
            self._tell(production.materials_uninstalled(self._event, self._transaction()))

    def _part_missing(self) -> None:
        event = self._event
        self._parts_removed()
        for part in event.parts:
            description = event.detail or f"{part} of board {event.board_id} is missing or bad."
            self._raise_fault(PART_MISSING, part, description, event.board_id)

    def _board_held(self) -> None:
        self._reported.held_boards |= {self._event.board_id} & self._reported.transactions.keys()

    def _board_released(self) -> None:
        self._reported.held_boards.discard(self._event.board_id)

    def _board_done(self) -> None:
        self._tell(production.work_completed(self._event, self._transaction(), scrapped=False))
        self._forget_board()

    def _board_scrapped(self) -> None:
        """A board that never began is no unit that could be disqualified."""
        event = self._event
        if transaction := self._reported.transactions.get(event.board_id):
            self._tell(production.work_completed(event, transaction, scrapped=True))
        if event.previous != "queued" or event.visit > 0:
            self._tell(production.units_disqualified(event))
        self._forget_board()

    def _transaction(self) -> str:
        """The board's, which starts here if it has none. So no message names one that the plant has not heard of."""
        event, transactions = self._event, self._reported.transactions
        if event.board_id not in transactions:
            transactions[event.board_id] = stable_id(self._handle, event.cursor, "transaction")
            self._tell(production.work_started(event, transactions[event.board_id], self._place()["Lane"]))
        return transactions[event.board_id]

    def _forget_board(self) -> None:
        board = self._event.board_id
        self._reported.transactions.pop(board, None)
        self._reported.held_boards.discard(board)
        self._clear_fixture()
        self._clear_faults(lambda fault: fault.board == board)

    def _clear_fixture(self) -> None:
        for station in self._reported.stations.values():
            if station.board == self._event.board_id:
                station.board = ""

    # Stations, agents and the cell

    def _note_station(self) -> None:
        event, stations = self._event, self._reported.stations
        if event.station_id:
            station = stations.setdefault(event.station_id, Station(number=len(stations) + 1))
            if event.agent_id and not event.by_robot:
                station.worker = event.agent_id

    def _station_state(self) -> None:
        event = self._event
        self._reported.stations[event.station_id].heartbeat = event.state
        if event.state == "fault":
            self._raise_fault(STATION_FAULT, event.station_id, event.detail or f"{event.station_id} has a fault.")
        else:
            self._clear_fault(STATION_FAULT, event.station_id)

    def _robot_state(self) -> None:
        robot = self._event.agent_id
        if self._event.state == "gone":
            self._raise_fault(ROBOT_GONE, robot, f"The robot {robot} cannot be reached.")
        else:
            self._clear_fault(ROBOT_GONE, robot)

    def _cell_state(self) -> None:
        self._reported.cell_state = self._event.state
        if self._event.state == "halted":
            self._raise_fault(CELL_HALTED, "", self._event.detail or "The cell is halted.")
        else:
            self._clear_fault(CELL_HALTED, "")

    def _signed_in(self) -> None:
        self._reported.absent_workers.discard(self._event.agent_id)

    def _signed_out(self) -> None:
        self._reported.absent_workers.add(self._event.agent_id)

    def _tell_changed_states(self) -> None:
        reported, time_s = self._reported, self._event.time_s
        for name, station in reported.stations.items():
            if (state := reported.state_of(station)) is not station.spell.state:
                old, station.spell = station.spell, Spell(state, time_s)
                fault = self._fault_that_stops(name)
                self._tell(performance.stage_state_changed(old, station.spell, fault, reported.place_of(name)))
        if (state := reported.state_of_cell()) is not reported.spell.state:
            old, reported.spell = reported.spell, Spell(state, time_s)
            fault = self._fault_that_stops(self._event.station_id)
            self._tell(performance.station_state_changed(old, reported.spell, fault))

    # Faults

    def _question_asked(self) -> None:
        self._raise_fault(QUESTION, self._event.dispatch_id, self._event.detail)

    def _question_closed(self) -> None:
        self._clear_fault(QUESTION, self._event.dispatch_id)

    def _alert(self) -> None:
        self._tell(performance.log_entry("ALERT", self._event.detail, "Warning"))

    def _gap(self) -> None:
        """The events that end the active faults, or free the stations, may never come."""
        self._tell(performance.log_entry("EVENTS_MISSING", GAP_TEXTS[self._event.state], "Error"))
        self._clear_faults(lambda fault: True)
        self._reported.held_boards.clear()
        for station in self._reported.stations.values():
            station.board = ""

    def _raise_fault(self, kind: performance.FaultKind, subject: str, description: str, board: str = "") -> None:
        event, reported = self._event, self._reported
        if self._active_fault(kind, subject, board) is None:
            occurrence = stable_id(self._handle, event.cursor, "fault", subject)
            place = self._place() | {"TransactionID": reported.transactions.get(event.board_id)}
            data = performance.fault(kind, occurrence, description, event.time_s, place)
            reported.faults.append(ActiveFault(kind=kind, subject=subject, board=board, data=data))
            self._tell(performance.fault_occurred(data))

    def _clear_fault(self, kind: performance.FaultKind, subject: str, board: str = "") -> None:
        active = self._active_fault(kind, subject, board)
        self._clear_faults(lambda fault: fault is active)

    def _clear_faults(self, is_over: Callable[[ActiveFault], bool]) -> None:
        for fault in list(filter(is_over, self._reported.faults)):
            self._reported.faults.remove(fault)
            self._tell(performance.fault_cleared(fault.data))

    def _active_fault(self, kind: performance.FaultKind, subject: str, board: str = "") -> ActiveFault | None:
        for fault in self._reported.faults:
            if (fault.kind.code, fault.subject, fault.board) == (kind.code, subject, board):
                return fault
        return None

    def _fault_that_stops(self, station_id: str) -> Json | None:
        fault = self._active_fault(CELL_HALTED, "") or self._active_fault(STATION_FAULT, station_id)
        return fault.data if fault else None

    def _place(self) -> Json:
        return self._reported.place_of(self._event.station_id)

    def _tell(self, message: Message) -> None:
        self._messages.append(message)
