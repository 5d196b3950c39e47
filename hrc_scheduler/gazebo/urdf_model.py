"""The links and joints of a URDF, in an SDF model. Gazebo's own converter would need Gazebo."""

from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

import numpy as np
from transforms3d import affines, euler

from hrc_scheduler.gazebo.sdf import Colour, Geometry, add, add_collision, add_pose, add_visual
from hrc_scheduler.model.geometry import Transform
from hrc_scheduler.motion.urdf import Description

ROOT_BODY = "pedestal"
PLAIN_COLOUR = (0.85, 0.86, 0.88)
INERTIA_KEYS = ("ixx", "ixy", "ixz", "iyy", "iyz", "izz")
STAND_IN_INERTIAL = {"mass": 1, "inertia": {"ixx": 0.01, "iyy": 0.01, "izz": 0.01}}


class Place(NamedTuple):
    """Where a link of the URDF has gone. Links that a fixed joint holds together are one body."""

    body: Element
    pose: Transform
    """In the body's frame."""


def add_links(model: Element, description: Description, collision_bits: int) -> dict[str, Place]:
    """The root link is fixed to the world at the model's pose."""
    urdf = fromstring(description.xml)
    links, joints = {link.attrib["name"]: link for link in urdf.findall("link")}, urdf.findall("joint")
    (root,) = links.keys() - {_end(joint, "child") for joint in joints}
    places = {root: Place(_add_body(model, ROOT_BODY, np.eye(4), None), np.eye(4))}
    in_model = {root: np.eye(4)}
    add(model, "joint", {"parent": "world", "child": ROOT_BODY}, name="anchor", type="fixed")
    parents = [root]
    for parent in parents:
        for joint in (joint for joint in joints if _end(joint, "parent") == parent):
            child, origin = _end(joint, "child"), _origin(joint)
            in_model[child] = in_model[parent] @ origin
            if joint.get("type") == "fixed":
                places[child] = Place(places[parent].body, places[parent].pose @ origin)
            else:
                body = _add_body(model, child, in_model[child], links[child].find("inertial"))
                places[child] = Place(body, np.eye(4))
                _add_joint(model, joint, places[parent].body)
            parents.append(child)
    for name, place in places.items():
        _add_shapes(links[name], place, urdf, collision_bits)
    return places


def _add_body(model: Element, name: str, pose: Transform, inertial: Element | None) -> Element:
    body = add(model, "link", name=name)
    add_pose(body, pose)
    if inertial is None or _numbers(inertial.find("mass"), "value", "0")[0] <= 0:
        add(body, "inertial", STAND_IN_INERTIAL)
    else:
        inertia = {key: _numbers(inertial.find("inertia"), key, "0") for key in INERTIA_KEYS}
        masses = add(body, "inertial", {"mass": _numbers(inertial.find("mass"), "value", "0"), "inertia": inertia})
        add_pose(masses, _origin(inertial))
    return body


def _add_joint(model: Element, joint: Element, parent: Element) -> None:
    limit = {key: _numbers(joint.find("limit"), key, "0") for key in ("lower", "upper", "velocity")}
    axis = {"xyz": _numbers(joint.find("axis"), "xyz", "1 0 0"), "limit": limit}
    content = {"parent": parent.attrib["name"], "child": _end(joint, "child"), "axis": axis}
    add(model, "joint", content, name=joint.attrib["name"], type=joint.attrib["type"])


def _add_shapes(link: Element, place: Place, urdf: Element, collision_bits: int) -> None:
    for visual in link.findall("visual"):
        geometry = _geometry(visual)
        colour = None if "mesh" in geometry else _colour(visual, urdf)
        add_visual(place.body, place.pose @ _origin(visual), geometry, colour)
    for shape in link.findall("collision"):
        add_collision(place.body, place.pose @ _origin(shape), _geometry(shape), collision_bits)


def _geometry(shape: Element) -> Geometry:
    """What is an attribute in URDF is an element in SDF."""
    (form,) = shape.findall("geometry/*")
    return {form.tag: {"uri" if key == "filename" else key: value for key, value in form.items()}}


def _colour(visual: Element, urdf: Element) -> Colour:
    """A material is spelt out where it is used, or else once for the whole robot."""
    for used in visual.findall("material"):
        for material in (used, *urdf.findall("material")):
            if material.get("name") == used.get("name") and (colour := material.find("color")) is not None:
                red, green, blue, *_ = _numbers(colour, "rgba", "1 1 1 1")
                return red, green, blue
    return PLAIN_COLOUR


def _end(joint: Element, end: str) -> str:
    return joint.findall(end)[0].attrib["link"]


def _origin(element: Element) -> Transform:
    origin = element.find("origin")
    rotation = euler.euler2mat(*_numbers(origin, "rpy", "0 0 0"))
    return np.asarray(affines.compose(_numbers(origin, "xyz", "0 0 0"), rotation, np.ones(3)))


def _numbers(element: Element | None, key: str, default: str) -> list[float]:
    return [float(word) for word in (default if element is None else element.get(key, default)).split()]
