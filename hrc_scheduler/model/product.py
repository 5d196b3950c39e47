"""A product: the tasks of one kind of board, and the rules between them."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from typing import Annotated

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from hrc_scheduler.model.base import Amount, Id, Model, Time, Whole, require_unique_ids
from hrc_scheduler.model.errors import InputError, Place, unknown
from hrc_scheduler.model.neighbours import Neighbours
from hrc_scheduler.model.part import Pad, Part, Point, Side

MAX_TASKS = 20_000
_LISTED_IN_CYCLE = 20


class Link(Model):
    """A task that must end first. A bare id stands for a link without lags."""

    task: Id
    lag: Time = 0
    """The least time from that task's end to this one's start."""
    max_lag: Time | None = None
    """The most time from that task's end to this one's start; 0 is no-wait."""

    @model_validator(mode="before")
    @classmethod
    def _from_bare_id(cls, value: object) -> object:
        return {"task": value} if isinstance(value, str | int | float) else value

    @model_serializer(mode="wrap")
    def _to_bare_id(self, in_full: SerializerFunctionWrapHandler) -> object:
        return self.task if self.model_fields_set == {"task"} else in_full(self)

    @model_validator(mode="after")
    def _check_lags(self) -> "Link":
        if self.max_lag is not None and self.max_lag < self.lag:
            raise InputError(f"{self.max_lag} is below the lag of {self.lag}; raise it", place=("max_lag",))
        return self


class AnyGroup(Model):
    """At least `count` of these tasks must end `lag` or more before."""

    tasks: tuple[Id, ...]
    count: Whole = 1
    lag: Time = 0

    @model_validator(mode="after")
    def _check_count(self) -> "AnyGroup":
        if len(set(self.tasks)) < len(self.tasks):
            raise InputError("a task is listed twice; list each once", place=("tasks",))
        if self.count > len(self.tasks):
            raise InputError(f"asks for {self.count} of {len(self.tasks)} tasks; lower it", place=("count",))
        return self


class Task(Model):
    """One step of work on a board."""

    id: Id
    durations: dict[Id, Time] = Field(default_factory=dict)
    """Time by agent id or kind; an id wins. An agent with neither cannot do the task alone."""
    joint_duration: Time | None = None
    """The time that the station's worker and any one robot take if they do the task together instead."""
    after: tuple[Link, ...] = ()
    after_any: tuple[AnyGroup, ...] = ()
    position: Point | None = None
    """x and y in mm from the board's lower left corner, seen from the top."""
    points: tuple[Point, ...] = ()
    """More places that it touches, such as its pads."""
    side: Side = "top"
    face: Side | None = None
    """The face of the board that is up during the task."""
    from_below: bool = False
    """The tool works on the face that is down, in a fixture that is open on both sides."""
    parts: tuple[Id, ...] = ()
    """The references of the parts that it works on."""
    step: Id | None = None
    """The step of the process that it belongs to, such as `place`, `solder` or `turn`."""
    tool: Id | None = None
    skill: Id | None = None
    """What a worker must be trained for to do it, alone or jointly. A robot needs only a duration."""
    rest: dict[Id, Time] = Field(default_factory=dict)
    """The pause after this task, keyed as `durations`."""
    strenuous: bool = False
    buffer: Annotated[int, Field(ge=-1, le=1)] = 0
    """1 puts a part in the station's buffer at the start; -1 takes one out."""
    text: str = ""
    """What the worker reads. Without it, the words come from the id."""

    @property
    def places(self) -> tuple[Point, ...]:
        """Everywhere that the safety distance counts from."""
        return self.points if self.position is None else (self.position, *self.points)

    @property
    def timing(self) -> Hashable:
        """Equal for tasks that have the same modes."""
        return self.joint_duration, self.skill, *self.durations.items()

    @property
    def predecessors(self) -> list[str]:
        """Every task that this one may have to wait for."""
        return [link.task for link in self.after] + [name for group in self.after_any for name in group.tasks]


