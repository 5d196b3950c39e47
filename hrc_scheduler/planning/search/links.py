"""The kernel's table of arcs: `after`, `after_any` and listed `apart` pairs, from both ends, and the boards' gates."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from hrc_scheduler.planning.instance import NEVER, ORIGIN, Arc, Instance
from hrc_scheduler.planning.search.kernel import records
from hrc_scheduler.planning.search.kernel.records import Array

_ENTRY = (Arc(ORIGIN, 0),)


class Links:
    """Builds the tables of arcs and groups, and fills in the fields of `operations` that point into them.

    The arcs come in four parts: what each operation waits for by `after` and `apart`; the members of `after_any`
    groups; the mirror images of both, by the operation that holds the other up; and each board's entry.
    """

    def __init__(self, instance: Instance, operations: Array, apart_pairs: Array) -> None:
        """`operations` has each operation's board, and ends with the origin."""
        self._instance, self._operations, self._origin = instance, operations, len(operations) - 1
        sources = np.array([operation.index for operation in instance.operations if not operation.after], int)
        self.waits, self.waiters = self._after_waits()
        waits, waiters = self._with_apart(apart_pairs)
        members, counters = self._group_members(first=len(waits))
        holds = self._holds(waits, waiters, members, counters)
        by_waiter = np.argsort(waiters, kind="stable")
        self.arcs = np.concatenate([waits[by_waiter], members, holds, _plain_arcs(sources)])
        firsts = np.searchsorted(operations["board"][sources], np.arange(len(instance.boards) + 1))
        self.entries = np.split(operations["first_wait"][sources], firsts[1:-1])
        """For each board, the arcs by which it waits for the gate of the board before it."""
        self.entry_holds = len(self.arcs) - len(sources) + np.column_stack([firsts[:-1], firsts[1:]])
        """For each board, the range of the same arcs as that gate sees them."""

    def _after_waits(self) -> tuple[Array, Array]:
        """The arcs of `after`, and the operation that waits by each. A gate waits for all that nothing else does."""
        instance, operations = self._instance, self._operations
        arcs, waiters = self._flattened([operation.after or _ENTRY for operation in instance.operations])
        sinks = np.setdiff1d(np.arange(len(instance.operations)), arcs["operation"])
        gates = len(instance.operations) + operations["board"][sinks].astype(int)
        return np.concatenate([arcs, _plain_arcs(sinks)]), np.concatenate([waiters, gates])

    def _with_apart(self, pairs: Array) -> tuple[Array, Array]:
        """Those of `after` come first, so that they stay first wherever the arcs are sorted."""
        operations, waiters = self._operations, np.concatenate([self.waiters, pairs[:, 0]])
        operations["first_wait"], operations["stop_apart"] = _ranges(np.sort(waiters), len(operations))
        operations["stop_wait"] = operations["first_wait"] + np.bincount(self.waiters, minlength=len(operations))
        return np.concatenate([self.waits, _plain_arcs(pairs[:, 1])]), waiters

    def _group_members(self, first: int) -> tuple[Array, Array]:
        """The arcs of `after_any`, and the operation that counts each."""
        groups = [(operation.index, group) for operation in self._instance.operations for group in operation.after_any]
        owners = np.array([owner for owner, _ in groups], int)
        arcs, group_of = self._flattened([group.arcs for _, group in groups])
        self.groups = np.zeros(len(groups), records.GROUP)
        self.groups["first"], self.groups["stop"] = first + _ranges(group_of, len(groups))
        self.groups["needed"] = [group.needed for _, group in groups]
        self._operations["first_group"], self._operations["stop_group"] = _ranges(owners, len(self._operations))
        return arcs, owners[group_of]

    def _holds(self, waits: Array, waiters: Array, members: Array, counters: Array) -> Array:
        operations, arcs = self._operations, np.concatenate([waits, members])
        by_holder = np.argsort(arcs["operation"], kind="stable")
        holds = _plain_arcs(np.concatenate([waiters, counters])[by_holder])
        holds["lag"] = arcs["lag"][by_holder]
        members["mirror"] = len(arcs) + np.argsort(by_holder)[len(waits) :]
        first, stop = len(arcs) + _ranges(arcs["operation"][by_holder], len(operations))
        operations["first_hold"], operations["stop_hold"] = first, stop
        operations["first_group_hold"] = first + np.bincount(self.waits["operation"], minlength=len(operations))
        return holds

    def _flattened(self, lists: Sequence[Sequence[Arc]]) -> tuple[Array, Array]:
        """The arcs of all the lists, and the number of each arc's list."""
        numbers: Iterable[int] = chain.from_iterable(chain.from_iterable(lists))
        targets, lags, max_lags = np.fromiter(numbers, np.int64).reshape(-1, len(Arc._fields)).T
        arcs = _plain_arcs(np.where(targets == ORIGIN, self._origin, targets))
        arcs["lag"], arcs["max_lag"] = lags, max_lags
        return arcs, np.repeat(np.arange(len(lists)), np.fromiter(map(len, lists), int))


def _plain_arcs(operations: Array) -> Array:
    arcs = np.zeros(len(operations), records.ARC)
    arcs["operation"], arcs["max_lag"] = operations, NEVER
    return arcs


def _ranges(owners: Array, count: int) -> Array:
    """Where the rows of each owner begin and stop. `owners` is sorted."""
    bounds = np.searchsorted(owners, np.arange(count + 1))
    return np.array([bounds[:-1], bounds[1:]])
