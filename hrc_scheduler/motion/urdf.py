"""Reads a URDF or xacro file, and reduces it to the one chain of joints that carries the flange."""

import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from hrc_scheduler.formats.text import read_text
from hrc_scheduler.model.errors import InputError, quoted, unknown
from hrc_scheduler.motion import require_cobot_extra

USUAL_FLANGE = "tool0"

_PACKAGE_ADDRESS = re.compile(r"package://([^/]+)/(.*)")
_XML_DECLARATION = re.compile(r"^\s*(<\?xml[^>]*>)?")
_VECTORS = {"origin": ("xyz", "rpy"), "axis": ("xyz",), "box": ("size",), "mesh": ("scale",)}
_SIZES = {"box": ("size",), "cylinder": ("radius", "length"), "sphere": ("radius",), "mesh": ()}


class Description(NamedTuple):
    """An arm's URDF, in which only the joints up to the flange move, and every mesh has an absolute path."""

    xml: str
    flange: str
    joint_names: tuple[str, ...]
    source: str
    """Where it came from, for messages."""


def find_urdf(addresses: Sequence[str]) -> Path | None:
    """The first of these paths or `package://` addresses that exists."""
    return next(filter(None, (_find_file(address, Path()) for address in addresses)), None)


def read_urdf(path: Path, flange: str | None = None, xacro_arguments: Mapping[str, str] | None = None) -> Description:
    text = read_text(path)
    if path.suffix.lower() == ".xacro" or "<xacro:" in text:
        text = _expand_xacro(path, dict(xacro_arguments or {}))
    return parse_urdf(text, str(path), flange, path.absolute().parent)


def parse_urdf(text: str, source: str, flange: str | None = None, folder: Path = Path()) -> Description:
    """`folder` is where relative paths of meshes start."""
    try:
        robot = _parse_xml(text)
        joint_above = _joints_by_child(robot)
        flange = _choose_flange(robot, flange)
        chain = [joint for joint in _joints_down_to(flange, joint_above) if joint.get("type") != "fixed"]
        if not chain:
            raise InputError(f"no joint moves the link {flange!r}; name the arm's last link as its `flange`")
        for joint in joint_above.values():
            if joint in chain:
                _limit(joint)
            else:
                _lock(joint)
        _check_numbers(robot)
        _check_shapes(robot)
        _locate_meshes(robot, folder)
    except InputError as error:
        raise InputError(error.message, file=source, place=error.place) from None
    names = tuple(joint.attrib["name"] for joint in chain)
    return Description(ElementTree.tostring(robot, encoding="unicode"), flange, names, source)


def _expand_xacro(path: Path, arguments: dict[str, str]) -> str:
    require_cobot_extra()
    import xacro
    from xacrodoc import packages  # lets xacro's `$(find ...)` work without ROS

    packages.walk_up_from(path)
    try:
        return str(xacro.process_file(str(path), mappings=arguments).toxml())
    except Exception as error:  # a xacro file evaluates Python, so it may raise anything
        reason = " ".join(str(error).split())
        raise InputError(f"xacro fails: {reason}; check the file and `xacro_arguments`", file=str(path)) from None


def _parse_xml(text: str) -> Element:
    """Namespaces are not read, since URDFs use prefixes that they never declare. What has a prefix is dropped."""
    builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler = lambda tag, keys: builder.start(tag, {k: v for k, v in keys.items() if ":" not in k})
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(_XML_DECLARATION.sub(lambda start: "\n" * start[0].count("\n"), text, count=1), True)
    except expat.ExpatError as error:
        message = f"is not XML ({expat.ErrorString(error.code)}); give the arm's URDF"
        raise InputError(message, place=f"line {error.lineno}") from None
    robot = builder.close()
    if robot.tag != "robot":
        raise InputError(f"begins with <{robot.tag}>, not <robot>; give the arm's URDF")
    robot.attrib.setdefault("name", "arm")
    for element in list(robot.iter()):
        element[:] = [child for child in element if ":" not in child.tag]
    return robot


def _link_of(joint: Element, end: str) -> str:
    element = joint.find(end)
    return "" if element is None else element.get("link", "")


def _place_of(element: Element) -> str:
    return f"{element.tag} {quoted(element.get('name', ''))}"


def _names(robot: Element, tag: str) -> list[str]:
    names = [element.get("name", "") for element in robot.findall(tag)]
    if "" in names or len(set(names)) < len(names):
        raise InputError(f"a {tag} has no name, or the name of another; give each its own")
    return names


def _joints_by_child(robot: Element) -> dict[str, Element]:
    """Raises unless the links form one tree."""
    links, joints = _names(robot, "link"), dict[str, Element]()
    _names(robot, "joint")
    for joint in robot.findall("joint"):
        for end in ("parent", "child"):
            if _link_of(joint, end) not in links:
                raise InputError(unknown(f"{end} link", _link_of(joint, end), links).message, place=_place_of(joint))
        if joints.setdefault(_link_of(joint, "child"), joint) is not joint:
            raise InputError("another joint has the same child; give each link one parent", place=_place_of(joint))
    if len(roots := [link for link in links if link not in joints]) != 1:
        raise InputError(f"{len(roots)} links have no parent; join all links into one tree")
    return joints


