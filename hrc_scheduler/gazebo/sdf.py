"""Building blocks of an SDF file."""

import re
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element, SubElement

import numpy as np
from transforms3d import euler

from hrc_scheduler.gazebo.kinematics import Vector, shift
from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.model.geometry import Transform

Colour = tuple[float, float, float]


def add(parent: Element, tag: str, value: Any = None, **attributes: str) -> Element:
    """Append an element. A dict becomes its children, and numbers become its text."""
    element = SubElement(parent, tag, attributes)
    if isinstance(value, dict):
        for child, content in value.items():
            add(element, child, content)
    elif isinstance(value, str):
        element.text = value
    elif value is not None:
        numbers = value if isinstance(value, Iterable) else [value]
        element.text = " ".join(f"{round(number, 9) + 0:.10g}" for number in numbers)
    return element


def add_pose(parent: Element, pose: Transform) -> None:
    add(parent, "pose", [*pose[:3, 3], *euler.mat2euler(pose[:3, :3])])


def add_system(parent: Element, release: GazeboRelease, system: str, settings: dict[str, object] | None = None) -> None:
    """One of Gazebo's stock systems, by its class name."""
    words = "-".join(re.findall("[A-Z][a-z]+", system)).lower()
    filename = f"{release.brand}-{release.simulator}-{words}-system"
    add(parent, "plugin", settings, filename=filename, name=f"{release.brand}::{release.simulator}::systems::{system}")


def add_box(link: Element, centre: Vector, size: Vector, colour: Colour) -> None:
    _add_visual(link, shift(centre), {"box": {"size": size}}, colour)


def add_ball(link: Element, centre: Vector, radius: float, colour: Colour) -> None:
    _add_visual(link, shift(centre), {"sphere": {"radius": radius}}, colour)


def add_rod(link: Element, start: Vector, end: Vector, radius: float, colour: Colour) -> None:
    x, y, z = along = np.subtract(end, start)
    pose = shift(start + along / 2)
    pose[:3, :3] = euler.euler2mat(0, np.arctan2(np.hypot(x, y), z), np.arctan2(y, x))
    _add_visual(link, pose, {"cylinder": {"radius": radius, "length": np.linalg.norm(along)}}, colour)


def _add_visual(link: Element, pose: Transform, geometry: dict[str, object], colour: Colour) -> None:
    visual = add(link, "visual", name=f"shape_{len(link)}")
    add_pose(visual, pose)
    add(visual, "geometry", geometry)
    add(visual, "material", {"ambient": (*colour, 1), "diffuse": (*colour, 1)})
