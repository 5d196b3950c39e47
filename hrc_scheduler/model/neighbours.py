"""Which tasks of a product keep apart. On a crowded board nearly all pairs do, so they are never listed."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hrc_scheduler.model.part import Point

LEAF_POINTS = 128
"""The spatial index splits a region until it holds no more points than this."""
_DOUBTFUL = 1e-9
"""A squared distance this near to the limit, as a share of it, may have been rounded across it."""

Zone = tuple[Point, ...]
"""All the places that one task touches. The tasks of a part share one zone."""
Pairs = Iterable[tuple[int, int]]
_Array = NDArray[Any]


class Neighbours:
    """Tasks are numbered by their place in `zones`. Listed pairs keep apart, and so do near ones unless `together`."""

    def __init__(self, zones: Sequence[Zone], min_distance_mm: float, apart: Pairs = (), together: Pairs = ()) -> None:
        self._zones, self._min_distance_mm = zones, min_distance_mm
        self._exceptions: dict[int, dict[int, bool]] = defaultdict(dict)
        for pairs, verdict in ((together, False), (apart, True)):
            for first, second in pairs:
                self._exceptions[first][second] = self._exceptions[second][first] = verdict

    def are_apart(self, first: int, second: int) -> bool:
        if first in self._exceptions and second in self._exceptions[first]:
            return self._exceptions[first][second]
        limit = self._min_distance_mm
        return first != second and any(
            math.dist(here, there) < limit for here in self._zones[first] for there in self._zones[second]
        )

    def row(self, task: int) -> NDArray[np.bool_]:
        """For every task, whether it keeps apart from this one."""
        zone_of, near = self._index
        row = np.unpackbits(near[zone_of[task]]).view(np.bool_).take(zone_of)
        self._apply_exceptions(task, row)
        return row

    def rows(self, tasks: Sequence[int]) -> NDArray[np.bool_]:
        """`row` for each of these tasks."""
        zone_of, near = self._index
        rows = np.unpackbits(near[zone_of[list(tasks)]], axis=1).view(np.bool_).take(zone_of, axis=1)
        for task, row in zip(tasks, rows, strict=True):
            self._apply_exceptions(task, row)
        return rows

    def _apply_exceptions(self, task: int, row: NDArray[np.bool_]) -> None:
        row[task] = False
        if task in self._exceptions:
            row[list(self._exceptions[task])] = list(self._exceptions[task].values())

    @cached_property
    def _index(self) -> tuple[_Array, _Array]:
        """Each task's zone, and for each zone a bit for each zone near it. Zone 0 is nowhere."""
        numbers: dict[Zone, int] = {(): 0}
        zone_of = np.array([numbers.setdefault(zone, len(numbers)) for zone in self._zones], np.intp)
        return zone_of, _near_zones(tuple(numbers)[1:], self._min_distance_mm)


@lru_cache(maxsize=16)
def _near_zones(zones: tuple[Zone, ...], limit: float) -> _Array:
    """Cached, since a live cell plans the same boards again and again."""
    near = np.zeros((len(zones) + 1, len(zones) // 8 + 1), np.uint8)
    if zones and limit > 0:
        index = _ZoneTree(zones)
        for leaf in index.leaves(np.arange(len(zones))):
            with_nowhere = np.pad(index.near(leaf, limit), ((0, 0), (1, 0)))
            near[leaf + 1] = np.packbits(with_nowhere, axis=1)
    return near


class _ZoneTree:
    """A k-d tree's leaves. Most zones are plainly near a whole leaf or plainly far from it; the rest are measured."""

    def __init__(self, zones: Sequence[Zone]) -> None:
        self.points = np.array([point for zone in zones for point in zone], float)
        self.sizes = np.array([len(zone) for zone in zones])
        self.firsts = np.cumsum(self.sizes) - self.sizes
        self.lows = np.minimum.reduceat(self.points, self.firsts)
        self.highs = np.maximum.reduceat(self.points, self.firsts)

    def leaves(self, zones: _Array) -> Iterator[_Array]:
        if len(zones) == 1 or self.sizes[zones].sum() <= LEAF_POINTS:
            yield zones
            return
        middles = self.lows[zones] + self.highs[zones]
        longer_axis = np.ptp(middles, axis=0).argmax()
        for half in np.array_split(zones[middles[:, longer_axis].argsort()], 2):
            yield from self.leaves(half)

    def near(self, leaf: _Array, limit: float) -> _Array:
        """For each zone of the leaf and each zone of all, whether they come closer than the limit."""
        low, high = self.lows[leaf].min(axis=0), self.highs[leaf].max(axis=0)
        least = np.hypot(*np.maximum(0, np.maximum(self.lows - high, low - self.highs)).T)
        most = np.hypot(*np.maximum(self.highs - low, high - self.lows).T)
        plainly_near, plainly_far = most < limit * (1 - _DOUBTFUL), least > limit * (1 + _DOUBTFUL)
        near = np.tile(plainly_near, (len(leaf), 1))
        if len(undecided := np.flatnonzero(~(plainly_near | plainly_far))):
            (own, own_firsts), (others, other_firsts) = self._points_of(leaf), self._points_of(undecided)
            by_own_zone = np.logical_or.reduceat(_near_points(own, others, limit), own_firsts, axis=0)
            near[:, undecided] = np.logical_or.reduceat(by_own_zone, other_firsts, axis=1)
        return near

    def _points_of(self, zones: _Array) -> tuple[_Array, _Array]:
        """The points of these zones, and where those of each begin."""
        sizes = self.sizes[zones]
        firsts = np.cumsum(sizes) - sizes
        return self.points[np.repeat(self.firsts[zones] - firsts, sizes) + np.arange(sizes.sum())], firsts


def _near_points(own: _Array, others: _Array, limit: float) -> _Array:
    """Agrees with `math.dist` to the last bit."""
    near = np.empty((len(own), len(others)), np.bool_)
    for first in range(0, len(own), LEAF_POINTS):
        some = own[first : first + LEAF_POINTS]
        squares = (some[:, :1] - others[:, 0]) ** 2 + (some[:, 1:] - others[:, 1]) ** 2
        plainly_near, maybe_near = squares < limit**2 * (1 - _DOUBTFUL), squares <= limit**2 * (1 + _DOUBTFUL)
        near[first : first + LEAF_POINTS] = plainly_near
        for doubtful in np.flatnonzero(plainly_near != maybe_near).tolist():
            row, column = divmod(doubtful, len(others))
            near[first + row, column] = math.dist(some[row], others[column]) < limit
    return near
