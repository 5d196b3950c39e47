"""Learns how long tasks really take, as a factor on the times in the product file."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from statistics import median_low

from hrc_scheduler.execution.state.records import Samples
from hrc_scheduler.model.cell import Agent

# Durations are skewed, so a median would plan too short. This is the mean of the ratios near the median.
OUTLIER_FACTOR = 2.0
# Old habits fade.
TASK_WINDOW = 15
GENERAL_WINDOW = 101
MIN_SAMPLES = 3
# How many samples the fallback is worth: the general pace for a task, and the product file for the general pace.
TASK_PRIOR = 3
GENERAL_PRIOR = 10
FACTOR_LIMITS = (0.1, 10.0)
ALL_WORKERS = ""


class Pace:
    def __init__(
        self, samples: Iterable[Samples] = (), per_person: bool = False, signed_in: Mapping[str, str] | None = None
    ) -> None:
        """`signed_in` says who each worker is at present, since a pace is a person's."""
        self._per_person, self._signed_in = per_person, {} if signed_in is None else signed_in
        self._samples: dict[str, dict[tuple[str, str], Samples]] = {}
        for entry in samples:
            self._keep(entry)

    def observe(self, agent: Agent, revision: str, task: str, ratio: float) -> list[Samples]:
        """Note one real duration over its nominal one. Returns what has changed, for the journal."""
        who = self._who(agent)
        ratio = min(max(ratio, FACTOR_LIMITS[0]), FACTOR_LIMITS[1])
        return [
            self._keep(Samples(who, *key, (*self._ratios(who, *key), round(ratio, 3))[-window:]))
            for key, window in (((revision, task), TASK_WINDOW), (("", ""), GENERAL_WINDOW))
        ]

    def general(self, agent: Agent) -> float:
        """The factor for a task that has not been seen yet, which at lot size one is most of them."""
        return _blend(self._ratios(self._who(agent), "", ""), 1.0, GENERAL_PRIOR)

    def factor(self, agent: Agent, revision: str, task: str, general: float | None = None) -> float:
        fallback = self.general(agent) if general is None else general
        return _blend(self._ratios(self._who(agent), revision, task), fallback, TASK_PRIOR)

    def excerpt(self, revisions: Collection[str]) -> "Pace":
        """A copy that knows only these revisions of products."""
        samples = (entry for revision in ("", *revisions) for entry in self._samples.get(revision, {}).values())
        return Pace(samples, self._per_person, dict(self._signed_in))

    def rename(self, product_id: str, revision: str) -> list[Samples]:
        """File what was learnt under a product's id under its revision. Returns the new samples, for the journal."""
        old = self._samples.pop(product_id, {})
        return [self._keep(replace(entry, product=revision)) for entry in old.values()]

    def _who(self, agent: Agent) -> str:
        if agent.is_robot:
            return agent.id
        return self._signed_in.get(agent.id, agent.id) if self._per_person else ALL_WORKERS

    def _ratios(self, who: str, revision: str, task: str) -> tuple[float, ...]:
        entry = self._samples.get(revision, {}).get((who, task))
        return entry.ratios if entry else ()

    def _keep(self, entry: Samples) -> Samples:
        self._samples.setdefault(entry.product, {})[entry.who, entry.task] = entry
        return entry


def _blend(ratios: tuple[float, ...], fallback: float, prior: int) -> float:
    if len(ratios) < MIN_SAMPLES:
        return fallback
    middle = median_low(ratios)
    usual = [ratio for ratio in ratios if middle / OUTLIER_FACTOR <= ratio <= middle * OUTLIER_FACTOR]
    return (sum(usual) + prior * fallback) / (len(usual) + prior)
