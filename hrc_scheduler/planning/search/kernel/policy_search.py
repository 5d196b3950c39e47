"""Simulated annealing on a policy: change it a little, roll it out, and keep the change if the plan is good enough."""

import math

from hrc_scheduler.planning.search.kernel.jit import entry, inlined, shared
from hrc_scheduler.planning.search.kernel.mutations import mutate
from hrc_scheduler.planning.search.kernel.records import Array, Record, Search
from hrc_scheduler.planning.search.kernel.rng import acceptance_threshold, fraction
from hrc_scheduler.planning.search.kernel.rollout import roll_out
from hrc_scheduler.planning.search.kernel.rollout_records import ROLES, Rollout
from hrc_scheduler.planning.search.kernel.rules import copy

ANOTHER_CHANGE = 0.3


@entry
def tune(search_memory: Array, rollout_memory: Array, trials: int) -> None:
    """Try so many changes. With none, roll out the policy as it is, and keep the result whatever it costs."""
    search, rollout = search_memory[0], rollout_memory[0]
    for _ in range(max(1, trials)):
        _copy_policy(search, rollout, rollout.policy, rollout.trial)
        followed = search.size if trials else rollout.fixed
        while trials:
            followed = min(followed, mutate(search, rollout))
            if fraction(search) > ANOTHER_CHANGE:
                break
        roll_out(search, rollout, followed if rollout.kept.cost < math.inf else 0)
        made, kept = rollout.made, rollout.kept
        if made.cost < rollout.best.cost:
            _copy_listing(search, made, rollout.best)
        allowed = _energy(rollout, kept) + acceptance_threshold(search, rollout.temperature)
        if made.cost < math.inf and (not trials or _energy(rollout, made) <= allowed):
            _copy_listing(search, made, kept)
            _copy_policy(search, rollout, rollout.trial, rollout.policy)


@inlined
def _energy(rollout: Rollout, listing: Record) -> float:
    """A gain on one line alone is worth something, since a later change may pass it on to the others."""
    return listing.cost - rollout.smoothing * listing.imbalance  # type: ignore[no-any-return]


@shared
def _copy_policy(search: Search, rollout: Rollout, source: Record, target: Record) -> None:
    target.thrift, target.balance = source.thrift, source.balance
    for role in range(ROLES):
        target.stickiness[role] = source.stickiness[role]
        for family in range(rollout.family_count):
            target.handicap[family, role] = source.handicap[family, role]
            target.takes_last[family, role] = source.takes_last[family, role]
    copy(source.sequence, target.sequence, search.board_count)
    copy(source.line, target.line, search.board_count)


@shared
def _copy_listing(search: Search, source: Record, target: Record) -> None:
    target.cost, target.imbalance = source.cost, source.imbalance
    copy(source.order, target.order, search.size)
    copy(source.modes, target.modes, search.first_gate)
    copy(source.stations, target.stations, search.board_count)
    copy(source.arrivals, target.arrivals, search.board_count)
