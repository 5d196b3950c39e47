"""The process file: steps and their times, rounds, groups, families of packages, and bins."""

from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from hrc_scheduler.formats.document import Document
from hrc_scheduler.formats.process.families import Family
from hrc_scheduler.model.base import Amount, Id, Model, Whole
from hrc_scheduler.model.errors import InputError, unknown
from hrc_scheduler.model.part import Part
from hrc_scheduler.resources import config_path

Leads = Literal["axial", "radial", "rigid"]
StepNames = Annotated[tuple[Id, ...], Field(min_length=1)]

_WHOLE_BOARD_STEPS = ("load", "turn", "unload")
_NEEDED_IN_VERSION_1 = ("load", "unload", "steps", "leads")
_KEYS_OF_VERSION_1 = (*_NEEDED_IN_VERSION_1, "unknown_pins", "version")
_MAX_FAMILIES = 1_000


class StepTime(Model):
    """How long one kind of agent takes for a step on one part."""

    seconds: Amount = 0
    per_pin: Amount = 0
    max_pins: Whole | None = None


class ProcessStep(Model):
    text: str = ""
    tool: Id | None = None
    skill: Id | None = None
    wait: Amount = 0
    human: StepTime | None = None
    robot: StepTime | None = None

    def seconds(self, pin_counts: Sequence[int]) -> dict[str, float]:
        """The time for some parts, by kind of agent. A kind that cannot do one of them cannot do the lot."""
        return {
            kind: sum(pace.seconds + pace.per_pin * pins for pins in pin_counts)
            for kind, pace in (("human", self.human), ("robot", self.robot))
            if pace and (pace.max_pins is None or max(pin_counts) <= pace.max_pins)
        }


class Routes(Model):
    """The steps for each kind of lead."""

    axial: StepNames
    radial: StepNames
    rigid: StepNames


class Bin(Model):
    """Where the parts of one value are kept."""

    bin: Id
    value: Id
    package: str = ""
    """Only for parts whose package's name holds this."""


class Process(Model):
    """config/process.yaml explains each key."""

    version: Literal[1, 2]
    load: ProcessStep
    turn: ProcessStep
    unload: ProcessStep
    steps: dict[Id, ProcessStep]
    leads: Routes
    insert_step: Id
    unknown_pins: Annotated[Whole, Field(ge=1)]
    fixture: Literal["turning", "open"]
    max_rounds: Annotated[Whole, Field(ge=1)]
    round_heights_mm: Annotated[tuple[Amount, ...], Field(max_length=100)]
    join_within_mm: Amount
    insert_order: Literal["value", "height"]
    max_group_s: Amount
    max_group_span_mm: Amount
    families: Annotated[tuple[Family, ...], Field(max_length=_MAX_FAMILIES)]
    bins: tuple[Bin, ...]

    @property
    def has_rounds(self) -> bool:
        return self.version > 1

    def route(self, leads: Leads) -> tuple[str, ...]:
        route: tuple[str, ...] = getattr(self.leads, leads)
        return route

    def inserting_steps(self, leads: Leads) -> tuple[str, ...]:
        """Those that are done with the part's side up."""
        route = self.route(leads)
        return route[: route.index(self.insert_step) + 1]

    def fixing_steps(self, leads: Leads) -> tuple[str, ...]:
        """Those that are done from the other side."""
        return self.route(leads)[len(self.inserting_steps(leads)) :]

    def bin_of(self, part: Part) -> str:
        rows = self._bins_by_value.get(_plain_value(part.value), [])
        return next((row.bin for row in rows if row.package.lower() in part.package.lower()), "")

    @cached_property
    def _bins_by_value(self) -> Mapping[str, list[Bin]]:
        table: dict[str, list[Bin]] = {}
        for row in self.bins:
            table.setdefault(_plain_value(row.value), []).append(row)
        return table

    @model_validator(mode="after")
    def _check_routes(self) -> "Process":
        for kind, names in self.leads:
            for index, name in enumerate(names):
                if name not in self.steps:
                    raise unknown("step", name, self.steps, ("leads", kind, index))
                if name in names[:index]:
                    raise InputError("this step is listed twice; list it once", place=("leads", kind, index))
                if self.has_rounds and name in _WHOLE_BOARD_STEPS:
                    raise InputError(f"{name!r} names a task of the whole board; rename it", place=("steps", name))
            if self.has_rounds and self.insert_step not in names:
                raise InputError(
                    f"lacks {self.insert_step!r}, the step that inserts a part; add it, or write `version: 2` and "
                    "name your own step as `insert_step`",
                    place=("leads", kind),
                )
        return self


def load_process(path: Path | None, *, needs_rounds: bool = False) -> Process:
    """A key that the file leaves out comes from config/process.yaml, and so do further families.

    `needs_rounds` reads a file of version 1 as if it were of version 2.
    """
    defaults = _shipped()
    if path is None:
        return defaults.validated(Process)
    own = Document.read(path, Process)
    version = own.data.get("version", 1)
    if version == 1:
        _require_version_1(own)
    data: dict[str, Any] = defaults.data | own.data | {"version": 2 if needs_rounds and version == 1 else version}
    if isinstance(own.data.get("families"), list):
        data["families"] = [*own.data["families"], *defaults.data["families"]]
    return Document(path, own.text, data).validated(Process)


def _plain_value(value: str) -> str:
    """10K is 10k, but 1M is not 1m."""
    return "".join(letter if letter == "M" else letter.lower() for letter in value if not letter.isspace())


@cache
def _shipped() -> Document:
    return Document.read(config_path("process.yaml"), Process)


def _require_version_1(document: Document) -> None:
    for key in document.data:
        if key not in _KEYS_OF_VERSION_1:
            raise document.error("this key belongs to version 2; add the line `version: 2`", (key,))
    for key in _NEEDED_IN_VERSION_1:
        if key not in document.data:
            raise document.error("this key is missing; add it, or add `version: 2` to take the default", (key,))
