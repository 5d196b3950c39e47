"""Run chains on all threads: short races between arrangements of the boards, and long runs on the best."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from random import Random
from statistics import fmean
from time import monotonic

from hrc_scheduler.model.checker import ROUNDING
from hrc_scheduler.planning.backlog import Plan
from hrc_scheduler.planning.budget import Clock
from hrc_scheduler.planning.incumbent import Incumbent
from hrc_scheduler.planning.relaxation import Relaxation
from hrc_scheduler.planning.search.chain import Chain, Find
from hrc_scheduler.planning.search.encoding import Encoding
from hrc_scheduler.planning.search.starts import Starts
from hrc_scheduler.planning.search.tuning import P
from hrc_scheduler.planning.split import Split

POLL_S = 0.01
SLICE_S = 0.004
PASSING_ON_SHARE = 0.05
"""Checking and passing on plans takes at most this share of one thread's time."""
COOLING_STEPS = 40


class Annealer:
    """Improves an incumbent, which must have a plan. `loyal` keeps close to that plan where nothing is gained."""

    def __init__(self, best: Incumbent, relaxation: Relaxation, chance: Random, clock: Clock, loyal: bool) -> None:
        assert best.plan is not None
        self.best, self.chance, self.loyal, self.threads = best, chance, loyal, max(1, clock.budget.threads)
        self.weight = best.backlog.problem.objective.makespan
        prices = Split(relaxation).prices()
        prices = {agent: (1 - P.floor) * price + P.floor / len(prices) for agent, price in prices.items()}
        self.encoding = Encoding(best.backlog, prices, clock)
        self.unit = _typical_cost(relaxation)
        if loyal:
            self.encoding.keep_close_to(best.plan, P.loyal * self.unit)
        self.starts = Starts(self.encoding, relaxation, best.plan)
        self.leader: Find | None = None
        self._offered, self._next_offer = math.inf, 0.0
        self._solved = False

    def explore(self, clock: Clock, run_s: float) -> None:
        """Anneal new arrangements for about `run_s` each."""
        for left in range(max(1, round(clock.left / run_s)), 0, -1):
            self._run([self._fresh] * self.threads, clock.share(1 / left))

    def refine(self, clock: Clock) -> None:
        """Anneal the best plan so far, from different heats."""
        self._run([self._resumed] + [self._fresh if self.loyal else self._reheated] * (self.threads - 1), clock)

    def _fresh(self, seed: int, seconds: float) -> tuple[Chain | None, float]:
        return self.starts.rearranged(seed, seconds) or self.starts.as_known(seed), P.hot

    def _resumed(self, seed: int, _: float) -> tuple[Chain | None, float]:
        chain = self.leader.resumed(seed) if self.leader else self.starts.as_known(seed)
        return chain, P.hot * P.warm

    def _reheated(self, seed: int, seconds: float) -> tuple[Chain | None, float]:
        return self._resumed(seed, seconds)[0], P.hot

    def _run(self, starts: Sequence[Callable[[int, float], tuple[Chain | None, float]]], clock: Clock) -> None:
        if self.best.proved or not clock.left:
            return
        runs = [_Run(clock, self.best.bound, self.unit, self.weight) for _ in starts]
        with ThreadPoolExecutor(len(runs)) as pool:
            futures = [
                pool.submit(run.cool, start, self.chance.getrandbits(63))
                for run, start in zip(runs, starts, strict=True)
            ]
            try:
                while wait(futures, POLL_S).not_done and clock.left:
                    if not clock.repeatable:
                        self._collect(runs, at_once=False)
                        if self.best.proved:
                            break
            finally:
                for run in runs:
                    run.halt()
        for future in futures:
            future.result()
        clock.charge(clock.left)
        self._collect(runs, at_once=not clock.stopped or len(self.encoding.jobs) < 1000)

    def _collect(self, runs: Sequence["_Run"], at_once: bool) -> None:
        finds = [find for find in (self.leader, *(run.find for run in runs)) if find]
        leader = self.leader = min(finds, key=lambda find: find.cost, default=None)
        if leader is None or leader.cost >= self._offered:
            return
        began = monotonic()
        if at_once or began >= self._next_offer or leader.cost <= self.best.bound + ROUNDING:
            self._offered = leader.cost
            if self.loyal or leader.cost < self.best.value:
                self.best.offer(leader.plan())
                self._next_offer = began + (monotonic() - began) / PASSING_ON_SHARE


class _Run:
    """One chain, cooled in one thread."""

    def __init__(self, clock: Clock, bound: float, unit: float, weight: float) -> None:
        self.clock, self.bound, self.unit, self.weight = Clock(clock.budget, clock.left), bound, unit, weight
        self.find: Find | None = None
        self._chain: Chain | None = None
        self._halted = False

    def halt(self) -> None:
        self._halted = True
        if self._chain:
            self._chain.halt()

    def cool(self, start: Callable[[int, float], tuple[Chain | None, float]], seed: int) -> None:
        clock, sweeps = self.clock, 1
        chain, heat = start(seed, clock.left)
        self._chain, began = chain, clock.spent
        while chain and clock.left and not self._halted and chain.best_cost > self.bound + ROUNDING:
            spent = clock.spent
            progress = (spent - began) / (clock.seconds - began)
            guidance = P.g0 + (P.g1 - P.g0) * progress
            clock.charge(chain.sweep(sweeps, self.unit * heat * (P.cold / heat) ** progress, self.weight * guidance))
            if clock.spent - spent < min(SLICE_S, clock.seconds / COOLING_STEPS) / 2:
                sweeps *= 2
            if self.find is None or chain.best_cost < self.find.cost:
                self.find = chain.best()
        if chain and self.find is None:
            self.find = chain.best()


def _typical_cost(relaxation: Relaxation) -> float:
    """What it costs to misplace one job. Temperatures are multiples of this, so they fit any scale of times and weights."""
    problem, weights = relaxation.problem, relaxation.problem.objective
    per_time = (weights.makespan or weights.tardiness) * (fmean(relaxation.shortest) or 1) / len(problem.agents)
    setup = weights.setup_cost * max((setup.cost for setup in problem.setups), default=0)
    return max(per_time, weights.robot_tasks, weights.strenuous_tasks, weights.switches, setup / 2) or 1
