"""The default planner: shares the time between the policy search, the annealing and CP-SAT."""

import math
from contextlib import suppress
from random import Random
from typing import TYPE_CHECKING

from hrc_scheduler.planning.bounds.assessment import Assessment, assess
from hrc_scheduler.planning.budget import Budget, Deadline, OverBudgetError
from hrc_scheduler.planning.heuristic.board_by_board import plan_by_priority
from hrc_scheduler.planning.heuristic.board_order import DEFAULT_ORDER
from hrc_scheduler.planning.incumbent import Incumbent
from hrc_scheduler.planning.instance import NEVER, Instance, OpenBoard, Plan
from hrc_scheduler.planning.rolling import Roll
from hrc_scheduler.planning.search import loading
from hrc_scheduler.planning.search.kernel.records import MAX_OPERATIONS

if TYPE_CHECKING:
    from hrc_scheduler.planning.search.annealer import Annealer
    from hrc_scheduler.planning.search.encoding import Encoding
    from hrc_scheduler.planning.search.policy_tuning import PolicyTuning

TRIAL_S = 150e-6
"""For each operation and agent: about the shortest run that tells a good arrangement of boards from a bad one."""
PROVABLE_OPERATIONS = 40
PROVABLE_OPERATIONS_ON_ONE_BOARD = 130
LARGE_BOARD_OPERATIONS = 130
CROWDED_SHARE = 0.35
"""On a crowded board, a task keeps apart from more than this share of the others."""
DOUBTFUL_SHARE = 0.3
"""Small, roomy boards with tool changes may suit either search. Rollouts get this share of their time."""
TUNING_SHARE = 0.6
LAP_ROLLOUTS = 8000
"""Tuning one policy gains little after so many rollouts on each thread."""
WINDOWED_OPERATIONS = 400
"""CP-SAT improves windows of plans up to this size."""
LEAST_WINDOWS_S = 0.2
ROLLING_OPERATIONS = 4000
"""Longer orders roll forward in windows of half this size."""
MOST_OPERATIONS_AT_ONCE = MAX_OPERATIONS - 2000
"""Orders that suit rollouts roll only if the kernel cannot hold them, with their boards and agents."""
ROLLING_PAUSE = 30
"""A roll is completed by the heuristic and passed on after this many times the time that checking takes."""
CPSAT_S_PER_OPERATION = 0.005


class Auto:
    """One solve by `auto`. numba is imported only once the kernel is wanted."""

    def __init__(self, best: Incumbent, assessment: Assessment, rng: Random) -> None:
        self.best, self.instance, self.assessment, self.rng = best, best.instance, assessment, rng
        self._encoding: Encoding | None = None
        self._tuning: PolicyTuning | None = None

    def start(self, deadline: Deadline) -> bool:
        """Make the first plan by one rollout, where that suits the order. Returns whether it did."""
        if not (suits_rollouts(self.instance) and (deadline.repeatable or loading.is_compiled())):
            return False
        loading.load_kernel()
        unlimited = Deadline(Budget(math.inf))
        try:
            listing = self._policy_tuning(unlimited).best
        except OverBudgetError:
            return False
        return listing is not None and self.best.offer(listing.plan(self._encoded(unlimited)))

    def improve(self, deadline: Deadline, stable: bool) -> None:
        """`stable` says that the incumbent stems from an earlier plan, which people may know."""
        best, instance = self.best, self.instance
        if not (deadline.repeatable or loading.is_compiled()):
            _solve_without_kernel(best, self.rng, deadline)
            if best.proved or not deadline.left or not loading.is_compiled():
                return
        loading.load_kernel()
        deadline = _less_checking(best, deadline)
        longest = MOST_OPERATIONS_AT_ONCE if suits_rollouts(instance) else ROLLING_OPERATIONS
        if len(instance.operations) > longest and len(instance.boards) > 4 * len(instance.station_free):
            _roll_forward(best, self.rng, deadline)
            return
        try:
            self.search(deadline, stable)
        except OverBudgetError:
            _try_to_prove(best, self.rng, deadline)

    def search(self, deadline: Deadline, stable: bool) -> None:
        """Raises `OverBudgetError` if the kernel cannot take the instance in time."""
        from hrc_scheduler.planning.search.annealer import Annealer

        annealer = Annealer(self.best, self._encoded(deadline), self.assessment, self.rng, stable)
        if not suits_rollouts(self.instance):
            self._race(annealer, deadline, stable)
        elif _needs_rollouts(self.instance) or annealer.encoding.apart.crowding.mean() > CROWDED_SHARE:
            self._tune_and_polish(annealer, deadline, stable)
        else:
            self._tune_and_polish(annealer, deadline.share(DOUBTFUL_SHARE), stable)
            self._race(annealer, deadline, stable)

    def _tune_and_polish(self, annealer: "Annealer", deadline: Deadline, stable: bool) -> None:
        """Tune a policy, and anneal its best plan. With time to spare, begin afresh and keep the best of all."""
        tuning, known = self._policy_tuning(deadline), annealer.known
        lap_s = LAP_ROLLOUTS * tuning.rollout_s / TUNING_SHARE
        while True:
            lap = deadline.lasting(lap_s) if deadline.left > 2 * lap_s else deadline
            tuning.run(annealer.supervisor, lap.share(TUNING_SHARE), rival=known if stable else None)
            if not (tuned := annealer.timed(tuning.best)):
                self._race(annealer, deadline, stable)
                return
            annealer.polish(known if known and known.cost < tuned.cost else tuned, lap)
            if lap is deadline or not deadline.left or self.best.proved:
                return
            tuning.restart()
            known = None

    def _race(self, annealer: "Annealer", deadline: Deadline, stable: bool) -> None:
        """Anneal from many arrangements of the boards, and let CP-SAT prove or improve small plans."""
        best, operations = self.best, len(self.instance.operations)
        trial_s = max(0.004, TRIAL_S * operations * len(self.instance.problem.agents))
        if stable:
            annealer.revise(deadline.at_most(8 * trial_s))
        if _is_provable(self.instance):
            _anneal(annealer, deadline.at_most(30 * trial_s), trial_s)
            _try_to_prove(best, self.rng, deadline, share=0.5)
        while deadline.left and not best.proved:
            lap = deadline.at_most(200 * trial_s)
            windows_s = lap.left / 20
            if windows_s > LEAST_WINDOWS_S and operations <= WINDOWED_OPERATIONS:
                _anneal(annealer, lap.lasting(lap.left - windows_s), trial_s)
                if not best.proved and loading.wait_for_cpsat(lap):
                    _improve_windows(best, self.rng, lap)
            _anneal(annealer, lap, trial_s)

    def _encoded(self, deadline: Deadline) -> "Encoding":
        from hrc_scheduler.planning.search.encoding import Encoding

        self._encoding = self._encoding or Encoding(self.instance, deadline, suits_rollouts(self.instance))
        return self._encoding

    def _policy_tuning(self, deadline: Deadline) -> "PolicyTuning":
        from hrc_scheduler.planning.search.policy_tuning import PolicyTuning
        from hrc_scheduler.planning.search.rollout_tables import RolloutTables

        self._tuning = self._tuning or PolicyTuning(RolloutTables(self._encoded(deadline), deadline), self.rng)
        return self._tuning


