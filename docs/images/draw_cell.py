"""Draws cell.jpg from the demo's Gazebo world. It needs the `cobot` extra, and `pip install mitsuba`."""

from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

import mitsuba
import numpy as np
from PIL import Image
from transforms3d import affines, axangles, euler

from hrc_scheduler import load_problem
from hrc_scheduler.gazebo.arms import ArmChoice
from hrc_scheduler.gazebo.board_model import LyingBoard, add_board, first_board_name
from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.gazebo.world import gazebo_files_for
from hrc_scheduler.motion.plan import Dwell, Trajectory
from hrc_scheduler.motion.planner import MotionPlanner
from hrc_scheduler.motion.requests import request_for
from hrc_scheduler.motion.robot import load_robot
from hrc_scheduler.resources import config_path

mitsuba.set_variant("scalar_rgb")

STATION = "ws2"
HEIGHT_PX, SAMPLES = 600, 64
# Each view's width, the camera's place, what it looks at, and its angle of view.
VIEWS = (
    (1000, (-0.9, 3.5, 2.5), (-0.05, 0.0, 1.05), 25),
    (400, (-0.88, -0.31, 1.04), (-0.67, -0.04, 0.84), 33),
)


def numbers(element, path):
    return np.array(element.findtext(path).split(), dtype=float)


def pose_of(element):
    values = numbers(element, "pose") if element.find("pose") is not None else np.zeros(6)
    return affines.compose(values[:3], euler.euler2mat(*values[3:]), np.ones(3))


def world_at_work():
    """The world with every board filled, and the angles at which the cobot places the last part."""
    cell_file = config_path("demo.yaml")
    problem = load_problem(cell_file)
    files = gazebo_files_for(cell_file, str, GazeboRelease.HARMONIC, 1, ArmChoice("ur5e"))
    world = ElementTree.fromstring(files.world).find("world")
    product = problem.products[0]
    task = [task for task in product.tasks if task.step == "place"][-1]
    for station in problem.station_by_id:
        world.remove(world.find(f"model[@name='{first_board_name(problem, station, str)}']"))
        fitted = frozenset(product.part_by_reference) - set(task.parts if station == STATION else ())
        add_board(world, station, problem, LyingBoard(station, product, "top", fitted), str)
    planner = MotionPlanner(problem, load_robot(problem, "cobot"))
    for step in planner.plan(request_for(problem, STATION, product, task), planner.arm.home, task.tool).steps:
        if isinstance(step.action, Trajectory):
            angles = step.action.positions[-1]
        elif isinstance(step.action, Dwell) and step.placed:
            break
    return world, dict(zip(planner.arm.joint_names, angles, strict=True))


def visuals(world, angles):
    """Each with its pose in the cell."""
    for model in world.findall("model"):
        at_zero = {link.get("name"): pose_of(link) for link in model.findall("link")}
        poses = dict(at_zero)
        for joint in model.findall("joint[@type='revolute']"):
            parent, child = joint.findtext("parent"), joint.findtext("child")
            turn = axangles.axangle2aff(numbers(joint, "axis/xyz"), angles[joint.get("name")])
            poses[child] = poses[parent] @ np.linalg.inv(at_zero[parent]) @ at_zero[child] @ turn
        for link in model.findall("link"):
            for visual in link.findall("visual"):
                yield visual, pose_of(model) @ poses[link.get("name")] @ pose_of(visual)


def paint(colour):
    linear = {"type": "rgb", "value": (np.array(colour[:3]) ** 1.6).tolist()}
    return {"type": "twosided", "bsdf": {"type": "plastic", "diffuse_reflectance": linear, "int_ior": 1.15}}


def primitives(visual, pose):
    (form,) = visual.find("geometry")
    place, bsdf = mitsuba.ScalarTransform4f(pose.tolist()), paint(numbers(visual, "material/diffuse"))
    if form.tag == "box":
        return [{"type": "cube", "to_world": place.scale((numbers(form, "size") / 2).tolist()), "bsdf": bsdf}]
    radius = float(form.findtext("radius"))
    if form.tag == "sphere":
        return [{"type": "sphere", "to_world": place.scale(radius), "bsdf": bsdf}]
    ends = [[0, 0, side * float(form.findtext("length")) / 2] for side in (-1, 1)]
    caps = [{"type": "disk", "to_world": place.translate(end).scale(radius), "bsdf": bsdf} for end in ends]
    return [
        {"type": "cylinder", "p0": ends[0], "p1": ends[1], "radius": radius, "to_world": place, "bsdf": bsdf},
        *caps,
    ]


def meshes(path, pose):
    """One for each material of an OBJ file, which Mitsuba would read as a whole."""
    rows, corners, colours = defaultdict(list), defaultdict(list), {}
    lines = (path.with_suffix(".mtl").read_text() + "\n" + path.read_text()).splitlines()
    for key, *words in filter(None, map(str.split, lines)):
        if key in ("newmtl", "usemtl"):
            material = words[0]
        elif key == "Kd":
            colours[material] = list(map(float, words))
        elif key in ("v", "vn"):
            rows[key].append(list(map(float, words[:3])))
        elif key == "f":
            for last in range(2, len(words)):
                corners[material] += [words[number].split("/")[::2] for number in (0, last - 1, last)]
    for material, pairs in corners.items():
        vertices, normals = np.array(pairs, dtype=int).T - 1
        properties = mitsuba.Properties()
        properties["bsdf"] = mitsuba.load_dict(paint(colours.get(material, (0.5, 0.5, 0.5))))
        mesh = mitsuba.Mesh(material, len(pairs), len(pairs) // 3, properties, has_vertex_normals=True)
        values = mitsuba.traverse(mesh)
        values["vertex_positions"] = (np.array(rows["v"])[vertices] @ pose[:3, :3].T + pose[:3, 3]).ravel()
        values["faces"] = np.arange(len(pairs), dtype=np.uint32)
        values.update()
        values["vertex_normals"] = (np.array(rows["vn"])[normals] @ pose[:3, :3].T).ravel()
        values.update()
        yield mesh


def render(scene, width_px, origin, target, angle_deg):
    camera = {"type": "perspective", "fov": angle_deg, "fov_axis": "y", "sampler": {"type": "multijitter"}}
    camera["to_world"] = mitsuba.ScalarTransform4f().look_at(origin, target, (0, 0, 1))
    camera["film"] = {"type": "hdrfilm", "width": width_px, "height": HEIGHT_PX}
    light = np.array(mitsuba.render(scene, sensor=mitsuba.load_dict(camera), spp=SAMPLES))
    return (255 * light.clip(0, 1) ** (1 / 2.2)).astype(np.uint8)


def main():
    things = [
        {"type": "path", "max_depth": 3},
        {"type": "constant", "radiance": {"type": "rgb", "value": 0.85}},
        {"type": "directional", "direction": (0.6, -0.3, -0.8), "irradiance": {"type": "rgb", "value": 1.6}},
    ]
    for visual, pose in visuals(*world_at_work()):
        file = visual.findtext("geometry/mesh/uri")
        things += meshes(Path(file), pose) if file else primitives(visual, pose)
    scene = mitsuba.load_dict({"type": "scene"} | {f"thing_{number}": each for number, each in enumerate(things)})
    cell, close_up = (render(scene, *view) for view in VIEWS)
    gap = np.full((HEIGHT_PX, 8, 3), 255, dtype=np.uint8)
    Image.fromarray(np.hstack([cell, gap, close_up])).save(Path(__file__).with_name("cell.jpg"), quality=85)


if __name__ == "__main__":
    main()