class Product(Model):
    """One kind of board."""

    id: Id
    tasks: Annotated[tuple[Task, ...], Field(min_length=1, max_length=MAX_TASKS)]
    apart: tuple[tuple[Id, Id], ...] = ()
    """Pairs of tasks that never overlap."""
    together: tuple[tuple[Id, Id], ...] = ()
    """Pairs of tasks that start at the same time."""
    size_mm: tuple[Amount, Amount] | None = None
    """The board's width and height, for drawings and for turning it."""
    outline: tuple[tuple[Point, ...], ...] = ()
    """The board's edges and cut-outs, as lines through points."""
    holes: tuple[Pad, ...] = ()
    """Holes that belong to none of `parts`, such as mounting holes."""
    parts: tuple[Part, ...] = ()

    @cached_property
    def revision(self) -> str:
        """Differs between any two products that differ."""
        data = json.dumps(self.model_dump(mode="json", exclude_defaults=True), sort_keys=True)
        return hashlib.sha256(data.encode()).hexdigest()[:12]

    @cached_property
    def part_by_reference(self) -> Mapping[str, Part]:
        return {part.reference: part for part in self.parts}

    @cached_property
    def task_by_id(self) -> Mapping[str, Task]:
        return {task.id: task for task in self.tasks}

    @cached_property
    def skills(self) -> frozenset[str]:
        """All that its tasks need."""
        return frozenset(task.skill for task in self.tasks if task.skill)

    @cached_property
    def partners(self) -> Mapping[str, tuple[str, ...]]:
        """For each task, all the tasks that start with it, itself included. Chains of pairs form one group."""
        groups: dict[str, tuple[str, ...]] = {task.id: (task.id,) for task in self.tasks}
        for first, second in self.together:
            merged = tuple(dict.fromkeys(groups[first] + groups[second]))
            groups.update(dict.fromkeys(merged, merged))
        return groups

    @cached_property
    def max_lag_links(self) -> tuple[tuple[str, Link], ...]:
        """Every link with a `max_lag`, beside the task that it binds."""
        return tuple((task.id, link) for task in self.tasks for link in task.after if link.max_lag is not None)

    @cached_property
    def in_order(self) -> tuple[Task, ...]:
        """The tasks in an order that `after` and `after_any` allow. A cycle's tasks are missing from it."""
        followers = defaultdict(list)
        for task in self.tasks:
            for name in dict.fromkeys(task.predecessors):
                followers[name].append(task)
        # Striking links off keeps the cost linear for a task that waits for all the others.
        open_links = {task.id: {link.task for link in task.after} for task in self.tasks}
        placed: dict[str, Task] = {}
        candidates = list(self.tasks)
        for task in candidates:
            if task.id not in placed and not open_links[task.id] and not _missing_predecessors(task, placed):
                placed[task.id] = task
                candidates += followers[task.id]
                for follower in followers[task.id]:
                    open_links[follower.id].discard(task.id)
        return tuple(placed.values())

    @cached_property
    def number_of(self) -> Mapping[str, int]:
        """Each task's place in `in_order`."""
        return {task.id: number for number, task in enumerate(self.in_order)}

    def neighbours(self, min_distance_mm: float) -> Neighbours:
        """Which tasks never overlap, by `number_of`: those listed, and those closer than the safety distance."""
        apart, together = (
            [(self.number_of[first], self.number_of[second]) for first, second in pairs]
            for pairs in (self.apart, self.together)
        )
        return Neighbours([task.places for task in self.in_order], min_distance_mm, apart, together)

    def apart_pairs(self, min_distance_mm: float) -> list[tuple[str, str]]:
        """All pairs of `neighbours`, by id. For small products only: a crowded board has millions."""
        neighbours, ids = self.neighbours(min_distance_mm), list(self.number_of)
        pairs = ((ids[one], ids[other]) for one in range(len(ids)) for other in neighbours.row(one).nonzero()[0])
        return sorted((first, second) for first, second in pairs if first < second)

    @model_validator(mode="after")
    def _check_tasks(self) -> "Product":
        require_unique_ids("tasks", (task.id for task in self.tasks))
        for name, place in self._references():
            if name not in self.task_by_id:
                raise unknown("task", name, self.task_by_id, place)
        for key in ("apart", "together"):
            for index, (first, second) in enumerate(getattr(self, key)):
                if first == second:
                    raise InputError(f"pairs {first!r} with itself; name two tasks", place=(key, index))
        if len(self.in_order) < len(self.tasks):
            raise self._cycle_error()
        require_unique_ids("parts", (part.reference for part in self.parts), field="reference")
        if len({task.face for task in self.tasks} - {None}) > 1:
            self._require_ordered_faces()
        return self

    def _require_ordered_faces(self) -> None:
        """Only one face is up at a time. Sets of tasks are bit masks here, by their place in `in_order`."""
        earlier_with_face = {"top": 0, "bottom": 0}
        itself_and_ancestors: dict[str, int] = {}
        for number, task in enumerate(self.in_order):
            itself, ancestors = 1 << number, 0
            for link in task.after:
                ancestors |= itself_and_ancestors[link.task]
            itself_and_ancestors[task.id] = itself | ancestors
            if task.face is None:
                continue
            earlier_with_face[task.face] |= itself
            if unordered := earlier_with_face["top" if task.face == "bottom" else "bottom"] & ~ancestors:
                other = self.in_order[unordered.bit_length() - 1]
                raise InputError(
                    f"{task.id!r} needs the {task.face} face up and {other.id!r} the {other.face}, and they could "
                    "overlap; make one follow the other through `after`, with a task that turns the board between",
                    place=("tasks", list(self.task_by_id).index(task.id), "face"),
                )

    def _references(self) -> Iterator[tuple[str, Place]]:
        for index, task in enumerate(self.tasks):
            for number, link in enumerate(task.after):
                yield link.task, ("tasks", index, "after", number)
            for number, group in enumerate(task.after_any):
                for member, name in enumerate(group.tasks):
                    yield name, ("tasks", index, "after_any", number, "tasks", member)
        for key in ("apart", "together"):
            for index, pair in enumerate(getattr(self, key)):
                for member, name in enumerate(pair):
                    yield name, (key, index, member)

    def _cycle_error(self) -> InputError:
        placed = {task.id: task for task in self.in_order}
        name = next(task.id for task in self.tasks if task.id not in placed)
        trail: dict[str, int] = {}
        while name not in trail:
            trail[name] = len(trail)
            name = _missing_predecessors(self.task_by_id[name], placed)[0]
        members = list(trail)[trail[name] :]
        cycle = " after ".join([*members[:_LISTED_IN_CYCLE], *["..."] * (len(members) > _LISTED_IN_CYCLE), name])
        place = ("tasks", list(self.task_by_id).index(name))
        return InputError(f"these tasks wait for each other in a cycle: {cycle}; remove one of the links", place=place)


def _missing_predecessors(task: Task, placed: Mapping[str, Task]) -> list[str]:
    missing = [link.task for link in task.after if link.task not in placed]
    for group in task.after_any:
        absent = [name for name in group.tasks if name not in placed]
        if len(group.tasks) - len(absent) < group.count:
            missing += absent
    return missing
