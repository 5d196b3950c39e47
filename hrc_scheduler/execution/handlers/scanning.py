"""A scanner has read a code: a badge, a board's serial number, the name of a bin, or the lot of some parts."""

import re

from hrc_scheduler.execution.commands import ScanTaken
from hrc_scheduler.execution.events import ScanKind, Scanned
from hrc_scheduler.execution.handlers import crew
from hrc_scheduler.execution.refusals import ConflictError
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.cell_events import CellEvent, EventKind
from hrc_scheduler.execution.state.lots import material_of
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.model.base import MAX_ID_LENGTH
from hrc_scheduler.model.errors import InputError, unknown
from hrc_scheduler.model.wording import Phrase, english


class ScanRefusedError(ConflictError):
    """A worker reads it, so it can be translated."""

    def __init__(self, key: str, can_replace: bool = False, **values: object) -> None:
        self.phrase, self.can_replace = Phrase.of(key, **values), can_replace
        super().__init__(self.phrase.text)


def scanned(observed: ObservedCell, event: Scanned) -> None:
    if not event.code and event.kind is not ScanKind.LOT:
        raise InputError("the code is empty; scan it again")
    person, worker = observed.crew.with_badge(event.code), observed.cell.worker_at.get(event.station)
    if person and worker:
        crew.badge_scanned(observed, worker.id, person)
        is_in = observed.counters.signed_in.get(worker.id) == person.id
        said = Phrase.of("scan.signed_in" if is_in else "scan.signed_out", person=person.label)
        observed.outbox.send(ScanTaken(ScanKind.BADGE, said))
        return
    if observed.crew.is_vacant(event.station):
        raise ScanRefusedError("scan.unknown_badge")
    board = _board_at_hand(observed, event)
    match event.kind or _kind_of(observed, board, event):
        case ScanKind.SERIAL:
            taken = _tie_serial(observed, board, event)
        case ScanKind.LOT:
            taken = _note_lot(observed, board, event)
        case _:
            parts = _parts_in_bin(board, event.code)
            taken = ScanTaken(ScanKind.BIN, Phrase.of("scan.bin", bin=event.code), parts)
    observed.outbox.send(taken)


def serial_in(observed: ObservedCell, code: str) -> str:
    """The serial number that a code stands for, if it is one."""
    return _read(observed.settings.serial_pattern, code) or code


def _read(pattern: str, code: str) -> str:
    """What the pattern's first group finds, else the whole code. Empty if there is no pattern or no match."""
    match = re.fullmatch(pattern, code) if pattern else None
    return (match[1 if match.re.groups else 0] or "") if match else ""


def _board_at_hand(observed: ObservedCell, event: Scanned) -> BoardRecord:
    """A serial number can also be corrected away from the stations, as at the test bench."""
    if not event.station and event.kind is ScanKind.SERIAL:
        board = observed.boards.require(event.board)
        board.require_unarchived()
        return board
    if event.station not in observed.cell.station_by_id:
        raise unknown("station", event.station, observed.cell.station_by_id)
    present = observed.board_at(event.station)
    if present is None or event.board not in ("", present.id):
        raise ScanRefusedError("scan.no_board")
    return present


def _kind_of(observed: ObservedCell, board: BoardRecord, event: Scanned) -> ScanKind:
    settings, code = observed.settings, event.code
    if code in (board.id, board.serial):
        return ScanKind.SERIAL
    if _parts_in_bin(board, code):
        return ScanKind.BIN
    if _read(settings.serial_pattern, code) or observed.boards.named(code):
        return ScanKind.SERIAL
    if event.parts or _read(settings.lot_pattern, code):
        return ScanKind.LOT
    is_picking = bool(_parts_being_picked(observed, board))
    is_loading = not board.done and not (board.scanned and is_picking)
    if is_loading or observed.needs_serial(board):
        return ScanKind.SERIAL
    return ScanKind.LOT


