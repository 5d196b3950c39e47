"""The default planner: shares the time between the local search and CP-SAT."""

import sys
from contextlib import suppress
from random import Random
from typing import TYPE_CHECKING

from hrc_scheduler.planning.bounds.assessment import Assessment, assess
from hrc_scheduler.planning.budget import Clock, OverBudgetError
from hrc_scheduler.planning.heuristic.board_by_board import plan_by_priority
from hrc_scheduler.planning.heuristic.board_order import DEFAULT_ORDER
from hrc_scheduler.planning.incumbent import Incumbent
from hrc_scheduler.planning.instance import NEVER, Backlog, OpenBoard, Plan
from hrc_scheduler.planning.rolling import Roll
from hrc_scheduler.planning.search import loading

if TYPE_CHECKING:
    from hrc_scheduler.planning.search.annealer import Annealer

TRIAL_S = 150e-6
"""For each job and agent: about the shortest run that tells a good arrangement of boards from a bad one."""
PROVABLE_JOBS = 40
PROVABLE_JOBS_ON_ONE_BOARD = 130
WINDOWED_JOBS = 400
"""CP-SAT improves windows of plans up to this size."""
LEAST_WINDOWS_S = 0.2
ROLLING_JOBS = 4000
"""Longer orders roll forward in windows of half this size."""
ROLLING_PAUSE = 30
"""A roll is completed by the heuristic and passed on after this many times the time that checking takes."""
CPSAT_IMPORT_S = 0.5
CPSAT_S_PER_JOB = 0.005


def improve(best: Incumbent, assessment: Assessment, chance: Random, clock: Clock, loyal: bool) -> None:
    """`loyal` says that the incumbent stems from an earlier plan, which people may know."""
    if not (clock.repeatable or loading.is_compiled()):
        _make_do(best, chance, clock)
        if best.proved or not clock.left or not loading.is_compiled():
            return
    loading.load_kernel()
    backlog, clock = best.backlog, _less_checking(best, clock)
    if len(backlog.jobs) > ROLLING_JOBS and len(backlog.boards) > 4 * len(backlog.station_free):
        _roll_forward(best, chance, clock)
        return
    try:
        _search(best, assessment, chance, clock, loyal)
    except OverBudgetError:
        if _has_time_for_cpsat(best, clock):
            solve_exactly(best, chance, clock)


def solve_exactly(best: Incumbent, chance: Random, clock: Clock) -> None:
    from hrc_scheduler.planning.exact import optimise

    outcome = optimise(best.backlog, clock, chance.getrandbits(31), best.plan, best.offer)
    best.raise_bound(outcome.bound)
    best.offer(outcome.plan)


def _improve_windows(best: Incumbent, chance: Random, clock: Clock) -> None:
    from hrc_scheduler.planning.exact.lns import improve_windows

    improve_windows(best, chance, clock)


def _is_provable(backlog: Backlog) -> bool:
    return len(backlog.jobs) <= (PROVABLE_JOBS_ON_ONE_BOARD if len(backlog.boards) == 1 else PROVABLE_JOBS)


def _has_time_for_cpsat(best: Incumbent, clock: Clock) -> bool:
    return not best.proved and clock.left > _cpsat_import_s(clock) + CPSAT_S_PER_JOB * len(best.backlog.jobs)


def _cpsat_import_s(clock: Clock) -> float:
    return 0 if clock.repeatable or "hrc_scheduler.planning.exact" in sys.modules else CPSAT_IMPORT_S


