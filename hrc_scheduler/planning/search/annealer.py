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
from hrc_scheduler.planning.search.cooling import HOT, WARM, Cooling, Start
from hrc_scheduler.planning.search.encoding import Encoding
from hrc_scheduler.planning.search.rollouts import Listing
from hrc_scheduler.planning.search.starts import Starts
from hrc_scheduler.planning.search.supervisor import Supervisor

STABILITY_PENALTY = 0.3
"""For changing an agent's next operation, as a share of what it costs to misplace one."""
KEPT_SOLUTIONS = 16
STRETCH_OPERATIONS = 300
"""With this many operations for each thread and agent, sharing one list gains more than taking the best of several."""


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

    def consider(self, *listings: Listing | Solution | None) -> None:
        """Later runs may start from these lists, if they keep the rules."""
        chains = [self.starts.resumed(listing, seed=0) for listing in listings if listing]
        self._keep([chain.best() for chain in chains if chain])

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
        stretch = len(self.best.instance.operations) / (threads * len(self.encoding.agent_number))
        as_team = stretch >= STRETCH_OPERATIONS and not self.encoding.needs_exact_timing
        for lap in range(rounds):
            own = [starts[lap]._replace(threads=threads)] if as_team else starts[lap::rounds]
            self._run(own, deadline.share(1 / (rounds - lap)))

    def polish(self, deadline: Deadline, heat: float) -> None:
        """Anneal the best list on all threads, from a temperature that leaves its runs and its arrangement whole."""
        threads = _threads(deadline)
        stretch = len(self.best.instance.operations) / (threads * len(self.encoding.agent_number))
        if not self.solutions:
            self.refine(deadline)
        elif stretch >= STRETCH_OPERATIONS / 3 and not self.encoding.needs_exact_timing:
            self._run([self._resumed(self.solutions[0], heat)._replace(threads=threads)], deadline)
        else:
            self._run([self._resumed(self.solutions[0], heat / (1 + thread)) for thread in range(threads)], deadline)

    def revise(self, deadline: Deadline) -> None:
        """Anneal the first plan gently in one thread, and try new arrangements in the others."""
        seed = self.rng.getrandbits(63)
        known = Start(lambda: self.starts.as_known(seed), WARM)
        self._run([known, *(self._fresh(deadline) for _ in range(_threads(deadline) - 1))], deadline)

    def _fresh(self, deadline: Deadline) -> Start:
        seed, rest = self.rng.getrandbits(63), deadline.share(1)
        return Start(lambda: self.starts.rearranged(seed, rest) or self.starts.as_known(seed), HOT)

    def _resumed(self, solution: Solution, heat: float) -> Start:
        seed = self.rng.getrandbits(63)
        return Start(lambda: self.starts.resumed(solution, seed), heat)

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
