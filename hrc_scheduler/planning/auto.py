"""The default planner: shares the time between the local search and CP-SAT."""

import sys
from contextlib import suppress
from random import Random

from hrc_scheduler.planning.backlog import NEVER, OpenBoard, Plan
from hrc_scheduler.planning.bounds import bound_of
from hrc_scheduler.planning.budget import Clock, OverBudgetError
from hrc_scheduler.planning.heuristic import plan_by_priority
from hrc_scheduler.planning.incumbent import Incumbent
from hrc_scheduler.planning.relaxation import Relaxation
from hrc_scheduler.planning.rolling import Roll
from hrc_scheduler.planning.search import loading
from hrc_scheduler.planning.search.tuning import P

PROVABLE_JOBS = 40
PROVABLE_JOBS_ON_ONE_BOARD = 130
ROLLING_JOBS = 4000
"""Longer orders roll forward in windows of half this size."""
SWEEP_S = 1e-6
"""About what one sweep takes, for each job and agent."""
CPSAT_IMPORT_S = 0.6


def improve(best: Incumbent, relaxation: Relaxation, chance: Random, clock: Clock, loyal: bool) -> None:
    """`loyal` says that the incumbent stems from an earlier plan, which people may know."""
    if clock.repeatable or loading.is_compiled():
        loading.load_kernel()
    else:
        _make_do(best, chance, clock)
    if best.proved or not clock.left:
        return
    loading.load_kernel()
    if len(best.backlog.jobs) > ROLLING_JOBS and len(best.backlog.boards) > 4 * len(best.backlog.station_free):
        best.offer(_roll_forward(best, chance, clock))
        return
    with suppress(OverBudgetError):
        _search(best, relaxation, chance, clock, loyal)


def solve_exactly(best: Incumbent, chance: Random, clock: Clock) -> None:
    from hrc_scheduler.planning.exact import optimise

    outcome = optimise(best.backlog, clock, chance.getrandbits(31), best.plan, best.offer)
    best.raise_bound(outcome.bound)
    best.offer(outcome.plan)


def _is_provable(best: Incumbent) -> bool:
    return len(best.backlog.jobs) <= (PROVABLE_JOBS_ON_ONE_BOARD if len(best.backlog.boards) == 1 else PROVABLE_JOBS)


def _worth_cpsat(best: Incumbent, clock: Clock, least_s: float) -> bool:
    to_load = 0 if clock.repeatable or "hrc_scheduler.planning.exact" in sys.modules else CPSAT_IMPORT_S
    return not best.proved and clock.left > least_s + to_load


def _search(best: Incumbent, relaxation: Relaxation, chance: Random, clock: Clock, loyal: bool) -> None:
    from hrc_scheduler.planning.search.annealer import Annealer

    annealer, jobs = Annealer(best, relaxation, chance, clock, loyal), len(best.backlog.jobs)
    sweep_s = SWEEP_S * jobs * len(best.backlog.problem.agents)
    trial_s = max(0.005, P.trial * sweep_s)
    if loyal:
        annealer.refine(clock.lasting(min(clock.left, 4 * trial_s)))
    elif clock.left > P.rich * sweep_s:
        annealer.explore(clock.lasting(min(clock.left * P.race, 40 * trial_s)), trial_s)
    else:
        annealer.explore(clock, clock.left or 1)
    if _is_provable(best):
        annealer.refine(clock.lasting(min(clock.left * 0.3, 20 * trial_s)))
        if _worth_cpsat(best, clock, 0.005 * jobs):
            solve_exactly(best, chance, clock.share(0.6))
    while clock.left > 0.001 and not best.proved:
        lap = clock.lasting(min(clock.left, 100 * trial_s))
        if lap.left > 2 and jobs <= 400 and _worth_cpsat(best, lap, 2):
            from hrc_scheduler.planning.windows import improve_windows

            annealer.refine(lap.share(0.92))
            before = best.value
            improve_windows(best, chance, lap)
            if best.value < before and P.p7:
                print("window gain", before - best.value)
        else:
            annealer.refine(lap)
        if clock.left > 10 * trial_s:
            annealer.explore(clock.lasting(min(clock.left * P.race, 40 * trial_s)), trial_s)


def _make_do(best: Incumbent, chance: Random, clock: Clock) -> None:
    """Plan with CP-SAT alone while another process compiles the kernel."""
    loading.compile_elsewhere()
    while best.plan and clock.left and not best.proved and not loading.is_compiled():
        lap = clock.lasting(min(clock.left, 10))
        if _is_provable(best):
            solve_exactly(best, chance, lap)
        else:
            from hrc_scheduler.planning.matheuristic import plan_by_windows
            from hrc_scheduler.planning.windows import improve_windows

            best.offer(plan_by_windows(best.backlog, "lpt", chance, lap.share(0.8), best.plan))
            improve_windows(best, chance, lap)


def _urgency(board: OpenBoard) -> tuple[int, int]:
    return board.board.release, NEVER if board.board.due is None else board.board.due


def _roll_forward(best: Incumbent, chance: Random, clock: Clock) -> Plan | None:
    """Search a window of boards, cut off before a station runs dry, and admit the next boards."""
    backlog, roll = best.backlog, Roll(best.backlog)
    waiting = sorted((board for board in backlog.boards.values() if not board.begun), key=_urgency)
    while not clock.stopped:
        left, admitted = sum(len(board.jobs) for board in waiting), 0
        while waiting and (admitted < ROLLING_JOBS / 2 or left - admitted < ROLLING_JOBS / 4):
            admitted += len(waiting[0].jobs)
            roll.window.append(waiting.pop(0).id)
        lap = clock.share(admitted / left)
        window, planned = roll.open({})
        relaxation = Relaxation(window)
        part = Incumbent(window, bound_of(relaxation))
        part.offer(plan_by_priority(window, "lpt", chance, clock.grace(), planned))
        with suppress(OverBudgetError):
            if part.plan:
                _search(part, relaxation, chance, lap, loyal=False)
        if part.plan is None:
            break
        roll.adopt(window, part.plan)
        if not waiting:
            return roll.plan()
        roll.cut_off(roll.first_final_arrival())
    return None
