"""The process file, which turns parts into tasks."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, model_validator

from hrc_scheduler.formats.document import load_model
from hrc_scheduler.formats.importing.footprints import infer_leads
from hrc_scheduler.formats.importing.parts import SourcePart
from hrc_scheduler.formats.importing.rounding import Rounding
from hrc_scheduler.model.base import Amount, Id, Model, Whole
from hrc_scheduler.model.errors import InputError, unknown
from hrc_scheduler.resources import config_path

_LONGEST_VALUE = 40

StepNames = Annotated[tuple[Id, ...], Field(min_length=1)]


class StepTime(Model):
    """How long one kind of agent takes for a step."""

    seconds: Amount = 0
    per_pin: Amount = 0
    max_pins: Whole | None = None


class ProcessStep(Model):
    text: str = ""
    tool: Id | None = None
    wait: Amount = 0
    human: StepTime | None = None
    robot: StepTime | None = None

    def durations(self, pins: int, rounding: Rounding) -> dict[str, int]:
        return {
            kind: rounding.units(pace.seconds + pace.per_pin * pins)
            for kind, pace in (("human", self.human), ("robot", self.robot))
            if pace and (pace.max_pins is None or pins <= pace.max_pins)
        }


class Routes(Model):
    """The steps for each kind of lead."""

    axial: StepNames
    radial: StepNames
    rigid: StepNames


class Process(Model):
    load: ProcessStep
    unload: ProcessStep
    steps: dict[Id, ProcessStep]
    leads: Routes
    unknown_pins: Annotated[Whole, Field(ge=1)] = 8

    @model_validator(mode="after")
    def _check_routes(self) -> "Process":
        for kind, names in self.leads:
            for index, name in enumerate(names):
                if name not in self.steps:
                    raise unknown("step", name, self.steps, ("leads", kind, index))
                if name in names[:index]:
                    raise InputError("this step is listed twice; list it once", place=("leads", kind, index))
        return self

    def tasks(self, parts: Sequence[SourcePart], rounding: Rounding) -> list[dict[str, Any]]:
        """Load the board, fit the parts in any order, and unload it."""
        chains = [list(self._chain(part, rounding)) for part in parts]
        load = _task("load", self.load, 0, [], rounding)
        unload = _task("unload", self.unload, 0, [chain[-1]["id"] for chain in chains], rounding)
        return [load, *(task for chain in chains for task in chain), unload]

    def _chain(self, part: SourcePart, rounding: Rounding) -> Iterator[dict[str, Any]]:
        pins, before = part.pins or self.unknown_pins, "load"
        for name in getattr(self.leads, infer_leads(part, pins)):
            task = _task(f"{part.reference}.{name}", self.steps[name], pins, [before], rounding)
            if part.position:
                task["position"] = [round(length, 3) + 0.0 for length in part.position]
            if part.side == "bottom":
                task["side"] = "bottom"
            if text := task.pop("text", ""):
                task["text"] = text.replace("{pins}", str(pins)).replace("{part}", _in_words(part))
            yield task
            before = task["id"]


def load_process(path: Path | None) -> Process:
    return load_model(path or config_path("process.yaml"), Process)


def _task(name: str, step: ProcessStep, pins: int, after: list[str], rounding: Rounding) -> dict[str, Any]:
    durations, lag = step.durations(pins, rounding), rounding.units(step.wait)
    if not durations:
        raise InputError(f"nobody can do {name!r} with {pins} pins; in the process file, give its step a human's time")
    links = [{"task": before, "lag": lag} if lag else before for before in after]
    task = {"id": name, "durations": durations, "after": links, "tool": step.tool, "text": step.text}
    return {key: value for key, value in task.items() if value}


def _in_words(part: SourcePart) -> str:
    value = part.value if len(part.value) <= _LONGEST_VALUE else f"{part.value[:_LONGEST_VALUE].rstrip()}..."
    details = [text for text in (value, "bottom side" if part.side == "bottom" else "") if text]
    return f"{part.reference} ({', '.join(details)})" if details else part.reference
