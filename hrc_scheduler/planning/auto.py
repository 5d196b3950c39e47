"""The default planner: shares the time between the local search and CP-SAT."""

import sys
from contextlib import suppress
from random import Random
from typing import TYPE_CHECKING

from hrc_scheduler.planning.bounds.assessment import Assessment, assess
from hrc_scheduler.planning.budget import Deadline, OverBudgetError
from hrc_scheduler.planning.heuristic.board_by_board import plan_by_priority
from hrc_scheduler.planning.heuristic.board_order import DEFAULT_ORDER
from hrc_scheduler.planning.incumbent import Incumbent
from hrc_scheduler.planning.instance import NEVER, Instance, OpenBoard, Plan
from hrc_scheduler.planning.rolling import Roll
from hrc_scheduler.planning.search import loading

if TYPE_CHECKING:
    from hrc_scheduler.planning.search.annealer import Annealer

TRIAL_S = 150e-6
"""For each operation and agent: about the shortest run that tells a good arrangement of boards from a bad one."""
PROVABLE_OPERATIONS = 40
PROVABLE_OPERATIONS_ON_ONE_BOARD = 130
WINDOWED_OPERATIONS = 400
"""CP-SAT improves windows of plans up to this size."""
LEAST_WINDOWS_S = 0.2
ROLLING_OPERATIONS = 4000
"""Longer orders roll forward in windows of half this size."""
ROLLING_PAUSE = 30
"""A roll is completed by the heuristic and passed on after this many times the time that checking takes."""
CPSAT_IMPORT_S = 0.5
CPSAT_S_PER_OPERATION = 0.005


def improve(best: Incumbent, assessment: Assessment, rng: Random, deadline: Deadline, loyal: bool) -> None:
    """`loyal` says that the incumbent stems from an earlier plan, which people may know."""
    if not (deadline.repeatable or loading.is_compiled()):
        _solve_without_kernel(best, rng, deadline)
        if best.proved or not deadline.left or not loading.is_compiled():
            return
    loading.load_kernel()
    instance, deadline = best.instance, _less_checking(best, deadline)
    if len(instance.operations) > ROLLING_OPERATIONS and len(instance.boards) > 4 * len(instance.station_free):
        _roll_forward(best, rng, deadline)
        return
    try:
        _search(best, assessment, rng, deadline, loyal)
    except OverBudgetError:
        if _has_time_for_cpsat(best, deadline):
            solve_exactly(best, rng, deadline)


def solve_exactly(best: Incumbent, rng: Random, deadline: Deadline) -> None:
    from hrc_scheduler.planning.exact import optimise

    outcome = optimise(best.instance, deadline, rng.getrandbits(31), best.plan, best.offer)
    best.raise_bound(outcome.bound)
    best.offer(outcome.plan)


def _improve_windows(best: Incumbent, rng: Random, deadline: Deadline) -> None:
    from hrc_scheduler.planning.exact.lns import improve_windows

    improve_windows(best, rng, deadline)


def _is_provable(instance: Instance) -> bool:
    return len(instance.operations) <= (
        PROVABLE_OPERATIONS_ON_ONE_BOARD if len(instance.boards) == 1 else PROVABLE_OPERATIONS
    )


def _has_time_for_cpsat(best: Incumbent, deadline: Deadline) -> bool:
    return not best.proved and deadline.left > _cpsat_import_s(deadline) + CPSAT_S_PER_OPERATION * len(
        best.instance.operations
    )


def _cpsat_import_s(deadline: Deadline) -> float:
    return 0 if deadline.repeatable or "hrc_scheduler.planning.exact" in sys.modules else CPSAT_IMPORT_S


