"""Parts that cannot be fitted where the files put them. They are kept and reported, since only the designer knows."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import shapely

from hrc_scheduler.formats.importing.parts import Point, SourcePart
from hrc_scheduler.formats.importing.report import ImportReport

_HALF_A_HOLE_MM = 0.4
_OVERLAP_SHARE = 0.4
_MOST_NEIGHBOURS = 50


def report_misplaced(parts: Sequence[SourcePart], outline: Sequence[Sequence[Point]], report: ImportReport) -> None:
    placed = [part for part in parts if part.position]
    holes = [shapely.MultiPoint(_holes(part)) for part in placed]
    if outline:
        board = _area_within(outline)
        if outside := [part.reference for part, own in zip(placed, holes, strict=True) if not board.covers(own)]:
            report.add("Outside the board's outline, but kept (else give --skip)", *outside)
    for group in _overlapping(placed, holes):
        report.add(f"In the place of {group[0]}, so perhaps alternatives (--skip those not fitted)", *group[1:])


def _holes(part: SourcePart) -> list[Point]:
    """Without pads, its position stands for them."""
    return [pad.position for pad in part.pads] or ([part.position] if part.position else [])


def _area_within(outline: Sequence[Sequence[Point]]) -> Any:
    """An outline with gaps counts by its hull. Castellated holes lie on the edge itself."""
    closed = [shapely.Polygon(line) for line in outline if len(line) > 3 and line[0] == line[-1]]
    pieces = shapely.MultiPoint([point for line in outline if line[0] != line[-1] for point in line])
    area = shapely.union_all(shapely.buffer([*shapely.make_valid(closed), pieces.convex_hull], _HALF_A_HOLE_MM))
    shapely.prepare(area)
    return area


def _overlapping(parts: Sequence[SourcePart], holes: Sequence[Any]) -> list[list[str]]:
    """Parts that share a hole, or whose holes span much the same area. A resistor under a module is neither."""
    spans = [own.convex_hull.buffer(_HALF_A_HOLE_MM, quad_segs=2) for own in holes]
    tree = shapely.STRtree(spans)
    groups: dict[int, list[str]] = defaultdict(list)
    grouped: set[int] = set()
    for index, part in enumerate(parts):
        if index in grouped:
            continue
        near = sorted(set(tree.query(spans[index], "intersects").tolist()) - grouped - {index})
        for other in near[:_MOST_NEIGHBOURS]:
            share_a_hole = bool(part.pads) and holes[index].distance(holes[other]) < _HALF_A_HOLE_MM
            shared = spans[index].intersection(spans[other]).area / max(spans[index].area, spans[other].area)
            if share_a_hole or (part.side == parts[other].side and shared > _OVERLAP_SHARE):
                groups[index].append(parts[other].reference)
                grouped |= {index, other}
    return [[parts[index].reference, *others] for index, others in groups.items()]
