"""What `reach` finds out about a robot."""

from dataclasses import dataclass, field
from typing import NamedTuple

from hrc_scheduler.motion.robot import Robot


class TaskKey(NamedTuple):
    product: str
    task: str


class Outcome(NamedTuple):
    """One task at one station."""

    seconds: float = 0
    is_whole_task: bool = False
    """Otherwise the files do not say how long the work takes, and `seconds` is only the least that it can take."""
    out_of_reach: str = ""
    """Why the arm cannot get to the task's places."""
    unequipped: str = ""
    """Why it cannot do the task there although it gets there: a tool or a feeder is missing or blocked."""


@dataclass
class Survey:
    """What one robot can do."""

    robot: Robot
    outcomes: dict[str, dict[TaskKey, Outcome]] = field(default_factory=dict)
    """By station."""
    unreachable: dict[str, str] = field(default_factory=dict)
    """The stations at which the arm does not get to every place, each with a reason."""
    switch_s: dict[tuple[str, str], float] = field(default_factory=dict)
    """Between the robot's own stations."""
    tool_change_s: dict[tuple[str, str], float] = field(default_factory=dict)
    """At the slowest of its own stations."""
    blocked: list[str] = field(default_factory=list)
    """Why some switches or tool changes are not possible."""
