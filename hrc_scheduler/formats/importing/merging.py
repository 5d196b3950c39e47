"""One list of parts from a board, placement files and parts lists."""

from collections.abc import Sequence
from dataclasses import replace

from hrc_scheduler.formats.importing.options import Options
from hrc_scheduler.formats.importing.parts import NO_REFERENCE, NOT_FITTED, Point, Source, SourcePart
from hrc_scheduler.formats.importing.report import ImportReport
from hrc_scheduler.model.part import Pad

MARGIN_MM = 10
NOT_ON_BOARD = "not on the board"


def merge(
    board: Sequence[Source], placements: Sequence[Source], lists: Sequence[Source], report: ImportReport
) -> list[SourcePart]:
    """The board knows best, then the placement files. The others fill its gaps, and any may say do-not-populate."""
    first, *others = [group for group in (board, placements, lists) if group]
    parts = _parts_of(first) if board or placements else list(_by_reference(first, report).values())
    for group in others:
        extra = _by_reference(group, report if group is lists else ImportReport())
        known = {part.reference.upper() for part in parts}
        if lacking := [part.reference for part in parts if part.reference.upper() not in extra and not part.left_out]:
            report.add(f"Not in {_names(group)}", *lacking)
        parts = [_filled(part, extra.get(part.reference.upper())) for part in parts]
        added = [part for key, part in extra.items() if key not in known]
        if surplus := [part.reference for part in added if not part.left_out]:
            report.add(f"In {_names(group)} but not in {_names(first)}", *surplus)
        parts += [
            replace(part, position=None, rotation_deg=None, left_out=part.left_out or NOT_ON_BOARD) if board else part
            for part in added
        ]
    return parts


def from_corner(
    parts: list[SourcePart], size_mm: Point | None, options: Options, report: ImportReport
) -> tuple[list[SourcePart], Point | None]:
    """The parts measured from the board's lower left corner, and its size. Without an outline both are estimates."""
    positions = [part.position for part in parts if part.position]
    if size_mm or not positions:
        return parts, size_mm
    xs, ys = zip(*positions, strict=True)
    if options.origin:
        left, bottom = options.origin
    elif min(xs) >= 0 and min(ys) >= 0:
        left = bottom = 0
        report.add("No outline: the board's lower left corner is taken to be at 0, 0 (else give --origin)")
    else:
        left, bottom = min(xs) - MARGIN_MM, min(ys) - MARGIN_MM
        report.add(f"No outline: the board is taken to begin {MARGIN_MM} mm outside its parts (else give --origin)")
    moved = [_moved(part, left, bottom) for part in parts]
    return moved, (max(max(xs) - left, 0) + MARGIN_MM, max(max(ys) - bottom, 0) + MARGIN_MM)


def empty_holes(board: Source, fitted: Sequence[SourcePart]) -> tuple[Pad, ...]:
    """The board's holes that stay empty, once lists, --keep and --skip have had their say."""
    if not board.outline:
        return ()
    filled = {pad for part in fitted for pad in part.pads}
    holes = dict.fromkeys([*board.holes, *(pad for part in board.parts for pad in part.pads)])
    return tuple(hole for hole in holes if hole not in filled)


def _moved(part: SourcePart, left: float, bottom: float) -> SourcePart:
    def shifted(point: Point) -> Point:
        return round(point[0] - left, 3), round(point[1] - bottom, 3)

    return replace(
        part,
        position=part.position and (part.position[0] - left, part.position[1] - bottom),
        pads=tuple(pad.replace(position=shifted(pad.position)) for pad in part.pads),
        body=tuple(map(shifted, part.body)),
        pin_1=part.pin_1 and shifted(part.pin_1),
    )


def _parts_of(group: Sequence[Source]) -> list[SourcePart]:
    return [part for source in group for part in source.parts]


def _names(group: Sequence[Source]) -> str:
    return " or ".join(dict.fromkeys(source.path.name for source in group))


def _by_reference(group: Sequence[Source], report: ImportReport) -> dict[str, SourcePart]:
    """A list may name a reference twice, as for a chip and its socket, or for alternatives of which one is fitted."""
    parts: dict[str, SourcePart] = {}
    for part in _parts_of(group):
        key = part.reference.upper()
        if key in parts and part.left_out != NO_REFERENCE:
            report.add("Listed more than once, and counted once", part.reference)
        if key not in parts or parts[key].left_out:
            parts[key] = part
    return parts


def _filled(part: SourcePart, other: SourcePart | None) -> SourcePart:
    if other is None:
        return part
    return replace(
        part,
        value=other.value or part.value,
        footprint=part.footprint or other.footprint,
        description=part.description or other.description,
        device=part.device or other.device,
        through_hole_by_heading=other.through_hole_by_heading,
        pins=part.pins or other.pins,
        through_hole=other.through_hole if part.through_hole is None else part.through_hole,
        side=part.side or other.side,
        height_mm=part.height_mm or other.height_mm,
        bin=other.bin or part.bin,
        left_out=NOT_FITTED if other.left_out == NOT_FITTED else part.left_out,
    )
