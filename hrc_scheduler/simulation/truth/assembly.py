"""What a product's tasks do to a real board: which load, turn and unload it, and what each does to which part."""

from collections import defaultdict
from typing import NamedTuple

from hrc_scheduler.model.product import Product, Task

TURN_STEP = "turn"


class Operation(NamedTuple):
    """What one task does to one of its parts. A task that names no parts is one operation, with no part."""

    task: str
    part: str = ""

    def __str__(self) -> str:
        return f"{self.task} of {self.part}" if self.part else self.task


class Assembly:
    def __init__(self, product: Product) -> None:
        self.product = product
        self._bit = {task.id: 1 << number for number, task in enumerate(product.in_order)}
        self._ancestors = self._ancestor_masks()
        self.operations = [operation for task in product.in_order for operation in self.operations_of(task)]
        self.loading = next((task.id for task in product.in_order[:1] if self._precedes_all(task)), None)
        """The task that all others follow, if there is one. It puts the board into the fixture."""
        self.unloading = next((task.id for task in product.in_order[-1:] if self._follows_all(task)), None)
        """The task that follows all others, if there is one. It takes the board out."""
        self.turns = {task.id: self._face_after(task) for task in product.tasks if task.step == TURN_STEP}
        """With the face that each puts up."""
        self.first_face = next((task.face for task in product.in_order if task.face), "top")
        self.step_before = self._steps_before()
        """The operation that each needs on its own part: a part is soldered only if it has been inserted."""
        self.steps_after: dict[Operation, list[Operation]] = defaultdict(list)
        for later, earlier in self.step_before.items():
            self.steps_after[earlier].append(later)

    def operations_of(self, task: Task, parts: tuple[str, ...] | None = None) -> list[Operation]:
        """For these of its parts; by default for all."""
        if not task.parts:
            return [Operation(task.id)]
        return [Operation(task.id, part) for part in (task.parts if parts is None else parts)]

    def moves_board(self, task: str) -> bool:
        return task in (self.loading, self.unloading) or task in self.turns

    def affected_by(self, task: str, part: str = "") -> list[Operation]:
        """What a rework of the task, or of one of its parts, may have done again. Other parts are not among it."""
        parts = {part} if part else set(self.product.task_by_id[task].parts)
        # A part whose leads are cut cannot be used again, so a new one goes through every step.
        redone = {*self.product.partners[task], *(step.task for step in self.operations if step.part in parts)}
        if not self.product.task_by_id[task].parts:
            # Here the part, if there is one, is named by ids such as `R1.place`.
            redone.update(other for other in self.product.task_by_id if other.rpartition(".")[0] in parts)
            parts = set()
        for other in self.product.in_order:
            if not redone.isdisjoint(other.predecessors):
                redone.update(self.product.partners[other.id])
        return [
            operation
            for operation in self.operations
            if operation.task in redone and (not parts or not operation.part or operation.part in parts)
        ]

    def _follows(self, later: str, earlier: str) -> bool:
        return bool(self._ancestors[later] & self._bit[earlier])

    def _ancestor_masks(self) -> dict[str, int]:
        """Each task's ancestors by `after`, as a bit mask."""
        masks: dict[str, int] = {}
        for task in self.product.in_order:
            masks[task.id] = 0
            for link in task.after:
                masks[task.id] |= masks[link.task] | self._bit[link.task]
        return masks

    def _precedes_all(self, task: Task) -> bool:
        return all(other is task or other.predecessors for other in self.product.tasks)

    def _follows_all(self, task: Task) -> bool:
        return self._ancestors[task.id].bit_count() == len(self.product.tasks) - 1

    def _face_after(self, turn: Task) -> str | None:
        return next(
            (task.face for task in self.product.in_order if task.face and self._follows(task.id, turn.id)), None
        )

    def _steps_before(self) -> dict[Operation, Operation]:
        """Tasks that name no parts are taken to work on the same part if they have the same position."""
        steps_of_part: dict[object, list[Operation]] = defaultdict(list)
        before = {}
        for operation in self.operations:
            if part := operation.part or self.product.task_by_id[operation.task].position:
                earlier = (step for step in reversed(steps_of_part[part]) if self._follows(operation.task, step.task))
                if step := next(earlier, None):
                    before[operation] = step
                steps_of_part[part].append(operation)
        return before