def _search(best: Incumbent, assessment: Assessment, chance: Random, clock: Clock, loyal: bool) -> None:
    from hrc_scheduler.planning.search.annealer import Annealer

    annealer, backlog = Annealer(best, assessment, chance, clock, loyal), best.backlog
    trial_s = max(0.004, TRIAL_S * len(backlog.jobs) * len(backlog.problem.agents))
    if loyal:
        annealer.revise(clock.at_most(8 * trial_s))
    if _is_provable(backlog):
        _anneal(annealer, clock.at_most(30 * trial_s), trial_s)
        if _has_time_for_cpsat(best, clock):
            solve_exactly(best, chance, clock.at_most(max(clock.left / 2, 0.5)))
    while clock.left and not best.proved:
        lap = clock.at_most(200 * trial_s)
        windows_s = lap.left / 20
        if windows_s > LEAST_WINDOWS_S + _cpsat_import_s(lap) and len(backlog.jobs) <= WINDOWED_JOBS:
            _anneal(annealer, lap.lasting(lap.left - windows_s), trial_s)
            _improve_windows(best, chance, lap)
        _anneal(annealer, lap, trial_s)


def _anneal(annealer: "Annealer", clock: Clock, trial_s: float) -> None:
    """One long run does best, unless there is time to spare or much depends on the boards' arrangement."""
    backlog, trials = annealer.best.backlog, clock.left / trial_s
    due = backlog.problem.objective.tardiness and any(board.board.due is not None for board in backlog.boards.values())
    delicate = backlog.has_few_boards or (due and len(backlog.boards) > 1)
    if delicate and trials > 4:
        annealer.explore(clock.share(0.35), rounds=round(trials * 0.35))
        annealer.refine(clock.share(0.4), rounds=3 if trials > 30 else 1)
    elif trials > 20:
        annealer.explore(clock.share(0.15), rounds=round(trials * 0.15 / 2))
    annealer.refine(clock)


def _make_do(best: Incumbent, chance: Random, clock: Clock) -> None:
    """Plan with CP-SAT alone while another process compiles the kernel."""
    loading.compile_elsewhere()
    if clock.left > CPSAT_IMPORT_S:
        from hrc_scheduler.planning.matheuristic import plan_by_windows

        while best.plan and clock.left and not best.proved and not loading.is_compiled():
            lap = clock.at_most(10)
            if _is_provable(best.backlog):
                solve_exactly(best, chance, lap)
            else:
                best.offer(plan_by_windows(best.backlog, DEFAULT_ORDER, chance, lap.share(0.8), best.plan))
                _improve_windows(best, chance, lap)


def _roll_forward(best: Incumbent, chance: Random, clock: Clock) -> None:
    """Search a window of boards, cut off before a station runs dry, and admit the next boards."""
    backlog, roll, passed_on = best.backlog, Roll(best.backlog), 0.0
    waiting = sorted((board for board in backlog.boards.values() if not board.begun), key=_urgency)
    while not clock.stopped:
        left, admitted = sum(len(board.jobs) for board in waiting), 0
        while waiting and (admitted < ROLLING_JOBS / 2 or left - admitted < ROLLING_JOBS / 4):
            admitted += len(waiting[0].jobs)
            roll.window.append(waiting.pop(0).id)
        lap = clock.share(admitted / left)
        window, planned = roll.open({})
        plan = _plan_window(window, planned, chance, lap)
        if plan is None or (waiting and not clock.left):
            break
        roll.adopt(window, plan)
        if not waiting:
            best.offer(roll.plan())
            break
        if not clock.repeatable and clock.spent - passed_on > ROLLING_PAUSE * best.checking_s:
            best.offer(plan_by_priority(backlog, DEFAULT_ORDER, chance, clock, roll.plan()))
            passed_on = clock.spent
        roll.cut_off(roll.first_final_arrival())


def _plan_window(window: Backlog, planned: Plan, chance: Random, clock: Clock) -> Plan | None:
    assessment = assess(window)
    best = Incumbent(window, assessment.bound)
    if best.offer(plan_by_priority(window, DEFAULT_ORDER, chance, clock, planned)):
        with suppress(OverBudgetError):
            _search(best, assessment, chance, _less_checking(best, clock), loyal=False)
    return best.plan


def _less_checking(best: Incumbent, clock: Clock) -> Clock:
    """Leave time to check the last plan."""
    return clock if clock.repeatable else clock.lasting(clock.left - min(best.checking_s, clock.left / 4))


def _urgency(board: OpenBoard) -> tuple[int, int]:
    return board.board.release, NEVER if board.board.due is None else board.board.due
