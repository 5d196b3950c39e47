"""What a product knows of its parts. Places are in mm from the board's lower left corner, seen from the top."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from hrc_scheduler.model.base import Amount, Coordinate, Id, Model, Whole

MAX_PADS = 5_000

Point = tuple[Coordinate, Coordinate]
Side = Literal["top", "bottom"]
PinMark = Annotated[Literal["1", "+", "-", "A", "K"], BeforeValidator(lambda mark: str(mark).upper())]


class Pad(Model):
    """A hole in the board, with the copper around it."""

    name: str = ""
    """Its number on the part."""
    position: Point
    size_mm: tuple[Amount, Amount] | None = None
    """The copper's width and height, before `rotation_deg`."""
    drill_mm: Amount | None = None
    shape: Literal["round", "rect"] = "round"
    """A round pad that is longer than wide has round ends."""
    rotation_deg: Coordinate = 0
    """Anticlockwise on the board, seen from the top."""


class Part(Model):
    """One through-hole part. Only its reference need be known."""

    reference: Id
    value: str = ""
    package: str = ""
    bin: str = ""
    """Where the worker or the cobot takes it from."""
    side: Side = "top"
    """The side that its body is on."""
    position: Point | None = None
    rotation_deg: Coordinate | None = None
    """The direction of its package's x axis: anticlockwise, seen from the top, on either side."""
    pins: Whole | None = None
    pads: Annotated[tuple[Pad, ...], Field(max_length=MAX_PADS)] = ()
    body: Annotated[tuple[Point, ...], Field(max_length=MAX_PADS)] = ()
    """The corners of its outline."""
    pin_1: Point | None = None
    polarised: bool | None = None
    """Whether its direction matters. Left out, that is not known."""
    pin_1_mark: PinMark = "1"
    """What the lead at `pin_1` is: pin 1, a pole, the anode or the cathode."""
    height_mm: Amount | None = None
    height_estimated: bool = False
    """The height comes from its family of packages, not from the board's file."""
