"""One task, as it stands in a product file."""

from collections.abc import Callable, Sequence
from typing import Any

from hrc_scheduler.formats.process.file import ProcessStep
from hrc_scheduler.formats.process.fitting import Fitting
from hrc_scheduler.model.errors import InputError

TaskData = dict[str, Any]
ToUnits = Callable[[float], int]
"""Rounds seconds to the cell's time units."""

_LONGEST_VALUE = 40


def task_data(
    task_id: str, step: ProcessStep, fittings: Sequence[Fitting], after: Sequence[str], to_units: ToUnits
) -> TaskData:
    """A task with no fittings works on the whole board."""
    pin_counts = [fitting.pins for fitting in fittings] or [0]
    durations = {kind: to_units(seconds) for kind, seconds in step.seconds(pin_counts).items()}
    if not durations:
        raise InputError(
            f"nobody can do {task_id!r} with {max(pin_counts)} pins; in the process file, give its step a human's time"
        )
    lag = to_units(step.wait)
    first = fittings[0].part if fittings else None
    task = {
        "id": task_id,
        "durations": durations,
        "after": [{"task": before, "lag": lag} if lag else before for before in after],
        "tool": step.tool,
        "skill": step.skill,
        "position": first and first.position,
        "side": first and first.side == "bottom" and "bottom",
        "text": _filled_in(step.text, fittings) if fittings else step.text,
    }
    return {key: value for key, value in task.items() if value}


def _filled_in(text: str, fittings: Sequence[Fitting]) -> str:
    pins = sum(fitting.pins for fitting in fittings)
    return text.replace("{pins}", str(pins)).replace("{part}", _in_words(fittings))


def _in_words(fittings: Sequence[Fitting]) -> str:
    """One part with its value, several of one kind by their count and value, and any others by reference."""
    first, references = fittings[0].part, ", ".join(fitting.part.reference for fitting in fittings)
    value = first.value if len(first.value) <= _LONGEST_VALUE else f"{first.value[:_LONGEST_VALUE].rstrip()}..."
    if len(fittings) > 1:
        are_alike = value and all(fitting.kind == fittings[0].kind for fitting in fittings)
        return f"{len(fittings)} × {value} ({references})" if are_alike else references
    details = [text for text in (value, "bottom side" if first.side == "bottom" else "") if text]
    return f"{references} ({', '.join(details)})" if details else references
