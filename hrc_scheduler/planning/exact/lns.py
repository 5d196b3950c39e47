"""Improve a plan with CP-SAT, one window of operations at a time."""

from random import Random

from hrc_scheduler.planning import exact
from hrc_scheduler.planning.budget import Deadline
from hrc_scheduler.planning.incumbent import Incumbent
from hrc_scheduler.planning.instance import Instance, Plan

WINDOW_OPERATIONS = 24
WINDOW_S = 0.4


def improve_windows(best: Incumbent, rng: Random, deadline: Deadline) -> None:
    """Go from the plan's end to its start, with windows that overlap by half."""
    for stop in range(len(best.instance.operations), 0, -WINDOW_OPERATIONS // 2):
        if best.plan is None or best.proved or not deadline.left:
            break
        window_clock = deadline.at_most(WINDOW_S)
        best.offer(_replan(best.instance, best.plan, max(0, stop - WINDOW_OPERATIONS), stop, rng, window_clock))


def _replan(instance: Instance, plan: Plan, first: int, stop: int, rng: Random, deadline: Deadline) -> Plan | None:
    """What starts before the window is cut off. What starts after it stays as it is, but may move up as one."""
    starts = sorted(placement.start for placement in plan.placements)
    runs, stations = list(map(instance.run_of, plan.placements)), {**instance.snapshot.stations, **plan.stations}
    snapshot = instance.snapshot.cut_off(instance.problem, runs, stations, starts[first])
    rest = Instance(instance.problem, snapshot)
    if not rest.operations:
        return None
    hint = rest.plan_of(runs, stations)
    rigid = [placement for placement in hint.placements if placement.start > starts[stop - 1]]
    found = exact.optimise(rest, deadline, rng.getrandbits(31), hint, rigid=rigid).plan
    return found and instance.plan_of(
        [*snapshot.runs, *map(rest.run_of, found.placements)], {**stations, **found.stations}
    )