def _tie_serial(observed: ObservedCell, board: BoardRecord, event: Scanned) -> ScanTaken:
    serial = serial_in(observed, event.code)
    if serial == board.id and board.serial:
        serial = board.serial  # Its traveller has been scanned, and not its label.
        if not board.scanned:
            raise ScanRefusedError("scan.wrong_serial", code=event.code, serial=serial)
    holder = observed.boards.named(serial)
    if holder is None:
        _require_free_serial(observed, board, event.code)
    elif holder is not board and not _can_swap(board, holder, serial):
        raise ScanRefusedError("scan.used", code=serial, board=holder.id)
    if board.scanned and serial != board.serial and not event.replace:
        raise ScanRefusedError("scan.has_serial", can_replace=True, code=serial, serial=board.serial)
    if holder is not None and holder is not board:
        observed.boards.give_serial(holder, board.serial if board.serial_is_ordered else "")
        holder.scanned = False
        observed.outbox.save(holder)
    observed.boards.give_serial(board, serial)
    board.scanned = True
    # It is in somebody's hands, so no new plan may put another in its place.
    board.touched |= bool(observed.dispatches.on_board(board.id))
    observed.outbox.save(board)
    return ScanTaken(ScanKind.SERIAL, Phrase.of("scan.serial", serial=serial))


def _require_free_serial(observed: ObservedCell, board: BoardRecord, code: str) -> None:
    if board.serial_is_ordered:
        raise ScanRefusedError("scan.wrong_serial", code=code[:MAX_ID_LENGTH], serial=board.serial)
    _kept_part_of(code, observed.settings.serial_pattern, "scan.no_serial")


def _kept_part_of(code: str, pattern: str, complaint: str) -> str:
    kept = _read(pattern, code) if pattern else code
    if not 0 < len(kept) <= MAX_ID_LENGTH:
        raise ScanRefusedError(complaint, code=code[:MAX_ID_LENGTH])
    return kept


def _can_swap(board: BoardRecord, holder: BoardRecord, serial: str) -> bool:
    """The bare boards of one order are alike, so a worker may take any from the stack."""
    is_bare = holder.ended_at is None and not holder.done and not holder.touched
    is_alike = (holder.product.id, holder.order) == (board.product.id, board.order)
    if not (is_bare and is_alike) or serial == holder.id:
        return False
    if not (board.serial_is_ordered or holder.serial_is_ordered):
        return True  # The holder was scanned, and has gone back into the queue since.
    share_the_orders_numbers = bool(board.order) and board.serial_is_ordered and holder.serial_is_ordered
    return share_the_orders_numbers and board.serial != board.id


def _note_lot(observed: ObservedCell, board: BoardRecord, event: Scanned) -> ScanTaken:
    lot = event.code and _kept_part_of(event.code, observed.settings.lot_pattern, "scan.no_lot")
    material = _one_material(board, event.parts or _parts_being_picked(observed, board))
    parts = tuple(part for part in board.graph.tasks_of_part if material_of(board.product, part) == material)
    before = observed.lots.of(event.station, board.product, parts[0])
    if lot != before:
        # A worker's fixtures stand at one bench, with one set of bins.
        worker = observed.cell.worker_at.get(event.station)
        for station in observed.stations_of(worker.id) if worker else (event.station,):
            observed.lots.fill(station, material, lot)
        observed.outbox.save(
            CellEvent(
                EventKind.LOT_SCANNED,
                board_id=board.id,
                station_id=event.station,
                agent_id=worker.id if worker else "",
                parts=parts,
                lot=lot,
                previous=before,
            )
        )
    said = Phrase.of("scan.lot" if lot else "scan.lot_cleared", lot=lot, parts=english().listed(list(parts)))
    return ScanTaken(ScanKind.LOT, said, parts)


def _one_material(board: BoardRecord, parts: tuple[str, ...]) -> str:
    for part in parts:
        if part not in board.graph.tasks_of_part:
            raise unknown("part", part, board.graph.tasks_of_part)
    materials = {material_of(board.product, part) for part in parts}
    if len(materials) != 1:
        raise ScanRefusedError("scan.which_part")
    return materials.pop()


def _parts_being_picked(observed: ObservedCell, board: BoardRecord) -> tuple[str, ...]:
    """Those that a task at the board takes from their bins. A worker's go before a robot's."""
    graph = board.graph
    for work in sorted(observed.dispatches.on_board(board.id), key=lambda work: not work.by_worker):
        parts = [part for part in graph.parts(work.task) if part not in work.left_out]
        if work.active and parts and graph.takes_from_bins(work.task):
            return tuple(parts)
    return ()


def _parts_in_bin(board: BoardRecord, name: str) -> tuple[str, ...]:
    fitted = board.graph.tasks_of_part
    return tuple(part.reference for part in board.product.parts if part.bin == name and part.reference in fitted)
