"""Building blocks of an SDF file."""

import re
from collections.abc import Iterable
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np
from numpy.typing import ArrayLike
from transforms3d import euler

from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.model.geometry import Transform
from hrc_scheduler.motion.layout import shift

STEP_S = 0.01  # every step is a /clock message to every node
STEEL_COLOUR = (0.3, 0.3, 0.33)

Colour = tuple[float, float, float]
Geometry = dict[str, Any]


def new_file() -> Element:
    return Element("sdf", version="1.9")


def text_of(root: Element) -> str:
    ElementTree.indent(root)
    return f'<?xml version="1.0"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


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


def add_system(
    parent: Element, release: GazeboRelease, system: str, settings: dict[str, object] | None = None
) -> Element:
    """One of Gazebo's stock systems, by its class name."""
    words = "-".join(re.findall("[A-Z][a-z]+", system)).lower()
    filename = f"{release.brand}-{release.simulator}-{words}-system"
    name = f"{release.brand}::{release.simulator}::systems::{system}"
    return add(parent, "plugin", settings, filename=filename, name=name)


def add_fixture(parent: Element, name: str, pose: Transform) -> Element:
    """A model that never moves. Returns its one link."""
    model = add(parent, "model", {"static": "true"}, name=name)
    add_pose(model, pose)
    return add(model, "link", name="body")


def box(length: float, width: float, height: float) -> Geometry:
    return {"box": {"size": (length, width, height)}}


def cylinder(radius: float, length: float) -> Geometry:
    return {"cylinder": {"radius": radius, "length": length}}


def sphere(radius: float) -> Geometry:
    return {"sphere": {"radius": radius}}


def rod(start: ArrayLike, end: ArrayLike, radius: float) -> tuple[Transform, Geometry]:
    x, y, z = along = np.subtract(end, start)
    pose = shift(np.add(start, along / 2))
    pose[:3, :3] = euler.euler2mat(0, np.arctan2(np.hypot(x, y), z), np.arctan2(y, x))
    return pose, cylinder(radius, float(np.linalg.norm(along)))


def add_visual(link: Element, pose: Transform, geometry: Geometry, colour: Colour | None, name: str = "") -> None:
    """Without a colour, a mesh keeps its own."""
    visual = add(link, "visual", name=name or f"shape_{len(link)}")
    add_pose(visual, pose)
    add(visual, "geometry", geometry)
    if colour is not None:
        add(visual, "material", {"ambient": (*colour, 1), "diffuse": (*colour, 1)})


def add_collision(link: Element, pose: Transform, geometry: Geometry, bits: int) -> None:
    """Two shapes collide only if they have one of these bits in common."""
    collision = add(link, "collision", name=f"solid_{len(link)}")
    add_pose(collision, pose)
    add(collision, "geometry", geometry)
    add(collision, "surface", {"contact": {"collide_bitmask": bits}})
