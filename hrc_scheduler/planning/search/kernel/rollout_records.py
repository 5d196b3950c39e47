"""The memory that rollouts work on, beside a `SEARCH` record.

A family is a set of like operations on one board, such as the small solder joints of the first round. It has a bit for
each member in one word, so that the members that are ready, less those that somebody's zone blocks, are one `and` away.
A line is one worker's stations, or a station with no worker.
"""

from typing import Any, TypeAlias

import numpy as np

from hrc_scheduler.planning.search.kernel.records import (
    MAX_APART_WORDS,
    MAX_OPERATIONS,
    MAX_STATIONS,
    Amount,
    Index,
    Number,
    Time,
    record,
)

ROLES = 3
WORKER, ROBOT, JOINT = range(ROLES)
FEATURES = 6
MAX_ZONE_WORDS = 2 * MAX_APART_WORDS

Rollout: TypeAlias = Any
"""A record of the type `ROLLOUT`."""

FAMILY = record(
    ready=np.uint64,
    ready_since=Time,  # no ready member can start before this
    first_member=np.int64,  # where bit 0 of its word stands in `members`
    first_mode=Index,  # the modes of `sample` at the board's station
    stop_mode=Index,
    sample=Number,  # any of its members
    board=Number,
    word=Number,  # in the rows of `zones`
    place=Number,  # in `ready_families`
    twin=Number,  # the same for this family on all like boards
    kind=Number,  # the same for all families of one step and tool
    features=(Amount, FEATURES),
)
MEMBER = record(
    ready_at=Time,
    shortest=Time,
    zone_row=Index,
    waits=np.int32,  # the `after` arcs of its group
    waiting=np.int32,  # how many of those are still open, or `OFFERED`
    family=Number,
    task_type=Number,
    bit=np.uint8,
    has_deadline=np.bool_,
)
OFFERED = -1
BOARD_PROGRESS = record(
    work=Time,
    arrival=Time,
    level=np.int64,  # of the buffer
    capacity=np.int64,
    moved_at=Time,  # the last start of an operation that touched the buffer
    first_operation=Number,
    stop_operation=Number,
    first_family=Number,
    stop_family=Number,
    twin=Number,  # the same for like boards
    line=Number,
    is_begun=np.bool_,
)
STATION_PROGRESS = record(first_free=Time, free=Time, capacity=np.int64, line=Number, is_taken=np.bool_)
LINE = record(backlog=Time, end=Time)
POLICY = record(
    stickiness=(Amount, ROLES),  # the handicap for each unit of changeover time
    thrift=Amount,  # the handicap for each unit of time that a faster mode would save
    balance=Amount,  # how much robots favour the line with the most work left
    handicap=(Amount, (MAX_OPERATIONS, ROLES)),  # by family
    takes_last=(np.uint8, (MAX_OPERATIONS, ROLES)),  # by family, whether the role works from the far end
    sequence=(Number, MAX_OPERATIONS),  # each line takes its boards in this order
    line=(Number, MAX_OPERATIONS),  # by board
)
LISTING = record(
    cost=Amount,
    imbalance=Amount,  # what the makespan would cost less if all lines ended together
    order=(Number, MAX_OPERATIONS),
    modes=(Index, MAX_OPERATIONS),  # by operation
    stations=(Number, MAX_OPERATIONS),  # by board
    arrivals=(Number, MAX_OPERATIONS),  # by board, the position of its first operation
)
ROLLOUT = record(
    family_count=np.int64,
    station_count=np.int64,
    line_count=np.int64,
    begun_count=np.int64,  # so many boards head the sequence, and stay there
    typical_time=Amount,
    overrun_weight=Amount,  # the cost of each unit of time by which a `max_lag` is missed
    temperature=Amount,
    smoothing=Amount,  # the share of a listing's imbalance that is forgiven
    fixed=np.int64,  # trials follow the kept listing at least this far
    reach=np.int64,  # and change the policy for something within so many positions from there
    rearranging=Amount,  # the share of changes that move boards
    size=np.int64,  # of the listing that is being made
    ready_count=np.int64,
    first_waiting=np.int64,  # in the sequence
    backlog=Time,  # of all lines
    overrun=Time,
    stations=(STATION_PROGRESS, MAX_STATIONS),
    lines=(LINE, MAX_STATIONS),
    ready_families=(Number, MAX_OPERATIONS),
    boards=(BOARD_PROGRESS, MAX_OPERATIONS),
    families=(FAMILY, MAX_OPERATIONS),
    operations=(MEMBER, MAX_OPERATIONS),
    members=(Number, MAX_OPERATIONS),  # the operations, family by family
    can_lie=(np.uint8, (MAX_OPERATIONS, MAX_STATIONS)),  # by board and station
    first_modes=(Index, (MAX_OPERATIONS, MAX_STATIONS + 1)),  # by task type and station
    zones=(np.uint64, MAX_ZONE_WORDS),  # as `apart`, with the bits in the order of the families
    policy=POLICY,
    trial=POLICY,
    made=LISTING,
    kept=LISTING,
    best=LISTING,
)