def _search(best: Incumbent, assessment: Assessment, rng: Random, deadline: Deadline, loyal: bool) -> None:
    from hrc_scheduler.planning.search.annealer import Annealer

    annealer, instance = Annealer(best, assessment, rng, deadline, loyal), best.instance
    trial_s = max(0.004, TRIAL_S * len(instance.operations) * len(instance.problem.agents))
    if loyal:
        annealer.revise(deadline.at_most(8 * trial_s))
    if _is_provable(instance):
        _anneal(annealer, deadline.at_most(30 * trial_s), trial_s)
        if _has_time_for_cpsat(best, deadline):
            solve_exactly(best, rng, deadline.at_most(max(deadline.left / 2, 0.5)))
    while deadline.left and not best.proved:
        lap = deadline.at_most(200 * trial_s)
        windows_s = lap.left / 20
        if windows_s > LEAST_WINDOWS_S + _cpsat_import_s(lap) and len(instance.operations) <= WINDOWED_OPERATIONS:
            _anneal(annealer, lap.lasting(lap.left - windows_s), trial_s)
            _improve_windows(best, rng, lap)
        _anneal(annealer, lap, trial_s)


def _anneal(annealer: "Annealer", deadline: Deadline, trial_s: float) -> None:
    """One long run does best, unless there is time to spare or much depends on the boards' arrangement."""
    instance, trials = annealer.best.instance, deadline.left / trial_s
    due = instance.problem.objective.tardiness and any(
        board.board.due is not None for board in instance.boards.values()
    )
    delicate = instance.has_few_boards or (due and len(instance.boards) > 1)
    if delicate and trials > 4:
        annealer.explore(deadline.share(0.35), rounds=round(trials * 0.35))
        annealer.refine(deadline.share(0.4), rounds=3 if trials > 30 else 1)
    elif trials > 20:
        annealer.explore(deadline.share(0.15), rounds=round(trials * 0.15 / 2))
    annealer.refine(deadline)


def _solve_without_kernel(best: Incumbent, rng: Random, deadline: Deadline) -> None:
    """Plan with CP-SAT alone while another process compiles the kernel."""
    loading.compile_elsewhere()
    if deadline.left > CPSAT_IMPORT_S:
        from hrc_scheduler.planning.matheuristic import plan_by_windows

        while best.plan and deadline.left and not best.proved and not loading.is_compiled():
            lap = deadline.at_most(10)
            if _is_provable(best.instance):
                solve_exactly(best, rng, lap)
            else:
                best.offer(plan_by_windows(best.instance, DEFAULT_ORDER, rng, lap.share(0.8), best.plan))
                _improve_windows(best, rng, lap)


def _roll_forward(best: Incumbent, rng: Random, deadline: Deadline) -> None:
    """Search a window of boards, cut off before a station runs dry, and admit the next boards."""
    instance, roll, passed_on = best.instance, Roll(best.instance), 0.0
    waiting = sorted((board for board in instance.boards.values() if not board.begun), key=_urgency)
    while not deadline.stopped:
        left, admitted = sum(len(board.operations) for board in waiting), 0
        while waiting and (admitted < ROLLING_OPERATIONS / 2 or left - admitted < ROLLING_OPERATIONS / 4):
            admitted += len(waiting[0].operations)
            roll.window.append(waiting.pop(0).id)
        lap = deadline.share(admitted / left)
        window, planned = roll.open({})
        plan = _plan_window(window, planned, rng, lap)
        if plan is None or (waiting and not deadline.left):
            break
        roll.adopt(window, plan)
        if not waiting:
            best.offer(roll.plan())
            break
        if not deadline.repeatable and deadline.spent - passed_on > ROLLING_PAUSE * best.checking_s:
            best.offer(plan_by_priority(instance, DEFAULT_ORDER, rng, deadline, roll.plan()))
            passed_on = deadline.spent
        roll.cut_off(roll.first_final_arrival())


def _plan_window(window: Instance, planned: Plan, rng: Random, deadline: Deadline) -> Plan | None:
    assessment = assess(window)
    best = Incumbent(window, assessment.bound)
    if best.offer(plan_by_priority(window, DEFAULT_ORDER, rng, deadline, planned)):
        with suppress(OverBudgetError):
            _search(best, assessment, rng, _less_checking(best, deadline), loyal=False)
    return best.plan


def _less_checking(best: Incumbent, deadline: Deadline) -> Deadline:
    """Leave time to check the last plan."""
    return (
        deadline if deadline.repeatable else deadline.lasting(deadline.left - min(best.checking_s, deadline.left / 4))
    )


def _urgency(board: OpenBoard) -> tuple[int, int]:
    return board.board.release, NEVER if board.board.due is None else board.board.due
