"""A station's pose from pads that the arm has touched."""

import math
from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from hrc_scheduler.model.base import Coordinate, Id, Model
from hrc_scheduler.model.cell import Pose, Version
from hrc_scheduler.model.errors import InputError, Place, unknown
from hrc_scheduler.model.geometry import CELL_FRAME, as_transform, board_frame, station_pose
from hrc_scheduler.model.part import Point, Side
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Product
from hrc_scheduler.motion.layout import as_pose

LEAST_TOUCHES = 3
LEAST_WIDTH_MM = 10.0
"""How far the pads must spread across the line that fits them best."""

Points = NDArray[np.float64]


class Touch(Model):
    """One pad, and where the tip was when it touched it."""

    pad: Id | None = None
    """A part's reference and the name of its pad, such as `J1.2`."""
    board_mm: Point | None = None
    """In place of `pad`: its place in the product's coordinates."""
    xyz_m: tuple[Coordinate, Coordinate, Coordinate] | None = None
    joints_deg: tuple[Coordinate, ...] | None = None
    """In place of `xyz_m`: the arm's joints, in the URDF's order."""

    @property
    def name(self) -> str:
        return self.pad or str(list(self.board_mm or ()))

    @model_validator(mode="after")
    def _check_keys(self) -> "Touch":
        for one, other in (("pad", "board_mm"), ("xyz_m", "joints_deg")):
            if (getattr(self, one) is None) == (getattr(self, other) is None):
                raise InputError(f"a touch has either `{one}` or `{other}`; give one of the two")
        return self


class TouchFile(Model):
    version: Version = 1
    product: Id | None = None
    """That of the board in the fixture. A cell with one product needs none."""
    face: Side = "top"
    """The face that was up."""
    robot: Id | None = None
    """A cell with one robot needs none."""
    tool: Id | None = None
    """The tool that touched, for `joints_deg`."""
    frame: Id = CELL_FRAME
    """That of `xyz_m`: the cell's, or a link of the URDF that does not move."""
    touches: Annotated[tuple[Touch, ...], Field(max_length=1000)]

    @property
    def needs_arm(self) -> bool:
        return self.frame != CELL_FRAME or any(touch.joints_deg is not None for touch in self.touches)


class Fit(NamedTuple):
    pose: Pose
    residuals_mm: tuple[float, ...]
    """How far each touch is from its pad, with the board at `pose`."""

    @property
    def rms_mm(self) -> float:
        return math.sqrt(sum(mm**2 for mm in self.residuals_mm) / len(self.residuals_mm))


def pads_in_station(cell: Problem, station: str, taught: TouchFile) -> Points:
    """In metres from the station's pose, which does not turn with the board."""
    pads_mm = [
        touch.board_mm or _pad_named(_product(cell, taught), touch.name, ("touches", index, "pad"))
        for index, touch in enumerate(taught.touches)
    ]
    pads = np.array([(x_mm / 1000, y_mm / 1000, 0, 1) for x_mm, y_mm in pads_mm]).reshape(-1, 4)
    if taught.face == "bottom":
        turned = board_frame(cell, station, _product(cell, taught), "bottom")
        pads = pads @ (np.linalg.inv(as_transform(station_pose(cell, station))) @ turned).T
    return pads[:, :3]


def fit_station(pads: Points, touched: Points, names: Sequence[str], tolerance_mm: float) -> Fit:
    """The rigid motion that takes the pads nearest to the touched points, by Kabsch's method."""
    if len(pads) < LEAST_TOUCHES:
        raise InputError(f"{len(pads)} pads do not fix a pose; touch {LEAST_TOUCHES} or more", place=("touches",))
    pads_middle, touched_middle = pads.mean(axis=0), touched.mean(axis=0)
    if (width_mm := _width_mm(pads - pads_middle)) < LEAST_WIDTH_MM:
        message = (
            f"the pads lie in a line, within {width_mm:.1f} mm, so the board could turn about it; "
            f"touch one that is {LEAST_WIDTH_MM:g} mm or more to its side"
        )
        raise InputError(message, place=("touches",))
    left, _, right = np.linalg.svd((touched - touched_middle).T @ (pads - pads_middle))
    rotation = left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right
    transform = np.eye(4)
    transform[:3, :3], transform[:3, 3] = rotation, touched_middle - rotation @ pads_middle
    residuals_mm = 1000 * np.linalg.norm(pads @ rotation.T + transform[:3, 3] - touched, axis=1)
    if residuals_mm[worst := int(residuals_mm.argmax())] > tolerance_mm:
        message = (
            f"poor fit: the residual of {names[worst]} is {residuals_mm[worst]:.2f} mm, above the tolerance of "
            f"{tolerance_mm:g} mm; check which pads were touched, the tool's tip, and that `xyz_m` is in metres"
        )
        raise InputError(message, place=("touches", worst))
    if rotation[2, 2] < -0.1:
        message = "the touches are the mirror image of the pads, which would put the board upside down; check `face`"
        raise InputError(message, place=("touches",))
    return Fit(as_pose(transform), tuple(residuals_mm.tolist()))


def _width_mm(centred: Points) -> float:
    across = np.linalg.svd(centred, full_matrices=False)[2][1]
    return 1000 * float(np.ptp(centred @ across))


def _product(cell: Problem, taught: TouchFile) -> Product:
    if taught.product is None:
        if len(cell.products) != 1:
            raise InputError("name the `product` of the board that was touched; the cell must hold it")
        return cell.products[0]
    if taught.product not in cell.product_by_id:
        raise unknown("product", taught.product, cell.product_by_id, ("product",))
    return cell.product_by_id[taught.product]


def _pad_named(product: Product, name: str, place: Place) -> Point:
    pads = [(f"{part.reference}.{pad.name}", pad.position) for part in product.parts for pad in part.pads]
    matches = {position for each, position in pads if each == name}
    if len(matches) > 1 or not pads:
        fault = "has several pads of that name" if pads else "describes no pads"
        raise InputError(f"{product.id!r} {fault}; give the place as `board_mm`", place=place)
    if not matches:
        raise unknown("pad", name, dict(pads), place)
    return matches.pop()
