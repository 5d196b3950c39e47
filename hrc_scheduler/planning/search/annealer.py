"""Run chains on all threads: short races between arrangements of the boards, and long runs on the best of them."""

from collections.abc import Sequence
from functools import cached_property
from random import Random
from statistics import fmean

from hrc_scheduler.planning.bounds.assessment import Assessment
from hrc_scheduler.planning.bounds.heads_tails import Relaxation
from hrc_scheduler.planning.budget import Deadline
from hrc_scheduler.planning.incumbent import Incumbent
from hrc_scheduler.planning.search.chain import Solution
from hrc_scheduler.planning.search.cooling import HOT, POLISHING, WARM, Cooling, Regime, Start
from hrc_scheduler.planning.search.encoding import Encoding
from hrc_scheduler.planning.search.rollouts import Listing
from hrc_scheduler.planning.search.starts import Starts
from hrc_scheduler.planning.search.supervisor import Supervisor

STABILITY_PENALTY = 0.3
"""For changing an agent's next operation, as a share of what it costs to misplace one."""
KEPT_SOLUTIONS = 16
STRETCH_OPERATIONS = 300
"""With this many operations for each thread and agent, sharing one list gains more than taking the best of several."""
POLISHED_STRETCH_OPERATIONS = 100
BRIEF_POLISH_S = 300e-6
"""For each operation."""


class Annealer:
    """Improves an incumbent, which must have a plan. `stable` keeps close to that plan where nothing is gained."""

    def __init__(self, best: Incumbent, encoding: Encoding, assessment: Assessment, rng: Random, stable: bool) -> None:
        assert best.plan is not None
        self.best, self.encoding, self.rng = best, encoding, rng
        self.unit = _typical_cost(assessment.relaxation)
        if stable:
            encoding.keep_close_to(best.plan, STABILITY_PENALTY * self.unit)
        self.starts = Starts(encoding, assessment, best.plan)
        self.supervisor = Supervisor(best, encoding)
        self.solutions: list[Solution] = []
        """The best list for each arrangement, best first."""

    @cached_property
    def known(self) -> Solution | None:
        """The plan that the incumbent had at first, as the kernel times it."""
        chain = self.starts.as_known(seed=0)
        return chain.best() if chain else None

    def timed(self, listing: Listing | None) -> Solution | None:
        """A rollout's list with its exact times, if it keeps the rules."""
        chain = listing and self.starts.resumed(listing, seed=0)
        return chain.best() if chain else None

    def explore(self, deadline: Deadline, rounds: int = 1) -> None:
        """Anneal new arrangements, one in each thread and round."""
        for left in range(rounds, 0, -1):
            lap = deadline.share(1 / left)
            self._run([self._fresh(lap) for _ in range(_threads(deadline))], lap)

    def refine(self, deadline: Deadline, rounds: int = 1) -> None:
        """Anneal the best arrangements once more, one in each thread and round, or a long one in all."""
        threads = _threads(deadline)
        solutions = self.solutions[: rounds * threads]
        starts = [self._resumed(solution, HOT) for solution in solutions]
        while len(starts) < rounds * threads:
            starts.append(self._resumed(solutions[0], WARM) if solutions else self._fresh(deadline))
        as_team = self._can_share(threads, STRETCH_OPERATIONS)
        for lap in range(rounds):
            own = [starts[lap]._replace(threads=threads)] if as_team else starts[lap::rounds]
            self._run(own, deadline.share(1 / (rounds - lap)))

    def polish(self, solution: Solution, deadline: Deadline) -> None:
        """Anneal one list gently on all threads. The more time each operation gets, the warmer it may start."""
        threads, (least_heat, cold) = _threads(deadline), POLISHING.temperatures
        ample = threads * deadline.left / len(self.best.instance.operations) / BRIEF_POLISH_S
        heat = min(WARM.temperatures[0], least_heat * max(1, ample) ** 0.3)
        starts = [self._resumed(solution, POLISHING._replace(temperatures=(heat, cold))) for _ in range(threads)]
        as_team = self._can_share(threads, POLISHED_STRETCH_OPERATIONS)
        self._keep([solution])
        self._run([starts[0]._replace(threads=threads)] if as_team else starts, deadline)

    def _can_share(self, threads: int, least_stretch: int) -> bool:
        stretch = len(self.best.instance.operations) / (threads * len(self.encoding.agent_number))
        return stretch >= least_stretch and not self.encoding.needs_exact_timing

    def revise(self, deadline: Deadline) -> None:
        """Anneal the first plan gently in one thread, and try new arrangements in the others."""
        seed = self.rng.getrandbits(63)
        known = Start(lambda: self.starts.as_known(seed), WARM)
        self._run([known, *(self._fresh(deadline) for _ in range(_threads(deadline) - 1))], deadline)

    def _fresh(self, deadline: Deadline) -> Start:
        seed, rest = self.rng.getrandbits(63), deadline.share(1)
        return Start(lambda: self.starts.rearranged(seed, rest) or self.starts.as_known(seed), HOT)

    def _resumed(self, solution: Solution, regime: Regime) -> Start:
        seed = self.rng.getrandbits(63)
        return Start(lambda: self.starts.resumed(solution, seed), regime)

    def _run(self, starts: Sequence[Start], deadline: Deadline) -> None:
        if deadline.left and not self.best.proved:
            runs = [Cooling(start, deadline, self.best.good_enough, self.unit) for start in starts]
            self.supervisor.run(runs, deadline)
            self._keep([run.solution for run in runs if run.solution])
        if self.solutions:
            self.supervisor.offer(self.solutions[0], deadline)

    def _keep(self, solutions: Sequence[Solution]) -> None:
        by_arrangement: dict[tuple[tuple[str, str], ...], Solution] = {}
        for solution in sorted([*self.solutions, *solutions], key=lambda solution: solution.cost):
            by_arrangement.setdefault(tuple(sorted(solution.stations.items(), key=lambda pair: pair[1])), solution)
        self.solutions = list(by_arrangement.values())[:KEPT_SOLUTIONS]


def _threads(deadline: Deadline) -> int:
    return max(1, deadline.budget.threads)


def _typical_cost(relaxation: Relaxation) -> float:
    """What it costs to misplace one operation. Temperatures are multiples of this, to fit any times and weights."""
    problem, weights = relaxation.problem, relaxation.problem.objective
    per_time = (weights.makespan or weights.tardiness) * (fmean(relaxation.shortest) or 1) / len(problem.agents)
    setup = weights.setup_cost * max((setup.cost for setup in problem.setups), default=0)
    return max(per_time, weights.robot_tasks, weights.strenuous_tasks, weights.switches, setup / 2) or 1
