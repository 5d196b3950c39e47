"""Run searches side by side in threads, and pass their best plans on to the incumbent as they go."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from time import monotonic
from typing import Protocol

from hrc_scheduler.planning.budget import POLL_S, Deadline
from hrc_scheduler.planning.incumbent import Incumbent
from hrc_scheduler.planning.instance import Plan
from hrc_scheduler.planning.search.encoding import Encoding

PASSING_ON_SHARE = 0.05
"""Checking and passing on plans takes at most this share of one thread's time."""
GREAT_GAIN = 0.05
"""A plan that is better by this share is passed on as soon as it is found."""
AFTER_STOP_S = 0.04
"""After a stop, a better plan is given up if checking it would take longer than this."""


class Candidate(Protocol):
    @property
    def cost(self) -> float: ...

    def plan(self, encoding: Encoding) -> Plan | None: ...


class Search(Protocol):
    @property
    def solution(self) -> Candidate | None:
        """The best so far. Another thread may ask at any time."""

    def run(self) -> None: ...

    def halt(self) -> None: ...


class Supervisor:
    """Works in the caller's thread, so that is where the incumbent checks plans and calls `on_plan`."""

    def __init__(self, best: Incumbent, encoding: Encoding) -> None:
        self.best, self.encoding = best, encoding
        self._offered, self._next_offer = math.inf, monotonic() + best.checking_s / PASSING_ON_SHARE

    def run(self, searches: Sequence[Search], deadline: Deadline) -> None:
        """Until all have ended, the deadline has passed, or a plan meets the bound."""
        with ThreadPoolExecutor(len(searches)) as pool:
            futures = [pool.submit(search.run) for search in searches]
            try:
                while wait(futures, POLL_S).not_done and deadline.left and not self.best.proved:
                    if not deadline.repeatable:
                        self._look_in(searches, deadline)
            finally:
                for search in searches:
                    search.halt()
        for future in futures:
            future.result()
        deadline.charge(deadline.left)

    def offer(self, candidate: Candidate, deadline: Deadline) -> None:
        def is_too_late() -> bool:
            return deadline.stopped and self.best.checking_s > AFTER_STOP_S

        if candidate.cost < min(self._offered, self.best.value) and not is_too_late():
            self._offered, began = candidate.cost, monotonic()
            self.best.offer(candidate.plan(self.encoding), is_too_late)
            self._next_offer = began + (monotonic() - began) / PASSING_ON_SHARE

    def _look_in(self, searches: Sequence[Search], deadline: Deadline) -> None:
        if candidates := [search.solution for search in searches if search.solution]:
            leader = min(candidates, key=lambda candidate: candidate.cost)
            due = monotonic() >= self._next_offer or leader.cost < (1 - GREAT_GAIN) * self.best.value
            if (due and deadline.left > self.best.checking_s) or leader.cost <= self.best.good_enough:
                self.offer(leader, deadline)
