"""Parts that make one task."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from hrc_scheduler.formats.process.file import ProcessStep
from hrc_scheduler.formats.process.fitting import Fitting
from hrc_scheduler.model.part import Point

Group = list[Fitting]


def split_into_groups(
    fittings: Sequence[Fitting], steps: Sequence[ProcessStep], max_s: float, max_span_mm: float = math.inf
) -> list[Group]:
    """Neighbours, in groups of about equal time, for which none of the steps takes any agent more than `max_s`.

    A part is never split. One that a robot cannot do gets no company that it can, and one with no position gets
    none that has one.
    """
    seconds = {}
    alike: dict[object, Group] = defaultdict(list)
    for fitting in fittings:
        times = [step.seconds([fitting.pins]) for step in steps]
        seconds[fitting] = max((time for by_agent in times for time in by_agent.values()), default=0)
        able_agents = tuple(tuple(by_agent) for by_agent in times)
        alike[able_agents, fitting.part.position is None].append(fitting)

    def halved(members: Group) -> list[Group]:
        total_s = sum(seconds[fitting] for fitting in members)
        extent_mm = _extent_mm(members)
        if len(members) == 1 or (total_s <= max_s and max(extent_mm) <= max_span_mm):
            return [members]
        longer_axis = extent_mm.index(max(extent_mm))
        members = sorted(members, key=lambda fitting: _position(fitting)[longer_axis])
        if total_s <= max_s:
            cut = _cut_at_widest_gap([_position(fitting)[longer_axis] for fitting in members])
        else:
            cut = _cut_by_time([seconds[fitting] for fitting in members], max_s)
        return halved(members[:cut]) + halved(members[cut:])

    place_in_list = {fitting: index for index, fitting in enumerate(fittings)}
    return [sorted(group, key=place_in_list.__getitem__) for members in alike.values() for group in halved(members)]


def _cut_by_time(seconds: Sequence[float], max_s: float) -> int:
    """Where to cut a row of parts so that each half fills a whole number of groups."""
    groups = _groups_in_row(seconds, max_s)
    first_half_s = sum(seconds) * (groups // 2) / groups
    elapsed_s = [0, *accumulate(seconds)]
    return min(range(1, len(seconds)), key=lambda cut: abs(elapsed_s[cut] - first_half_s))


def _groups_in_row(seconds: Sequence[float], max_s: float) -> int:
    groups, filled_s = 0, math.inf
    for part_s in seconds:
        if filled_s + part_s > max_s:
            groups, filled_s = groups + 1, 0
        filled_s += part_s
    return groups


def _cut_at_widest_gap(coordinates: Sequence[float]) -> int:
    """Among equal gaps, the one nearest the middle."""

    def merit(cut: int) -> tuple[float, float]:
        return round(coordinates[cut] - coordinates[cut - 1], 1), -abs(cut - len(coordinates) / 2)

    return max(range(1, len(coordinates)), key=merit)


def _extent_mm(fittings: Group) -> list[float]:
    return [max(axis) - min(axis) for axis in zip(*map(_position, fittings), strict=True)]


def _position(fitting: Fitting) -> Point:
    """Parts with no position all lie on one spot, and so keep the order of their references."""
    return fitting.part.position or (0, 0)
