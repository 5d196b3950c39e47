"""Tune a policy for rollouts on all threads: first as a whole, and then for ever later parts of the plan."""

import math
from random import Random
from typing import NamedTuple

from hrc_scheduler.planning.budget import Deadline
from hrc_scheduler.planning.search.chain import Solution
from hrc_scheduler.planning.search.rollout_tables import RolloutTables
from hrc_scheduler.planning.search.rollouts import Listing, Rollouts
from hrc_scheduler.planning.search.supervisor import Supervisor

ROUNDS = 6
"""After each round, all threads go on from the best policy."""
WHOLE_PLAN_SHARE = 0.7
"""The rest of the time keeps ever more of the plan as it is, and tunes the policy for what comes next."""
HEAT = 0.001
"""The first temperature, as a share of the plan's cost."""
SMOOTHING = 0.5
"""The share of the lines' imbalance that is forgiven, so that a gain on one line alone counts."""
REACH_SHARE = 0.2
TRIAL_ROUNDS = 2
FAR_BEHIND = 0.02
BRANCHINGS = 12
SLICE_S = 0.005
LEAST_STEP_S = 150e-9


class PolicyTuning:
    """Starts with one rollout of the first policy. `best` is None while every rollout has met a dead end."""

    def __init__(self, tables: RolloutTables, rng: Random) -> None:
        self._tables, self._rng = tables, rng
        self.restart()

    def restart(self) -> None:
        self._threads = [Rollouts(self._tables, self._rng.getrandbits(63))]
        self.rollout_s = max(self._threads[0].tune(0), LEAST_STEP_S * self._threads[0].size)
        """What a whole rollout takes, under a fixed amount of work. The first may have met a dead end early."""

    @property
    def best(self) -> Listing | None:
        return min(self._threads, key=lambda rollouts: rollouts.best_cost).best()

    def run(self, supervisor: Supervisor, deadline: Deadline, rival: Solution | None = None) -> None:
        """`rival` is an earlier plan. If that is far ahead, the tuning ends early and leaves its time to others."""
        while len(self._threads) < deadline.budget.threads:
            self._threads.append(Rollouts(self._tables, self._rng.getrandbits(63)))
        for number in range(ROUNDS):
            lap, leader = deadline.share(1 / (ROUNDS - number)), self._leader()
            is_far_behind = rival and number >= TRIAL_ROUNDS and leader.best_cost > (1 + FAR_BEHIND) * rival.cost
            if is_far_behind or not lap.left or supervisor.best.proved:
                break
            for rollouts in self._threads:
                rollouts.take_over(leader)
            stretch = _Stretch(number / ROUNDS, (number + 1) / ROUNDS)
            supervisor.run([_Round(rollouts, stretch, lap, self.rollout_s) for rollouts in self._threads], lap)
        if rival:
            self._continue_from(rival, deadline)

    def _leader(self) -> Rollouts:
        return min(self._threads, key=lambda rollouts: rollouts.energy)

    def _continue_from(self, rival: Solution, deadline: Deadline) -> None:
        """Follow the rival for a while and then the policy. Where boards are new, that keeps what was gained so far."""
        leader = self._leader()
        for part in range(1, BRANCHINGS):
            if not deadline.stopped:
                leader.keep(rival)
                deadline.charge(leader.tune(0, fixed=leader.size * part // BRANCHINGS))


class _Stretch(NamedTuple):
    """Of the whole tuning, which goes from 0 to 1."""

    first: float
    last: float


class _Round:
    """One thread's part of a round."""

    def __init__(self, rollouts: Rollouts, stretch: _Stretch, deadline: Deadline, rollout_s: float) -> None:
        self.rollouts, self.stretch, self.deadline = rollouts, stretch, Deadline(deadline.budget, deadline.left)
        self.trials = math.ceil(SLICE_S / rollout_s)
        self.solution = rollouts.best()
        self._halted = False

    def halt(self) -> None:
        self._halted = True

    def run(self) -> None:
        rollouts, deadline, (first, last) = self.rollouts, self.deadline, self.stretch
        while deadline.left and not self._halted:
            progress = first + (last - first) * min(1, deadline.spent / deadline.seconds)
            deadline.charge(rollouts.tune(self.trials, **_settings(rollouts, progress)))
            if rollouts.best_cost < (self.solution.cost if self.solution else math.inf):
                self.solution = rollouts.best()


def _settings(rollouts: Rollouts, progress: float) -> dict[str, float]:
    if rollouts.best_cost == math.inf:
        return {}
    if progress < WHOLE_PLAN_SHARE:
        temperature = HEAT * rollouts.best_cost * (1 - progress / WHOLE_PLAN_SHARE)
        return {"temperature": temperature, "smoothing": SMOOTHING, "fixed": 0, "reach": rollouts.size}
    kept_share = min(0.99, (progress - WHOLE_PLAN_SHARE) / (1 - WHOLE_PLAN_SHARE))
    return {
        "temperature": 0,
        "smoothing": SMOOTHING * (1 - kept_share),
        "fixed": int(kept_share * rollouts.size),
        "reach": math.ceil(REACH_SHARE * rollouts.size),
    }