def suits_rollouts(instance: Instance) -> bool:
    """Whether a good plan is likely to be made of long runs, which small moves are slow to find."""
    problem = instance.problem
    has_tool_changes = any(setup.time for setup in problem.setups)
    has_max_lags = any(problem.product_of(board).max_lag_links for board in instance.boards)
    return not _is_provable(instance) and (_needs_rollouts(instance) or (has_tool_changes and not has_max_lags))


def _needs_rollouts(instance: Instance) -> bool:
    problem, largest = instance.problem, max(len(board.operations) for board in instance.boards.values())
    has_several_fixtures = len(problem.worker_at) > len(problem.workers)
    return has_several_fixtures or (problem.min_distance_mm > 0 and largest > LARGE_BOARD_OPERATIONS)


def solve_exactly(best: Incumbent, rng: Random, deadline: Deadline) -> None:
    from hrc_scheduler.planning.exact import optimise

    outcome = optimise(best.instance, deadline, rng.getrandbits(31), best.plan, best.offer)
    best.raise_bound(outcome.bound)
    best.offer(outcome.plan)


def _try_to_prove(best: Incumbent, rng: Random, deadline: Deadline, share: float = 1) -> None:
    has_time = deadline.left > CPSAT_S_PER_OPERATION * len(best.instance.operations)
    if has_time and not best.proved and loading.wait_for_cpsat(deadline):
        solve_exactly(best, rng, deadline.at_most(max(deadline.left * share, 0.5)))


def _improve_windows(best: Incumbent, rng: Random, deadline: Deadline) -> None:
    from hrc_scheduler.planning.exact.lns import improve_windows

    improve_windows(best, rng, deadline)


def _is_provable(instance: Instance) -> bool:
    return len(instance.operations) <= (
        PROVABLE_OPERATIONS_ON_ONE_BOARD if len(instance.boards) == 1 else PROVABLE_OPERATIONS
    )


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
    if loading.wait_for_cpsat(deadline):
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
            Auto(best, assessment, rng).search(_less_checking(best, deadline), stable=False)
    return best.plan


def _less_checking(best: Incumbent, deadline: Deadline) -> Deadline:
    """Leave time to check the last plan."""
    return (
        deadline if deadline.repeatable else deadline.lasting(deadline.left - min(best.checking_s, deadline.left / 4))
    )


def _urgency(board: OpenBoard) -> tuple[int, int]:
    return board.board.release, NEVER if board.board.due is None else board.board.due
