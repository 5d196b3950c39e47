"""What a simulated cobot makes of a goal."""

from typing import NamedTuple

from hrc_scheduler.execution.events import GoalOutcome
from hrc_scheduler.simulation.faults import Fault, FaultInjector

OVERRUN_FACTOR = 4.0


class Script(NamedTuple):
    duration_s: float
    done: bool = True
    """What really becomes of the task."""
    outcome: GoalOutcome | None = GoalOutcome.DONE
    """What the cobot says; None if it falls silent."""
    restarts: bool = False
    """It then forgets all its goals."""


def script_for(duration_s: float, injector: FaultInjector) -> Script:
    part_way = duration_s * injector.random.uniform(0.1, 0.9)
    got_done = injector.random.random() < 0.5
    until_lost = duration_s if got_done else part_way
    mishaps = {
        Fault.REJECT: Script(0, False, GoalOutcome.REJECTED),
        Fault.ABORT: Script(part_way, False, GoalOutcome.NOT_DONE),
        Fault.INTERRUPT: Script(until_lost, got_done, GoalOutcome.UNKNOWN),
        Fault.OVERRUN: Script(duration_s * OVERRUN_FACTOR),
        Fault.SILENCE: Script(until_lost, got_done, None),
        Fault.RESTART: Script(until_lost, got_done, None, restarts=True),
    }
    return next((script for fault, script in mishaps.items() if injector.strikes(fault)), Script(duration_s))
