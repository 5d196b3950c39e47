"""Several threads on one long list: each sweeps a stretch of its own copy, and the stretches are joined again."""

from concurrent.futures import Executor
from itertools import pairwise
from random import Random

from hrc_scheduler.planning.search.chain import Chain, Solution

SWEEPS_BETWEEN_JOINS = 3


class Team:
    """Stands in for a chain that needs no exact timing: any stretches of such lists join to a valid list."""

    def __init__(self, lead: Chain, size: int, pool: Executor) -> None:
        self.encoding, self._lead, self._pool = lead.encoding, lead, pool
        self._rng = Random(int(lead.search["random"]))
        self._helpers = [lead.twin(self._rng.getrandbits(63)) for _ in range(size - 1)]

    @property
    def best_cost(self) -> float:
        return self._lead.best_cost

    def best(self) -> Solution:
        return self._lead.best()

    def halt(self) -> None:
        for chain in (self._lead, *self._helpers):
            chain.halt()

    def sweep(self, count: int, temperature: float, surrogate_weight: float) -> float:
        lead, whole, (own, *others) = self._lead, (0, len(self._lead.order)), self._stretches()
        settings, sweeping = (count * SWEEPS_BETWEEN_JOINS, temperature, surrogate_weight), []
        for helper, stretch in zip(self._helpers, others, strict=True):
            helper.copy_stretch(lead, *whole)
            helper.confine(*stretch)
            sweeping.append(self._pool.submit(helper.sweep, *settings))
        lead.confine(*own)
        seconds = max([lead.sweep(*settings), *(future.result() for future in sweeping)])
        for helper, stretch in zip(self._helpers, others, strict=True):
            lead.copy_stretch(helper, *stretch)
        lead.confine(*whole)
        return seconds + lead.sweep(0, temperature, surrogate_weight)

    def _stretches(self) -> list[tuple[int, int]]:
        """No move crosses a seam, so the seams wander."""
        size, count, reach = len(self._lead.order), 1 + len(self._helpers), int(self._lead.search["lookahead"])
        seams = [size * part // count + self._rng.randint(-reach, reach) for part in range(1, count)]
        return list(pairwise([0, *seams, size]))
