"""Run chains on all threads: short races between arrangements of the boards, and long runs on the best of them."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from random import Random
from statistics import fmean
from time import monotonic

from hrc_scheduler.model.checker import ROUNDING
from hrc_scheduler.planning.bounds.assessment import Assessment
from hrc_scheduler.planning.bounds.heads_tails import Relaxation
from hrc_scheduler.planning.budget import POLL_S, Deadline
from hrc_scheduler.planning.incumbent import Incumbent
from hrc_scheduler.planning.search.chain import Solution
from hrc_scheduler.planning.search.cooling import HOT, WARM, Cooling, Start
from hrc_scheduler.planning.search.encoding import Encoding
from hrc_scheduler.planning.search.starts import Starts

LOYALTY = 0.3
PASSING_ON_SHARE = 0.05
"""Checking and passing on plans takes at most this share of one thread's time."""
GREAT_GAIN = 0.05
"""A plan that is better by this share is passed on at once."""
AFTER_STOP_S = 0.04
"""After a stop, a better plan is given up if checking it would take longer than this."""
KEPT_SOLUTIONS = 16
STRETCH_OPERATIONS = 300
"""With this many operations for each thread and agent, sharing one list gains more than taking the best of several."""


class Annealer:
    """Improves an incumbent, which must have a plan. `loyal` keeps close to that plan where nothing is gained."""

    def __init__(self, best: Incumbent, assessment: Assessment, rng: Random, deadline: Deadline, loyal: bool) -> None:
        assert best.plan is not None
        self.best, self.rng, self.threads = best, rng, max(1, deadline.budget.threads)
        self.encoding = Encoding(best.instance, deadline)
        self.unit = _typical_cost(assessment.relaxation)
        if loyal:
            self.encoding.keep_close_to(best.plan, LOYALTY * self.unit)
        self.starts = Starts(self.encoding, assessment, best.plan)
        self.solutions: list[Solution] = []
        """The best list for each arrangement, best first."""
        self._offered, self._next_offer = math.inf, 0.0

    def explore(self, deadline: Deadline, rounds: int = 1) -> None:
        """Anneal new arrangements, one in each thread and round."""
        for left in range(rounds, 0, -1):
            lap = deadline.share(1 / left)
            self._run([self._fresh(lap) for _ in range(self.threads)], lap)

    def refine(self, deadline: Deadline, rounds: int = 1) -> None:
        """Anneal the best arrangements once more, one in each thread and round, or a long one in all."""
        solutions = self.solutions[: rounds * self.threads]
        starts = [self._resumed(solution, HOT) for solution in solutions]
        while len(starts) < rounds * self.threads:
            starts.append(self._resumed(solutions[0], WARM) if solutions else self._fresh(deadline))
        stretch = len(self.best.instance.operations) / (self.threads * len(self.encoding.agent_number))
        as_team = stretch >= STRETCH_OPERATIONS and not self.encoding.is_intricate
        for lap in range(rounds):
            own = [starts[lap]._replace(threads=self.threads)] if as_team else starts[lap::rounds]
            self._run(own, deadline.share(1 / (rounds - lap)))

    def revise(self, deadline: Deadline) -> None:
        """Anneal the first plan gently in one thread, and try new arrangements in the others."""
        seed = self.rng.getrandbits(63)
        known = Start(lambda: self.starts.as_known(seed), WARM)
        self._run([known, *(self._fresh(deadline) for _ in range(self.threads - 1))], deadline)

    def _fresh(self, deadline: Deadline) -> Start:
        seed, rest = self.rng.getrandbits(63), deadline.share(1)
        return Start(lambda: self.starts.rearranged(seed, rest) or self.starts.as_known(seed), HOT)

    def _resumed(self, solution: Solution, heat: float) -> Start:
        seed = self.rng.getrandbits(63)
        return Start(lambda: self.starts.resumed(solution, seed), heat)

    def _run(self, starts: Sequence[Start], deadline: Deadline) -> None:
        if self.best.proved or not deadline.left:
            return
        runs = [Cooling(deadline, self.best.bound, self.unit) for _ in starts]
        with ThreadPoolExecutor(len(runs)) as pool:
            futures = [pool.submit(run.run, start) for run, start in zip(runs, starts, strict=True)]
            try:
                while wait(futures, POLL_S).not_done and deadline.left and not self.best.proved:
                    if not deadline.repeatable:
                        self._look_in(runs, deadline)
            finally:
                for run in runs:
                    run.halt()
        for future in futures:
            future.result()
        deadline.charge(deadline.left)
        self._keep([run.solution for run in runs if run.solution])
        if self.solutions:
            self._offer(self.solutions[0], deadline)

    def _look_in(self, runs: Sequence[Cooling], deadline: Deadline) -> None:
        if solutions := [run.solution for run in runs if run.solution]:
            leader = min(solutions, key=lambda solution: solution.cost)
            due = monotonic() >= self._next_offer or leader.cost < (1 - GREAT_GAIN) * self.best.value
            if (due and deadline.left > self.best.checking_s) or leader.cost <= self.best.bound + ROUNDING:
                self._offer(leader, deadline)

    def _keep(self, solutions: Sequence[Solution]) -> None:
        by_arrangement: dict[tuple[tuple[str, str], ...], Solution] = {}
        for solution in sorted([*self.solutions, *solutions], key=lambda solution: solution.cost):
            by_arrangement.setdefault(tuple(sorted(solution.stations.items(), key=lambda pair: pair[1])), solution)
        self.solutions = list(by_arrangement.values())[:KEPT_SOLUTIONS]

    def _offer(self, solution: Solution, deadline: Deadline) -> None:
        def is_too_late() -> bool:
            return deadline.stopped and self.best.checking_s > AFTER_STOP_S

        if solution.cost < min(self._offered, self.best.value) and not is_too_late():
            self._offered, began = solution.cost, monotonic()
            self.best.offer(solution.plan(self.encoding), is_too_late)
            self._next_offer = began + (monotonic() - began) / PASSING_ON_SHARE


def _typical_cost(relaxation: Relaxation) -> float:
    """What it costs to misplace one operation. Temperatures are multiples of this, to fit any times and weights."""
    problem, weights = relaxation.problem, relaxation.problem.objective
    per_time = (weights.makespan or weights.tardiness) * (fmean(relaxation.shortest) or 1) / len(problem.agents)
    setup = weights.setup_cost * max((setup.cost for setup in problem.setups), default=0)
    return max(per_time, weights.robot_tasks, weights.strenuous_tasks, weights.switches, setup / 2) or 1
