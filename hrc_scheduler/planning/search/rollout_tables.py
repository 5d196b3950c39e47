"""The tables that rollouts need beside those of the encoding."""

from collections.abc import Sequence

import numpy as np

from hrc_scheduler.planning.budget import Deadline, OverBudgetError
from hrc_scheduler.planning.instance import NEVER, OpenBoard
from hrc_scheduler.planning.search.apart_table import apart_rows, packed, span_of, words_for
from hrc_scheduler.planning.search.encoding import Encoding, numbered
from hrc_scheduler.planning.search.families import Family, FamilySorter, Kind
from hrc_scheduler.planning.search.kernel import rollout_records
from hrc_scheduler.planning.search.kernel.records import WORD_BITS, Array


class RolloutTables:
    """Raises `OverBudgetError` if the clock runs out, or if the kernel cannot take this instance."""

    def __init__(self, encoding: Encoding, deadline: Deadline) -> None:
        self.encoding, self.instance = encoding, encoding.instance
        self.operations = self._operations()
        self.boards = self._boards()
        self.stations = self._stations()
        boards = self.instance.boards.values()
        self.can_lie = np.array([[at in board.stations for at in encoding.station_number] for board in boards])
        self._members = np.zeros(encoding.first_gate, int)
        self._families: list[Array] = []
        self._family_count = 0
        self._zones: list[Array] = []
        self._kinds: dict[Kind, int] = {}
        sorter = FamilySorter(encoding)
        for twin, like_boards in enumerate(encoding.like_boards):
            self._add(like_boards, list(sorter.families_of(like_boards[0])), twin, deadline)
        self.families = np.concatenate(self._families)
        self.by_field = {
            "operations": self.operations,
            "boards": self.boards,
            "families": self.families,
            "members": self._members,
            "zones": np.concatenate(self._zones),
            "stations": self.stations,
            "can_lie": self.can_lie,
            "first_modes": encoding.first_modes,
        }
        """By their names in the kernel's record."""

    def _operations(self) -> Array:
        encoding, links = self.encoding, self.encoding.links
        table = np.zeros(encoding.first_release, rollout_records.MEMBER)
        waiters = links.waiters[links.waits["operation"] != encoding.origin]
        table["waits"] = np.bincount(encoding.operations["leader"][waiters], minlength=len(table))
        durations, ranges = encoding.modes["duration"], encoding.first_modes[:, [0, -1]].tolist()
        shortest = np.array([durations[first:stop].min() for first, stop in ranges])
        real = table[: encoding.first_gate]
        real["task_type"], real["shortest"] = encoding.task_types, shortest[encoding.task_types]
        real["has_deadline"] = encoding.has_deadline
        return table

    def _boards(self) -> Array:
        boards = self.instance.boards.values()
        table = np.zeros(len(boards), rollout_records.BOARD_PROGRESS)
        table["first_operation"] = [span_of(board).start for board in boards]
        table["stop_operation"] = [span_of(board).stop for board in boards]
        table["work"] = np.add.reduceat(self.operations["shortest"], table["first_operation"])
        table["is_begun"] = [board.begun for board in boards]
        return table

    def _stations(self) -> Array:
        problem = self.encoding.problem
        table = np.zeros(len(problem.stations), rollout_records.STATION_PROGRESS)
        workers = problem.worker_at
        lines = [("worker", workers[at].id) if at in workers else ("station", at) for at in problem.station_by_id]
        line_number = numbered(lines)
        table["line"] = [line_number[line] for line in lines]
        table["first_free"] = list(self.instance.station_free.values())
        table["capacity"] = [NEVER if station.buffer is None else station.buffer for station in problem.stations]
        return table

    def _add(self, boards: Sequence[OpenBoard], families: Sequence[Family], twin: int, deadline: Deadline) -> None:
        """Like boards have like families, and share their rows of `zones`."""
        sizes, first_bits = np.array([len(family.places) for family in families]), _first_bits(families)
        places, first_members = np.concatenate([family.places for family in families]), np.cumsum(sizes) - sizes
        family_of = np.repeat(np.arange(len(families)), sizes)
        bits = (first_bits - first_members)[family_of] + np.arange(len(places))
        zone_rows = self._add_zones(boards[0], places, bits, deadline)
        pattern = np.zeros(len(families), rollout_records.FAMILY)
        pattern["word"], pattern["twin"] = first_bits // WORD_BITS, self._family_count + np.arange(len(families))
        pattern["kind"] = [self._kinds.setdefault(family.kind, len(self._kinds)) for family in families]
        pattern["features"] = [family.features for family in families]
        for board in boards:
            number, span, rows = self.encoding.board_number[board.id], span_of(board), pattern.copy()
            members = self._members[span] = span.start + places
            rows["board"], rows["sample"] = number, members[first_members]
            rows["first_member"] = span.start + first_members - first_bits % WORD_BITS
            self.operations["family"][members] = self._family_count + family_of
            self.operations["bit"][members], self.operations["zone_row"][members] = bits % WORD_BITS, zone_rows
            self.boards["twin"][number], self.boards["first_family"][number] = twin, self._family_count
            self._families.append(rows)
            self._family_count += len(rows)
            self.boards["stop_family"][number] = self._family_count

    def _add_zones(self, board: OpenBoard, places: Array, bits: Array, deadline: Deadline) -> Array:
        """Returns where the row of each of these places begins."""
        first, width = sum(map(len, self._zones)), words_for(bits[-1] + 1)
        if first + width * len(places) > rollout_records.MAX_ZONE_WORDS:
            raise OverBudgetError
        place_of_bit = np.zeros(bits[-1] + 1, int)
        place_of_bit[bits] = places
        self._zones += map(packed, apart_rows(board, place_of_bit, deadline))
        return np.asarray(first + width * places)


def _first_bits(families: Sequence[Family]) -> Array:
    """The families stand side by side, and none lies across the end of a word."""
    firsts, bit = [], 0
    for family in families:
        if bit % WORD_BITS + len(family.places) > WORD_BITS:
            bit = WORD_BITS * words_for(bit)
        firsts.append(bit)
        bit += len(family.places)
    return np.array(firsts)
