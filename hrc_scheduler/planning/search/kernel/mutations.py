"""The changes that the policy search tries. Each changes `rollout.trial`.

Each returns how far the kept listing can be followed before the change may matter, which saves those choices.
"""

# mypy: warn-return-any=false

import math

from hrc_scheduler.planning.search.kernel.jit import inlined, shared
from hrc_scheduler.planning.search.kernel.records import NONE, Record, Search
from hrc_scheduler.planning.search.kernel.rng import below, fraction
from hrc_scheduler.planning.search.kernel.rollout_records import FEATURES, JOINT, ROLES, Rollout

SCOPES = 6
ONE_FAMILY, ITS_BOARD, ITS_TWINS, ITS_KIND, FEATURE_ON_TWINS, FEATURE = range(SCOPES)
REWEIGHING = 0.1
TURNING = 0.12
"""How often a family is worked from its other end, in place of a new handicap."""
BOARD_PAIRS_TRIED = 8
STEP = 2.0
"""The usual change of a handicap, in typical durations."""


@shared
def mutate(search: Search, rollout: Rollout) -> int:
    draw = fraction(search)
    if draw < rollout.rearranging and _rearrange(search, rollout):
        return rollout.fixed
    if draw > 1 - REWEIGHING:
        return _reweigh(search, rollout)
    return _change_handicaps(search, rollout)


@inlined
def _step(search: Search) -> float:
    """Either way, mostly about 1 and now and then much more."""
    size = -math.log(fraction(search))
    return size if below(search, 2) else -size


@inlined
def _reweigh(search: Search, rollout: Rollout) -> int:
    """One of the weights that hold for all families."""
    policy, which, step = rollout.trial, below(search, ROLES + 2), _step(search)
    if which < ROLES:
        policy.stickiness[which] = abs(policy.stickiness[which] + step)
    elif which == ROLES:
        policy.thrift = abs(policy.thrift + step / 2)
    else:
        policy.balance = abs(policy.balance + 10 * step * rollout.typical_time)
    return rollout.fixed


@inlined
def _change_handicaps(search: Search, rollout: Rollout) -> int:
    """Draw a family that comes up soon, and change one role's view of it or of some families like it."""
    position = rollout.fixed + below(search, min(rollout.reach, search.size - rollout.fixed))
    operation = rollout.kept.order[position]
    if operation >= search.first_gate:
        operation = rollout.boards[search.operations[operation].board].first_operation
    drawn = rollout.operations[operation].family
    role = _role(search, rollout, operation)
    scope, feature = below(search, SCOPES), below(search, FEATURES)
    policy, step = rollout.trial, STEP * rollout.typical_time * _step(search)
    turning = scope < FEATURE_ON_TWINS and fraction(search) < TURNING
    takes_last = not policy.takes_last[drawn, role]
    for number in range(rollout.family_count):
        family = rollout.families[number]
        if not _is_in_scope(rollout, scope, rollout.families[drawn], family):
            continue
        if turning:
            policy.takes_last[number, role] = takes_last
        else:
            policy.handicap[number, role] += step * (family.features[feature] if scope >= FEATURE_ON_TWINS else 1)
    arrival = rollout.kept.arrivals[rollout.families[drawn].board]
    return max(rollout.fixed, arrival if scope <= ITS_BOARD else 0)


@inlined
def _role(search: Search, rollout: Rollout, operation: int) -> int:
    """Joint modes are the last at each station, and are drawn only where the operation has one."""
    first_modes = rollout.first_modes[rollout.operations[operation].task_type]
    has_joint_mode = False
    for station in range(rollout.station_count):
        has_joint_mode |= search.modes[first_modes[station + 1] - 1].partner != NONE
    return below(search, ROLES if has_joint_mode else JOINT)


@inlined
def _is_in_scope(rollout: Rollout, scope: int, drawn: Record, family: Record) -> bool:
    if scope == ONE_FAMILY:
        return family.sample == drawn.sample
    if scope == ITS_BOARD:
        return family.board == drawn.board
    if scope == ITS_TWINS:
        return family.twin == drawn.twin
    if scope == ITS_KIND:
        return family.kind == drawn.kind
    return scope == FEATURE or rollout.boards[family.board].twin == rollout.boards[drawn.board].twin


@inlined
def _rearrange(search: Search, rollout: Rollout) -> bool:
    """Two boards that have yet to arrive change places, or one goes to the other's place or to another line."""
    sequence, line, free = rollout.trial.sequence, rollout.trial.line, search.board_count - rollout.begun_count
    for _ in range(BOARD_PAIRS_TRIED if free else 0):
        first, second = rollout.begun_count + below(search, free), rollout.begun_count + below(search, free)
        one, other, swapping = sequence[first], sequence[second], below(search, 2)
        new_line = line[other] if swapping or below(search, 2) else below(search, rollout.line_count)
        if rollout.kept.arrivals[one] < rollout.fixed or not _can_join(rollout, one, new_line):
            continue
        if swapping:
            alike = _are_interchangeable(search, rollout, one, other)
            if alike or rollout.kept.arrivals[other] < rollout.fixed or not _can_join(rollout, other, line[one]):
                continue
            sequence[first], sequence[second], line[other] = other, one, line[one]
        else:
            if first == second and new_line == line[one]:
                continue
            way = 1 if second > first else -1
            for position in range(first, second, way):
                sequence[position] = sequence[position + way]
            sequence[second] = one
        line[one] = new_line
        return True
    return False


@inlined
def _are_interchangeable(search: Search, rollout: Rollout, first: int, second: int) -> bool:
    one, other = rollout.boards[first], rollout.boards[second]
    same_release = search.operations[one.first_operation].earliest == search.operations[other.first_operation].earliest
    return one.twin == other.twin and same_release and search.boards[first].due == search.boards[second].due


@inlined
def _can_join(rollout: Rollout, board: int, line: int) -> bool:
    for station in range(rollout.station_count):
        if rollout.stations[station].line == line and rollout.can_lie[board, station]:
            return True
    return False
