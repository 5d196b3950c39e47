"""A rollout's choice of the next operation: the one with the least sum of its start and the policy's handicaps.

A handicap makes an agent reluctant, and forbids nothing. Its work falls behind the others', so it fills the gaps that
they have left, and is free in time for the work that it prefers.
"""

# mypy: warn-return-any=false

import math

import numpy as np

from hrc_scheduler.planning.search.kernel.apart import done_before
from hrc_scheduler.planning.search.kernel.bits import highest_bit, lowest_bit
from hrc_scheduler.planning.search.kernel.jit import inlined
from hrc_scheduler.planning.search.kernel.records import NEVER, NONE, Record, Search
from hrc_scheduler.planning.search.kernel.rollout_records import JOINT, ROBOT, WORKER, Rollout
from hrc_scheduler.planning.search.kernel.rules import changeover

MEMBERS_TRIED = 6


@inlined
def choose(search: Search, rollout: Rollout) -> tuple[int, int]:
    """The next operation, or `NONE`, and the number of its mode among its own."""
    policy, end, last = rollout.trial, search.exact.end, search.exact.last
    least, chosen, chosen_way = math.inf, NONE, 0
    mean_backlog = rollout.backlog / rollout.line_count
    favour = policy.balance / (mean_backlog + rollout.typical_time)
    for place in range(rollout.ready_count):
        number = rollout.ready_families[place]
        family = rollout.families[number]
        board, sample = rollout.boards[family.board], search.operations[family.sample]
        if sample.moves_parts and board.level + sample.parts > board.capacity:
            continue
        search.effort += 1
        for way in range(family.stop_mode - family.first_mode):
            mode = search.modes[family.first_mode + way]
            role = JOINT if mode.partner != NONE else ROBOT if search.agents[mode.agent].is_robot else WORKER
            handicap = policy.handicap[number, role]
            if role == ROBOT:
                handicap -= favour * (rollout.lines[board.line].backlog - mean_backlog)
            start = max(family.ready_since, end[last[mode.agent]])
            if start + handicap >= least:
                continue
            for agent in (mode.agent, mode.partner):
                if agent != NONE:
                    wait = changeover(search, agent, last[agent], family.sample, 0.0)[0]
                    start = max(start, end[last[agent]] + wait)
                    if last[agent] < search.first_gate:  # A wait for a release is not worth avoiding.
                        handicap += policy.stickiness[role] * wait
            if start + handicap >= least:
                continue
            candidates, start = _outside_zones(search, rollout, family, start)
            if start + handicap >= least:
                continue
            operation, start = _pick(rollout, family, candidates, start, policy.takes_last[number, role])
            member = rollout.operations[operation]
            duration = search.modes[rollout.first_modes[member.task_type, sample.station] + way].duration
            score = start + handicap + policy.thrift * (duration - member.shortest)
            if score < least:
                least, chosen, chosen_way = score, operation, way
    return chosen, chosen_way


@inlined
def _outside_zones(search: Search, rollout: Rollout, family: Record, start: int) -> tuple[int, int]:
    """The ready members that get clear of all placed operations soonest, and when, from `start` on."""
    candidates, sample, end = family.ready, search.operations[family.sample], search.exact.end
    station = search.stations[sample.station]
    for index in range(station.agent_count if sample.keeps_apart else 0):
        agent = station.agents[index]
        other = search.exact.last[agent]
        while end[other] > start and other < search.first_gate:
            if search.operations[other].board == family.board:
                clear = candidates & ~rollout.zones[rollout.operations[other].zone_row + family.word]
                if clear == 0:
                    start = end[other]
                    break
                candidates = clear
            other = done_before(search, other, agent)
    return candidates, start


@inlined
def _pick(rollout: Rollout, family: Record, candidates: int, start: int, takes_last: bool) -> tuple[int, int]:
    """The first candidate that need not wait for its predecessors, or of the first few the one that waits least."""
    picked, soonest = NONE, NEVER
    for _ in range(MEMBERS_TRIED):
        bit = highest_bit(candidates) if takes_last else lowest_bit(candidates)
        operation = rollout.members[family.first_member + bit]
        if rollout.operations[operation].ready_at < soonest:
            picked, soonest = operation, rollout.operations[operation].ready_at
        candidates ^= np.uint64(1) << np.uint64(bit)  # type: ignore[assignment]
        if soonest <= start or candidates == 0:
            break
    return picked, max(start, soonest)
