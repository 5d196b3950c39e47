"""Improve a plan with CP-SAT, one window of jobs at a time."""

from random import Random

from hrc_scheduler.planning import exact
from hrc_scheduler.planning.budget import Clock
from hrc_scheduler.planning.incumbent import Incumbent
from hrc_scheduler.planning.instance import Backlog, Plan

WINDOW_JOBS = 24
WINDOW_S = 0.4


def improve_windows(best: Incumbent, chance: Random, clock: Clock) -> None:
    """Go from the plan's end to its start, with windows that overlap by half."""
    for stop in range(len(best.backlog.jobs), 0, -WINDOW_JOBS // 2):
        if best.plan is None or best.proved or not clock.left:
            break
        window_clock = clock.at_most(WINDOW_S)
        best.offer(_replan(best.backlog, best.plan, max(0, stop - WINDOW_JOBS), stop, chance, window_clock))


def _replan(backlog: Backlog, plan: Plan, first: int, stop: int, chance: Random, clock: Clock) -> Plan | None:
    """What starts before the window is cut off. What starts after it stays as it is, but may move up as one."""
    starts = sorted(placement.start for placement in plan.placements)
    runs, stations = list(map(backlog.run_of, plan.placements)), {**backlog.snapshot.stations, **plan.stations}
    snapshot = backlog.snapshot.cut_off(backlog.problem, runs, stations, starts[first])
    rest = Backlog(backlog.problem, snapshot)
    if not rest.jobs:
        return None
    hint = rest.plan_of(runs, stations)
    rigid = [placement for placement in hint.placements if placement.start > starts[stop - 1]]
    found = exact.optimise(rest, clock, chance.getrandbits(31), hint, rigid=rigid).plan
    return found and backlog.plan_of(
        [*snapshot.runs, *map(rest.run_of, found.placements)], {**stations, **found.stations}
    )
