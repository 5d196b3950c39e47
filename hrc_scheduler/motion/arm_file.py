"""The arm file: where an arm's URDF is, and what a URDF does not say."""

from pathlib import Path
from typing import Annotated

from pydantic import Field, model_validator

from hrc_scheduler.formats.document import Document
from hrc_scheduler.model.base import Amount, Coordinate, Id, Model
from hrc_scheduler.model.cell import Pose, Version
from hrc_scheduler.model.errors import InputError, unknown
from hrc_scheduler.motion.tool_file import Text
from hrc_scheduler.resources import config_path

DEFAULT_ARM = "ur5e"

Positive = Annotated[Amount, Field(gt=0)]


class Box(Model):
    """Something that the arm keeps out of."""

    id: Id
    pose: Pose
    """Its middle, in the cell frame."""
    size_m: tuple[Positive, Positive, Positive]


class JointLimit(Model):
    """Narrows the URDF's limits. A sliding joint counts in mm."""

    min_deg: Coordinate | None = None
    max_deg: Coordinate | None = None
    speed_deg_s: Positive | None = None


class ArmFile(Model):
    version: Version = 1
    based_on: Id | None = None
    """An arm that ships with the package. Keys that are left out here are taken from it."""
    urdf: tuple[str, ...] = ()
    """URDF or xacro files, as paths or `package://` addresses. The first that exists is used."""
    xacro_arguments: dict[Id, Text] = Field(default_factory=dict)
    flange: Id | None = None
    """The link that tools are mounted on. By default `tool0`, else the end of the longest chain."""
    home_deg: tuple[Coordinate, ...]
    """The posture in which the arm waits and travels, with the tool pointing down and drawn in."""
    limits: dict[Id, JointLimit] = Field(default_factory=dict)
    joint_speed_deg_s: Positive = 90
    joint_acceleration_deg_s2: Positive = 180
    speed_m_s: Positive = 0.5
    """For the tip and for every joint's centre."""
    acceleration_m_s2: Positive = 1.5
    least_dexterity: Amount = 0.02
    """How far the arm keeps from singularities at its work: the least singular value of its Jacobian."""
    link_radius_mm: Positive = 40
    """Of the rods that stand for the links, if the URDF has no collision shapes."""
    assume_benches: bool = True
    assume_workers: bool = True
    keep_out: Annotated[tuple[Box, ...], Field(max_length=500)] = ()

    @model_validator(mode="after")
    def _check_limits(self) -> "ArmFile":
        for name, limit in self.limits.items():
            if limit.min_deg is not None and limit.max_deg is not None and limit.min_deg >= limit.max_deg:
                raise InputError("`min_deg` is not below `max_deg`; correct one", place=("limits", name))
        return self


def shipped_arms() -> dict[str, Path]:
    return {path.stem: path for path in sorted(config_path("arms").glob("*.yaml"))}


def arm_file_path(name: str, folder: Path = Path()) -> Path:
    """`name` is that of a shipped arm, or a path from the folder."""
    return shipped_arms().get(name.casefold(), folder / name)


def load_arm_file(path: Path) -> ArmFile:
    """The paths in `urdf` come back absolute."""
    if path.suffix.lower() in (".urdf", ".xacro"):
        raise InputError("this is a URDF; name an arm file, which has it as `urdf` beside a `home_deg`", file=str(path))
    document = Document.read(path, ArmFile)
    if isinstance(sources := document.data.get("urdf"), str | list):
        sources = [sources] if isinstance(sources, str) else sources
        document.data["urdf"] = [_from_folder(path.parent, source) for source in sources]
    if (name := document.data.get("based_on")) is not None:
        if (shipped := shipped_arms().get(str(name).casefold())) is None:
            raise document.error(unknown("arm", str(name), shipped_arms()).message, ("based_on",))
        document.data.update(load_arm_file(shipped).to_data() | document.data)
    return document.validated(ArmFile)


def _from_folder(folder: Path, source: object) -> object:
    return str(folder.absolute() / source) if isinstance(source, str) and "://" not in source else source
