"""The tasks that build a board in rounds, and the links between them."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from hrc_scheduler.formats.process.file import Process, ProcessStep
from hrc_scheduler.formats.process.fitting import Fitting
from hrc_scheduler.formats.process.groups import Group, split_into_groups
from hrc_scheduler.formats.process.rounds import Round
from hrc_scheduler.formats.process.task_data import TaskData, ToUnits, task_data
from hrc_scheduler.model.part import Side

_OTHER_SIDE: dict[Side, Side] = {"top": "bottom", "bottom": "top"}


def tasks_in_rounds(rounds: Sequence[Round], process: Process, to_units: ToUnits, *, grouped: bool) -> list[TaskData]:
    first_face = rounds[0].side if process.fixture == "turning" else "top"
    sequence = _Sequence(process, to_units, grouped, first_face)
    sequence.add_board_task("load", process.load)
    for round_ in rounds:
        sequence.add_round(round_)
    sequence.add_board_task("unload", process.unload)
    return sequence.tasks


class _Sequence:
    """Writes the tasks in the order of the work."""

    def __init__(self, process: Process, to_units: ToUnits, grouped: bool, first_face: Side) -> None:
        self.tasks: list[TaskData] = []
        self._process, self._to_units, self._grouped = process, to_units, grouped
        self._face = first_face
        self._numbers: Counter[str] = Counter()
        self._latest_task: dict[Fitting, str] = {}
        # The tasks that no other follows yet, in order. Whatever follows them all follows everything so far.
        self._loose_ends: dict[str, None] = {}

    def add_board_task(self, name: str, step: ProcessStep) -> None:
        """It follows all that came before and precedes all that comes later, so nobody else is at the board."""
        self._add(name, step, [], list(self._loose_ends), {"step": name, "face": self._face})

    def add_round(self, round_: Round) -> None:
        self._turn_up(round_.side)
        for batch in self._batches(round_):
            self._insert(batch, round_.side)
        if not any(self._process.fixing_steps(fitting.leads) for fitting in round_.fittings):
            return
        solder_side = _OTHER_SIDE[round_.side]
        if turn := self._turn_up(solder_side):
            self._latest_task.update(dict.fromkeys(round_.fittings, turn))
        self._fix(round_.fittings, solder_side)

    def _turn_up(self, side: Side) -> str | None:
        """The turn's id, if one is needed."""
        if self._process.fixture == "open" or side == self._face:
            return None
        self._face = side
        return self._add(self._numbered("turn"), self._process.turn, [], list(self._loose_ends), {"step": "turn"})

    def _batches(self, round_: Round) -> list[list[Group]]:
        """What is inserted, batch after batch. Within a batch the order is free."""
        kinds: dict[object, Group] = defaultdict(list)
        for fitting in sorted(round_.fittings, key=lambda each: (each.height_mm, each.pins, each.part.package)):
            kinds[fitting.height_mm, fitting.kind].append(fitting)
        batches: dict[float, list[Group]] = defaultdict(list)
        for number, kind in enumerate(kinds.values()):
            batch = number if self._process.insert_order == "value" else kind[0].height_mm
            batches[batch] += self._groups(kind, self._process.inserting_steps(kind[0].leads))
        return list(batches.values())

    def _insert(self, batch: list[Group], side: Side) -> None:
        after = list(self._loose_ends)
        for group in batch:
            last = after
            for name in self._process.inserting_steps(group[0].leads):
                last = [self._add_part_task(name, group, last, side)]
            # Linking each of many to each of many would take too many links. The first stands between them instead.
            if len(after) > 1:
                after = last

    def _fix(self, fittings: Sequence[Fitting], side: Side) -> None:
        """Solder and trim. Neighbours share a task if it is their next step."""
        steps_left = {fitting: list(self._process.fixing_steps(fitting.leads)) for fitting in fittings}
        while steps_left := {fitting: steps for fitting, steps in steps_left.items() if steps}:
            name = max(steps_left.values(), key=len)[0]
            ready = [fitting for fitting, steps in steps_left.items() if steps[0] == name]
            for group in self._groups(ready, [name], self._process.max_group_span_mm):
                after = list(dict.fromkeys(self._latest_task[fitting] for fitting in group))
                self._add_part_task(name, group, after, side)
            for fitting in ready:
                del steps_left[fitting][0]

    def _groups(self, fittings: Group, step_names: Sequence[str], max_span_mm: float = math.inf) -> list[Group]:
        if not self._grouped:
            return [[fitting] for fitting in fittings]
        steps = [self._process.steps[name] for name in step_names]
        return split_into_groups(fittings, steps, self._process.max_group_s, max_span_mm)

    def _add_part_task(self, name: str, group: Group, after: Sequence[str], worked_side: Side) -> str:
        task_id = self._numbered(name) if self._grouped else f"{group[0].part.reference}.{name}"
        keys = {
            "step": name,
            "face": self._face,
            "from_below": worked_side != self._face,
            "parts": [fitting.part.reference for fitting in group],
            "points": [place for fitting in group for place in fitting.places],
        }
        self._latest_task.update(dict.fromkeys(group, task_id))
        return self._add(task_id, self._process.steps[name], group, after, keys)

    def _add(self, task_id: str, step: ProcessStep, group: Group, after: Sequence[str], keys: TaskData) -> str:
        task = task_data(task_id, step, group, after, self._to_units)
        self.tasks.append(task | {key: value for key, value in keys.items() if value})
        for before in after:
            self._loose_ends.pop(before, None)
        self._loose_ends[task_id] = None
        return task_id

    def _numbered(self, name: str) -> str:
        self._numbers[name] += 1
        return f"{name}.{self._numbers[name]}"
