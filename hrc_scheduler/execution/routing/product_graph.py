"""What a product's tasks mean for the board itself: which parts they touch, which face is up, and when it leaves."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from hrc_scheduler.model.part import Side
from hrc_scheduler.model.product import Product, Task
from hrc_scheduler.model.wording import PICKING_STEPS


class FaceChange(NamedTuple):
    before: Side
    after: Side


def step_of(task: Task) -> str:
    """By its key, else by an id such as `load`, `turn.1` or `R1.place`."""
    head, _, tail = task.id.rpartition(".")
    return task.step or (head if tail.isdecimal() else tail)


class ProductGraph:
    def __init__(self, product: Product) -> None:
        self.product = product
        self.names_parts = any(task.parts for task in product.tasks)
        """If not, its links are all that is known of what depends on what."""

    def parts(self, task: str) -> tuple[str, ...]:
        """In a product that names no parts, an id such as `R1.place` does."""
        if self.names_parts:
            return self.product.task_by_id[task].parts
        reference, _, step = task.rpartition(".")
        return (reference,) if reference and not step.isdecimal() else ()

    def step(self, task: str) -> str:
        return step_of(self.product.task_by_id[task])

    @cached_property
    def tasks_of_part(self) -> Mapping[str, list[str]]:
        """Each part's tasks, in order."""
        tasks: dict[str, list[str]] = {}
        for task in self.product.in_order:
            for part in self.parts(task.id):
                tasks.setdefault(part, []).append(task.id)
        return tasks

    @cached_property
    def fitting_task(self) -> Mapping[str, str]:
        """For each part, the task after which it is on the board: its `place`, else its last."""
        return {
            part: next((task for task in tasks if self.step(task) == "place"), tasks[-1])
            for part, tasks in self.tasks_of_part.items()
        }

    def installed_by(self, task: str, parts: Iterable[str]) -> list[str]:
        """Those of the parts that the task puts on the board."""
        return [part for part in parts if self.fitting_task[part] == task]

    def takes_from_bins(self, task: str) -> bool:
        return self.step(task) in PICKING_STEPS or bool(self.installed_by(task, self.parts(task)))

    @cached_property
    def face_changes(self) -> Mapping[str, FaceChange]:
        """The tasks without a face that lie between work on one face and work on the other."""
        before, after = self._faces_before, self._faces_after
        return {
            task.id: FaceChange(before[task.id], after[task.id])
            for task in self.product.tasks
            if task.id in before and task.id in after and before[task.id] != after[task.id]
        }

    def is_turn(self, task: str) -> bool:
        """All that it does is to turn the board. Another task between two faces may or may not turn it."""
        return task in self.face_changes and self.step(task) == "turn"

    def face_needed(self, task: str) -> Side | None:
        """The face that must be up when the task starts."""
        if task in self.face_changes and not self.is_turn(task):
            return self.face_changes[task].before
        return self.product.task_by_id[task].face

    def face_for(self, task: str) -> Side:
        """The face to put up for the task, even if it needs none."""
        return self.face_needed(task) or self._faces_after.get(task) or self._faces_before.get(task, "top")

    @cached_property
    def closing_tasks(self) -> frozenset[str]:
        """The tasks during which the board may leave its fixture."""
        tasks = self.product.tasks
        followed = {name for task in tasks for name in task.predecessors}
        last = [task for task in tasks if task.id not in followed]
        at_a_place = {task.id for task in tasks if task.places or task.parts}
        # Whatever leads up to work at a place needs the board in its fixture.
        needs_fixture = set(at_a_place or followed)
        for task in reversed(self.product.in_order):
            if task.id in needs_fixture:
                needs_fixture.update(task.predecessors)
        closing = {task.id for task in tasks if task.id not in needs_fixture or step_of(task) == "unload"}
        return frozenset(closing | {last[0].id} if len(last) == 1 else closing)

    @cached_property
    def _faces_before(self) -> Mapping[str, Side]:
        earlier = {task.id: [link.task for link in task.after] for task in self.product.tasks}
        return _nearest_faces(self.product.in_order, earlier)

    @cached_property
    def _faces_after(self) -> Mapping[str, Side]:
        later: dict[str, list[str]] = {task.id: [] for task in self.product.tasks}
        for task in self.product.tasks:
            for link in task.after:
                later[link.task].append(task.id)
        return _nearest_faces(reversed(self.product.in_order), later)


def _nearest_faces(order: Iterable[Task], neighbours: Mapping[str, list[str]]) -> dict[str, Side]:
    """Each task's own face, else that of the last task with a face from which `neighbours` lead to it."""
    nearest: dict[str, tuple[int, Side]] = {}
    for number, task in enumerate(order):
        if task.face is not None:
            nearest[task.id] = (number, task.face)
        elif candidates := [nearest[name] for name in neighbours[task.id] if name in nearest]:
            nearest[task.id] = max(candidates)
    return {task: face for task, (_, face) in nearest.items()}
