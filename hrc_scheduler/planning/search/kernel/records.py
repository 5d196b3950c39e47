"""The memory that the kernel works on.

A plan is a list of operations and a mode for each. Times follow from it: each operation starts as early as the rules
allow after those before it in the list. A `together` group stands in the list once, as its leader.

Beside the real operations, `operations` holds three kinds of stand-ins, so that few rules need code of their own:
- a gate for each board, which follows all its operations and which the next board at that station waits for;
- for each agent, the last task that it did before the snapshot;
- the origin, which ends at time 0.

A whole search is one record of fixed size, so the kernel's functions pass one pointer instead of dozens of arrays.
Pages that a small problem never touches take no memory.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hrc_scheduler.planning import instance

NONE = 2**16 - 1
NEVER = instance.NEVER
UNPLACED = -NEVER
"""The end of an operation that has no time yet. It loses every `max`."""

MAX_OPERATIONS = 30_000
MAX_MODES = 500_000
MAX_ARCS = 2_000_000
MAX_SETUPS = 1_000_000
MAX_APART_WORDS = 8_000_000
WORD_BITS = 64
MAX_AGENTS = MAX_STATIONS = 200

Array: TypeAlias = NDArray[Any]
Record: TypeAlias = Any
Search: TypeAlias = Any
"""A record of the type `SEARCH`."""

# Unsigned indices spare numba its check for negative ones.
Number, Index, Time, Amount = np.uint16, np.uint32, np.int64, np.float64


def record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


# It fills two cache lines exactly. A byte more slows the whole search.
OPERATION = record(
    earliest=Time,
    latest=Time,
    held=Time,  # how far a max_lag has delayed it
    freed=Time,  # when the operations before the cursor let it start
    tail=Time,  # the least time from its start to the end of the plan
    stability_penalty=Amount,  # the cost of following another operation than `usual_before`
    mark=np.int64,
    mode=Index,
    first_mode=Index,
    stop_mode=Index,
    first_wait=Index,  # its `after` arcs from other operations
    stop_wait=Index,
    stop_apart=Index,  # then come those of `apart`, if its board has so few that they are listed
    first_hold=Index,  # its arcs to other operations: those of `after`, then those of `after_any` and `apart`
    first_group_hold=Index,
    stop_hold=Index,
    apart_row=Index,  # where its bits begin in the table `apart`
    first_group=Number,  # its after_any groups
    stop_group=Number,
    apart_column=Number,  # its bit in the rows of its board
    board=Number,
    station=Number,
    tool=Number,
    leader=Number,
    next_in_group=Number,
    position=Number,
    agent_before=Number,  # what its agent and its partner did before it, when it was last placed
    partner_before=Number,
    mover_before=Number,  # the last operation before it that touches its board's buffer
    usual_before=Number,  # its agent's operation before it in the previous plan
    parts=np.int16,  # what its group adds to the buffer
    moves_parts=np.bool_,
    keeps_apart=np.bool_,  # from any other operation, by the table of bits
)
MODE = record(
    duration=Time,
    rest=Time,
    partner_rest=Time,
    cost=Amount,  # what the objective charges
    load=Amount,  # the agents' time at their prices
    agent=Number,
    partner=Number,
)
ARC = record(lag=Time, max_lag=Time, operation=Number, mirror=Index)
GROUP = record(first=Index, stop=Index, needed=np.int64)
SETUP = record(time=Time, cost=Amount)
AGENT = record(price=Amount, first_setup=Index, release=Number, is_robot=np.bool_)
STATION = record(agent_count=Number, agents=(Number, MAX_AGENTS))  # those who can work there
BOARD = record(
    due=Time,
    lateness=Time,
    capacity=np.int64,  # of its station's buffer
    first_level=np.int64,
    passed_level=np.int64,  # before the block
    level=np.int64,
    passed_mover=Number,  # the last operation that touched the buffer before the block
    mover=Number,
    gate=Number,
)
TIMES = record(
    last=(Number, MAX_AGENTS),  # each agent's latest operation
    end=(Time, MAX_OPERATIONS),
)
SEARCH = record(
    size=np.int64,  # of the list
    first=np.int64,  # the stretch of the list that may change
    stop=np.int64,
    operation_count=np.int64,
    first_gate=np.int64,  # the real operations come before it
    agent_count=np.int64,
    board_count=np.int64,
    tool_count=np.int64,
    origin=np.int64,
    needs_exact_timing=np.int64,  # whether buffers, max_lag or due times matter
    uses_apart_table=np.int64,
    fixed_end=Time,
    makespan_weight=Amount,
    switch_weight=Amount,
    tardiness_weight=Amount,
    temperature=Amount,
    surrogate_weight=Amount,  # the part of the makespan's weight that is laid on the agents' priced time instead
    move_limits=(Amount, 5),  # a draw between 0 and 1 picks the first kind of move whose limit is above it
    lookahead=np.int64,
    random=np.uint64,
    mark=np.int64,
    energy=Amount,
    exact_energy=Amount,
    passed_end=Time,  # of the boards that leave before the cursor
    passed_cost=Amount,  # the mode costs before the cursor
    estimated_cost=Amount,  # of the whole list after the last accepted move, by that move's estimate
    best_cost=Amount,
    effort=np.int64,  # counts the work done, as a clock that repeats
    halt=np.int64,  # another thread sets this to end a sweep early
    block_first=np.int64,
    block_stop=np.int64,
    block_floor=Time,  # the end of the boards that leave before the block
    late_beyond=np.int64,  # how many late boards leave after it
    changes=np.int64,
    changed=(Index, (2, 2)),  # the operations whose modes a move has changed, and their old modes
    trial_last=(Number, MAX_AGENTS),
    agents=(AGENT, MAX_AGENTS),
    stations=(STATION, MAX_STATIONS),
    travel_times=(Time, (2, MAX_STATIONS + 1, MAX_STATIONS)),  # workers' and robots', from station to station
    apart=(np.uint64, MAX_APART_WORDS),
    boards=(BOARD, MAX_OPERATIONS),
    operations=(OPERATION, MAX_OPERATIONS),
    modes=(MODE, MAX_MODES),
    arcs=(ARC, MAX_ARCS),
    groups=(GROUP, MAX_OPERATIONS),
    setups=(SETUP, MAX_SETUPS),  # by agent, and from tool to tool
    order=(Number, MAX_OPERATIONS),
    best_order=(Number, MAX_OPERATIONS),
    best_modes=(Index, MAX_OPERATIONS),
    best_ends=(Time, MAX_OPERATIONS),
    tied_to=(np.int64, MAX_OPERATIONS),  # by position, how far back the max_lags from there on reach
    segment=(Number, MAX_OPERATIONS),  # the new order of the positions that a move changes
    exact=TIMES,
    head=TIMES,  # of the operations before the cursor
    before=(Number, (MAX_OPERATIONS, MAX_AGENTS)),  # by position, each agent's latest operation before it
    upcoming=(Number, (MAX_OPERATIONS, MAX_AGENTS)),  # by position, each agent's first operation from there on
    mode_cost_from=(Amount, MAX_OPERATIONS),  # by position, the mode costs from there on
    bypass=(Time, MAX_OPERATIONS),  # by position, the longest path that leaps from before the cursor to there or beyond
)
RNG = record(random=np.uint64)
