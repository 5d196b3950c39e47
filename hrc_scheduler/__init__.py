"""Plans and runs a human-robot assembly cell. The names below are the whole Python API: see docs/api.md."""

from importlib import import_module
from typing import TYPE_CHECKING

from hrc_scheduler import _generated  # noqa: F401

if TYPE_CHECKING:
    from hrc_scheduler.formats import load_problem, load_schedule
    from hrc_scheduler.model.checker import Violation, check
    from hrc_scheduler.model.errors import InputError, NoScheduleError
    from hrc_scheduler.model.problem import Problem
    from hrc_scheduler.model.schedule import Run, Schedule
    from hrc_scheduler.model.snapshot import Snapshot
    from hrc_scheduler.planning import Budget, solve
    from hrc_scheduler.simulation import simulate

# Loaded on first use, so that a node or a command pays only for what it needs.
_HOMES = {
    "Budget": "planning",
    "InputError": "model.errors",
    "NoScheduleError": "model.errors",
    "Problem": "model.problem",
    "Run": "model.schedule",
    "Schedule": "model.schedule",
    "Snapshot": "model.snapshot",
    "Violation": "model.checker",
    "check": "model.checker",
    "load_problem": "formats",
    "load_schedule": "formats",
    "simulate": "simulation",
    "solve": "planning",
}

__all__ = [
    "Budget",
    "InputError",
    "NoScheduleError",
    "Problem",
    "Run",
    "Schedule",
    "Snapshot",
    "Violation",
    "check",
    "load_problem",
    "load_schedule",
    "simulate",
    "solve",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
