"""The groups that the priority rules may place next. Each placing on a crowded board delays thousands, hence arrays."""

from collections.abc import Iterator, Mapping
from itertools import count

import numpy as np

from hrc_scheduler.planning.instance import NEVER, Instance, Operation


class ReadyQueue:
    """Groups are known by their leaders. Each operation of the boards at hand has a slot in the arrays."""

    def __init__(self, instance: Instance, priorities: Mapping[int, float]) -> None:
        """`priorities` lists whole boards, each in the order of its operations."""
        self._instance, self._indexes = instance, list(priorities)
        self._slot_of = {index: slot for slot, index in enumerate(priorities)}
        self._leader_slots = np.array([self._slot_of[instance.operations[index].group[0]] for index in priorities])
        self._has_groups = any(len(instance.operations[index].group) > 1 for index in priorities)
        self._times = np.full(len(priorities), NEVER)
        """When the board lets each group start; `NEVER` for those that are not in the queue."""
        places = np.unique(-np.array(list(priorities.values())), return_inverse=True)[1]
        self._ranks = places.astype(np.int64) * len(priorities)
        """The highest priority has the least rank. Among equals, `put` favours the group that came first."""
        self._arrivals = count()

    def put(self, leader: int, time: int) -> None:
        slot = self._slot_of[leader]
        if self._times[slot] == NEVER:
            self._ranks[slot] += next(self._arrivals)
        self._times[slot] = time

    def remove(self, leader: int) -> None:
        self._times[self._slot_of[leader]] = NEVER

    def time_of(self, leader: int) -> int:
        return int(self._times[self._slot_of[leader]])

    def rank_of(self, leader: int) -> int:
        return int(self._ranks[self._slot_of[leader]])

    def earliest(self) -> int:
        return int(self._times.min(initial=NEVER))

    def delay_neighbours(self, placed: Operation, until: int) -> None:
        board = self._instance.boards[placed.board]
        first, is_near = self._slot_of[board.operations[0].index], board.apart_row(placed.number)
        slots = slice(first, first + len(is_near))
        if self._has_groups:
            leaders = self._leader_slots[slots][is_near]
            self._times[leaders] = np.maximum(self._times[leaders], until)
        else:
            np.maximum(self._times[slots], is_near * until, out=self._times[slots])

    def in_order(self, now: int) -> Iterator[int]:
        """Those that can start by `now`, of which there must be one, by rank; then the others by time and rank."""
        # The first is nearly always taken, so the others are sorted only when asked for.
        yield self._indexes[np.where(self._times <= now, self._ranks, NEVER).argmin()]
        waiting = np.flatnonzero(self._times < NEVER)
        ordered = waiting[np.lexsort((self._ranks[waiting], np.maximum(self._times[waiting], now)))]
        yield from (self._indexes[slot] for slot in ordered[1:].tolist())
