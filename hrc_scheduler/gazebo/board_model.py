"""A board with its pads and fitted parts, as an SDF model."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from shapely import MultiPoint

from hrc_scheduler.execution.routing.product_graph import ProductGraph
from hrc_scheduler.gazebo.sdf import Colour, add_fixture, add_visual, box, cylinder
from hrc_scheduler.model.cell import Cell, Pose
from hrc_scheduler.model.geometry import as_transform, board_frame, board_size_mm
from hrc_scheduler.model.part import Pad, Part, Side
from hrc_scheduler.model.product import Product
from hrc_scheduler.motion.layout import BOARD_THICKNESS_M, shift

COPPER_M = 0.0001
# For what a product does not say.
PAD_MM = 1.6
PART_MM = 4.0
PART_HEIGHT_MM = 4.0

BOARD_COLOUR = (0.0, 0.4, 0.2)
PAD_COLOUR = (0.85, 0.7, 0.2)
PART_COLOUR = (0.12, 0.12, 0.14)
COLOUR_BY_LETTER: dict[str, Colour] = {"R": (0.8, 0.68, 0.48), "C": (0.15, 0.3, 0.7), "J": (0.9, 0.9, 0.85)}


class LyingBoard(NamedTuple):
    """A board as it lies in a station's fixture."""

    station: str
    product: Product
    face: Side = "top"
    fitted_parts: frozenset[str] = frozenset()


def station_name(cell: Cell, station: str, name_of: Callable[[str], str]) -> str:
    """Numbered, since two ids may have the same name."""
    return f"{list(cell.station_by_id).index(station) + 1}_{name_of(station)}"


def first_board_name(cell: Cell, station: str, name_of: Callable[[str], str]) -> str:
    """Of the board that the world file has at the station."""
    return f"board_{station_name(cell, station, name_of)}"


def add_board(parent: Element, name: str, cell: Cell, board: LyingBoard, name_of: Callable[[str], str]) -> None:
    """The model's frame is the product's, with the top face at z = 0."""
    pose = board_frame(cell, board.station, board.product, board.face)
    if board.face == "bottom":  # Whichever face is up lies in the station's plane.
        pose = pose @ shift((0, 0, BOARD_THICKNESS_M))
    link = add_fixture(parent, name, pose)
    width, depth = (max(length_mm, 1) / 1000 for length_mm in board_size_mm(board.product))
    middle = shift((width / 2, depth / 2, -BOARD_THICKNESS_M / 2))
    add_visual(link, middle, box(width, depth, BOARD_THICKNESS_M), BOARD_COLOUR)
    for part in _placeable_parts(board.product):
        for number, pad in enumerate(part.pads, start=1):
            _draw_pad(link, f"pad_{name_of(part.reference)}_{number}", pad)
        if part.reference in board.fitted_parts:
            _draw_part(link, f"part_{name_of(part.reference)}", part)


def _placeable_parts(product: Product) -> Iterator[Part]:
    """A part that the product does not place is where its first task is."""
    for reference, task_ids in ProductGraph(product).tasks_of_part.items():
        part, task = product.part_by_reference.get(reference), product.task_by_id[task_ids[0]]
        if part is not None and part.position is not None:
            yield part
        elif task.position is not None:
            yield Part(reference=reference, position=task.position, side=task.side)


def _draw_pad(link: Element, name: str, pad: Pad) -> None:
    x_mm, y_mm = pad.position
    diameter_mm = min(pad.size_mm or (0,)) or PAD_MM
    through_board = cylinder(diameter_mm / 2000, BOARD_THICKNESS_M + 2 * COPPER_M)
    add_visual(link, shift((x_mm / 1000, y_mm / 1000, -BOARD_THICKNESS_M / 2)), through_board, PAD_COLOUR, name)


def _draw_part(link: Element, name: str, part: Part) -> None:
    """A can if its outline is round, else the box around the outline."""
    assert part.position is not None
    origin = as_transform(Pose(xyz_m=(*np.divide(part.position, 1000), 0), rpy_deg=(0, 0, part.rotation_deg or 0)))
    corners_mm = part.body or [pad.position for pad in part.pads] or [part.position]
    outline = MultiPoint((np.divide(corners_mm, 1000) - origin[:2, 3]) @ origin[:2, :2]).convex_hull
    if outline.area == 0:
        outline = outline.buffer(PART_MM / 2000).envelope
    left, near, right, far = outline.bounds
    length, width, height = right - left, far - near, (part.height_mm or PART_HEIGHT_MM) / 1000
    is_round = math.isclose(length, width, rel_tol=0.1) and outline.area < 0.85 * length * width
    z = height / 2 if part.side == "top" else -BOARD_THICKNESS_M - height / 2
    shape = cylinder(length / 2, height) if is_round else box(length, width, height)
    colour = COLOUR_BY_LETTER.get(part.reference[0], PART_COLOUR)
    add_visual(link, origin @ shift(((left + right) / 2, (near + far) / 2, z)), shape, colour, name)
