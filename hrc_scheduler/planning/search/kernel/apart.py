"""The `apart` rule for boards with too many pairs to list as arcs.

An agent does one thing at a time. So of all that another agent does, only its few operations nearest in the list can
matter, and a table of bits says whether they keep apart from the one at hand.
"""

# mypy: warn-return-any=false

import numpy as np

from hrc_scheduler.planning.search.kernel.jit import inlined, shared
from hrc_scheduler.planning.search.kernel.records import NONE, Array, Search


@inlined
def are_apart(search: Search, first: int, second: int) -> bool:
    one, other = search.operations[first], search.operations[second]
    if one.board != other.board:
        return False
    word = search.apart[np.uint64(one.apart_row + (other.apart_column >> 6))]
    return word >> np.uint64(other.apart_column & 63) & np.uint64(1) != 0


@inlined
def done_before(search: Search, operation: int, agent: int) -> int:
    """The agent's operation before this placed one."""
    this = search.operations[operation]
    return this.agent_before if search.modes[this.mode].agent == agent else this.partner_before


@shared
def zone_free_at(search: Search, end: Array, last: Array, operation: int, start: int) -> int:
    """The first moment from `start` on when all placed operations that this one keeps apart from have ended."""
    this = search.operations[operation]
    station = search.stations[this.station]
    for index in range(station.agent_count):
        agent = station.agents[index]
        other = last[agent]
        if search.operations[other].leader == this.leader:
            other = done_before(search, other, agent)
        while end[other] > start and other < search.first_gate:
            if are_apart(search, operation, other):
                start = end[other]
                break
            other = done_before(search, other, agent)
    return start


@shared
def held_up_by_zone(search: Search, operation: int, position: int, longest: int) -> int:
    """The longest tail among the operations from `position` on that keep apart from this one, or `longest`."""
    station = search.stations[search.operations[operation].station]
    for index in range(station.agent_count):
        agent = station.agents[index]
        other = search.upcoming[position, agent]
        while other != NONE and search.operations[other].tail > longest:
            if are_apart(search, operation, other):
                longest = search.operations[other].tail
                break
            other = search.upcoming[search.operations[other].position + 1, agent]
    return longest