def _choose_flange(robot: Element, wanted: str | None) -> str:
    """A driver may put a prefix before every name."""
    links, name = _names(robot, "link"), wanted or USUAL_FLANGE
    matches = [name] if name in links else [link for link in links if link.endswith(name)]
    if len(matches) == 1:
        return matches[0]
    if wanted:
        raise InputError(unknown("link", wanted, links).message, place="flange")
    parents = {_link_of(joint, "parent") for joint in robot.findall("joint")}
    if len(ends := [link for link in links if link not in parents]) != 1:
        raise InputError(f"it has {len(ends)} ends; name the link that carries the tool as `flange` in the arm file")
    return ends[0]


def _joints_down_to(link: str, joint_above: Mapping[str, Element]) -> list[Element]:
    chain: list[Element] = []
    while (joint := joint_above.get(link)) is not None:
        if joint in chain:
            raise InputError("the links form a loop; join them into one tree", place=_place_of(joint))
        chain.insert(0, joint)
        link = _link_of(joint, "parent")
    return chain


def _limit(joint: Element) -> None:
    """An endless joint gets a turn each way, which is all that any task needs."""
    limit = joint.find("limit")
    if joint.get("type") == "continuous":
        joint.set("type", "revolute")
        limit = ElementTree.SubElement(joint, "limit", velocity=str(math.tau)) if limit is None else limit
        limit.attrib |= {"lower": str(-math.tau), "upper": str(math.tau)}
    if joint.get("type") not in ("revolute", "prismatic") or joint.find("mimic") is not None:
        message = "only turning and sliding joints that move by themselves are possible before the flange"
        raise InputError(message, place=_place_of(joint))
    stated = {} if limit is None else limit.attrib
    lower, upper, velocity = (_number(stated.get(key, "0")) for key in ("lower", "upper", "velocity"))
    if not (lower < upper and velocity > 0):
        raise InputError("it needs a <limit> with `lower` below `upper` and a `velocity`", place=_place_of(joint))
    stated.setdefault("effort", "0")


def _lock(joint: Element) -> None:
    joint.set("type", "fixed")
    joint[:] = [child for child in joint if child.tag in ("origin", "parent", "child")]


def _number(text: str) -> float:
    """NaN for anything but a finite number."""
    try:
        return value if math.isfinite(value := float(text)) else math.nan
    except ValueError:
        return math.nan


def _check_numbers(robot: Element) -> None:
    for owner in (*robot.findall("link"), *robot.findall("joint")):
        for element in owner.iter():
            for key in set(_VECTORS.get(element.tag, ())) & set(element.attrib):
                numbers = [_number(word) for word in element.attrib[key].split()]
                if len(numbers) != 3 or any(map(math.isnan, numbers)) or (element.tag == "axis" and not any(numbers)):
                    message = (
                        f"<{element.tag} {key}={quoted(element.attrib[key])}> is not possible; write three numbers"
                    )
                    raise InputError(message, place=_place_of(owner))


def _check_shapes(robot: Element) -> None:
    """The URDF parser would drop a faulty shape and go on, and the link would then collide with nothing."""
    for link in robot.findall("link"):
        for collision in link.findall("collision"):
            shape = collision.find("geometry/*")
            if shape is None or shape.tag not in _SIZES:
                raise InputError(f"a <collision> needs one of these shapes: {', '.join(_SIZES)}", place=_place_of(link))
            for key in _SIZES[shape.tag]:
                if not all(_number(word) > 0 for word in shape.get(key, "").split() or [""]):
                    raise InputError(f"<{shape.tag}> needs a `{key}` above 0; add it", place=_place_of(link))


def _locate_meshes(robot: Element, folder: Path) -> None:
    """Planning needs only those for collisions."""
    for link in robot.findall("link"):
        for use in ("collision", "visual"):
            for mesh in link.findall(f"{use}/geometry/mesh"):
                if path := _find_file(address := mesh.get("filename", ""), folder):
                    mesh.set("filename", str(path))
                elif use == "collision":
                    message = f"there is no mesh {address!r}; install its package, and source the workspace"
                    raise InputError(message, place=_place_of(link))


def _find_file(address: str, folder: Path) -> Path | None:
    if match := _PACKAGE_ADDRESS.fullmatch(address):
        paths = (package / match[2] for package in _package_folders(match[1], folder))
    else:
        paths = (folder / name for name in [address.removeprefix("file://")])
    return next((path.absolute() for path in paths if os.path.isfile(path)), None)  # noqa: PTH113 (never raises)


def _package_folders(name: str, near: Path) -> Iterator[Path]:
    """Where a package may be: around the file, in a ROS installation, or among Python's packages."""
    for folder in (near.absolute(), *near.absolute().parents):
        manifest = folder / "package.xml"
        if folder.name == name or (manifest.is_file() and f"<name>{name}</name>" in read_text(manifest)):
            yield folder
    for variable, below in (("AMENT_PREFIX_PATH", "share"), ("ROS_PACKAGE_PATH", "")):
        yield from (Path(prefix, below, name) for prefix in os.environ.get(variable, "").split(os.pathsep) if prefix)
    if name.isidentifier() and (spec := find_spec(name)):
        yield from map(Path, spec.submodule_search_locations or ())
