"""Whether an arm with its tool hits itself or anything around it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

import coal
import numpy as np
import pinocchio
from numpy.typing import NDArray

from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.geometry import Transform, as_transform
from hrc_scheduler.motion.arm import Arm
from hrc_scheduler.motion.layout import Obstacle
from hrc_scheduler.motion.plan import Joints
from hrc_scheduler.motion.robot import Robot
from hrc_scheduler.motion.tool_file import Tool

MARGIN_M = 0.01
"""Kept from everything but the arm itself. A path that is checked every two margins cannot touch between checks."""
BULK_M = 0.15
"""How far a link may stand out from the line through the joints."""
NEEDLE_RADIUS_M = 0.001
POSTURES_TRIED = 20


class Situation(NamedTuple):
    """What decides which contacts count."""

    tool: str
    """The tool on the flange; empty for none."""
    stations: frozenset[str] = frozenset()
    """The arm may be in the space over these boards."""
    from_below: str = ""
    """This station's fixture is open, and has no bench under it."""
    coupling: str = ""
    """The flange may touch this parked tool."""


class _Body(NamedTuple):
    """What one shape of the collision model stands for."""

    name: str
    joint: int = 0
    """The joint that moves it; 0 for none."""
    tool: str = ""
    """The tool that it is: on the flange if it moves, else parked."""
    past_flange: bool = False
    """A link of the URDF that is mounted on the flange, such as a finger."""
    is_tip: bool = False
    obstacle: Obstacle | None = None

    @property
    def is_parked(self) -> bool:
        return bool(self.tool) and not self.joint

    @property
    def is_of_arm(self) -> bool:
        return self.obstacle is None and not self.is_parked


class CollisionChecker:
    def __init__(self, arm: Arm, robot: Robot, obstacles: Sequence[Obstacle]) -> None:
        self._arm = arm
        self._shapes = pinocchio.GeometryModel()
        self._bodies: list[_Body] = []
        self._add_links(robot)
        for tool in robot.tools.tools:
            self._add_tool(tool)
        arm_parts = [number for number, body in enumerate(self._bodies) if body.is_of_arm]
        parked = [number for number, body in enumerate(self._bodies) if body.is_parked]
        around = [*parked, *map(self._add_obstacle, obstacles)]
        self._own_pairs = self._pairs_that_can_part(arm_parts)
        moving = [number for number in arm_parts if self._bodies[number].joint]
        self._pairs = [*self._own_pairs, *product(moving, around)]
        self._set_pairs(self._pairs)
        self._prepared: dict[Situation, Any] = {}

    def first_contact(self, postures: Iterable[Joints], situation: Situation) -> str:
        """Such as "forearm_link would hit the bench of 'ws1'", or nothing."""
        model, data, prepared = self._arm.model, self._arm.data, self._prepare(situation)
        for joints in postures:
            if pinocchio.computeCollisions(model, data, self._shapes, prepared, joints, True):
                return _describe(*self._contacts(joints, situation)[0])
        return ""

    def self_contact(self, joints: Joints) -> str:
        """The same for the bare arm alone."""
        own = (_describe(one, other) for one, other in self._contacts(joints, Situation("")) if other.is_of_arm)
        return next(own, "")

    def stations_entered(self, joints: Joints, tool: str) -> frozenset[str]:
        """Those over whose boards the arm stands."""
        hit = filter(None, (other.obstacle for _, other in self._contacts(joints, Situation(tool))))
        return frozenset(obstacle.station for obstacle in hit if obstacle.kind == "hands")

    def _contacts(self, joints: Joints, situation: Situation) -> list[tuple[_Body, _Body]]:
        prepared = self._prepare(situation)
        pinocchio.computeCollisions(self._arm.model, self._arm.data, self._shapes, prepared, joints, False)
        results = zip(self._pairs, prepared.activeCollisionPairs, prepared.collisionResults, strict=True)
        hits = (pair for pair, active, result in results if active and result.isCollision())
        return [(self._bodies[one], self._bodies[other]) for one, other in hits]

    def _prepare(self, situation: Situation) -> Any:
        if situation not in self._prepared:
            prepared = self._prepared[situation] = self._shapes.createData()
            for index, (one, other) in enumerate(self._pairs):
                if not _counts(self._bodies[one], self._bodies[other], situation):
                    prepared.deactivateCollisionPair(index)
                request = prepared.collisionRequests[index]
                request.enable_contact = False
                request.security_margin = 0 if index < len(self._own_pairs) else MARGIN_M
                request.distance_upper_bound = 2 * MARGIN_M
        return self._prepared[situation]

    def _add(self, body: _Body, shape: Any, placement: Any) -> int:
        self._shapes.addGeometryObject(pinocchio.GeometryObject(str(len(self._bodies)), body.joint, placement, shape))
        self._bodies.append(body)
        return len(self._bodies) - 1

    def _add_links(self, robot: Robot) -> None:
        """Each mesh counts as its convex hull, which is safe and quick."""
        model, description = self._arm.model, robot.description
        try:
            shapes = pinocchio.buildGeomFromUrdfString(model, description.xml, pinocchio.COLLISION).geometryObjects
        except (ValueError, RuntimeError) as error:
            reason = " ".join(str(error).split())
            raise InputError(f"a collision shape cannot be read ({reason})", file=description.source) from None
        for each in shapes:
            shape, placement = each.geometry, each.placement
            if isinstance(shape, coal.BVHModelBase):
                shape.buildConvexHull(False, "Qt")
                shape = shape.convex
            if not each.parentJoint:
                placement = pinocchio.SE3(self._arm.base) * placement
            name, past_flange = model.frames[each.parentFrame].name, self._is_past_flange(each.parentFrame)
            self._add(_Body(name, each.parentJoint, past_flange=past_flange), shape, placement)
        if not any(body.joint for body in self._bodies):
            self._add_rods(robot.settings.link_radius_mm / 1000)

    def _is_past_flange(self, frame: int) -> bool:
        while frame:
            frame = self._arm.model.frames[frame].parentFrame
            if frame == self._arm.flange_frame:
                return True
        return False

    def _add_rods(self, radius_m: float) -> None:
        model = self._arm.model
        ends = [*model.jointPlacements[2:], model.frames[self._arm.flange_frame].placement]
        for joint, (name, end) in enumerate(zip(self._arm.joint_names, ends, strict=True), start=1):
            if end.translation.any():
                self._add(_Body(f"the link after {name}", joint), *_rod(np.zeros(3), end.translation, radius_m))

    def _add_tool(self, tool: Tool) -> None:
        """A rod that ends short of the tip, and a needle for the tip, which may come near boards and benches."""
        tip, radius_m = np.array(tool.tip.xyz_m), tool.radius_mm / 1000
        flange, length_m = self._arm.model.frames[self._arm.flange_frame], float(np.linalg.norm(tip))
        body = _Body(f"the tool {tool.id!r}", flange.parentJoint, tool.id)
        needle, on_flange = _rod(np.zeros(3), tip, NEEDLE_RADIUS_M)
        self._add(body._replace(is_tip=True), needle, flange.placement * on_flange)
        if (rod_end_m := length_m - radius_m - 1.5 * MARGIN_M) <= 0:
            return
        shape, on_flange = _rod(tip * min(radius_m, rod_end_m) / length_m, tip * rod_end_m / length_m, radius_m)
        self._add(body, shape, flange.placement * on_flange)
        if tool.parked:
            parked = pinocchio.SE3(self._arm.base @ as_transform(tool.parked))
            self._add(_Body(f"the parked tool {tool.id!r}", tool=tool.id), shape, parked * on_flange)

    def _add_obstacle(self, obstacle: Obstacle) -> int:
        body = _Body(obstacle.name, obstacle=obstacle)
        return self._add(body, coal.Box(*obstacle.size_m), pinocchio.SE3(obstacle.pose))

    def _set_pairs(self, pairs: Iterable[tuple[int, int]]) -> None:
        self._shapes.removeAllCollisionPairs()
        for pair in pairs:
            self._shapes.addCollisionPair(pinocchio.CollisionPair(*pair))

    def _pairs_that_can_part(self, arm_parts: Sequence[int]) -> list[tuple[int, int]]:
        """Neighbours overlap at their joint, and so do links that touch in every posture."""
        bodies = self._bodies
        with_shapes = sorted({bodies[number].joint for number in arm_parts})
        rank = {number: with_shapes.index(bodies[number].joint) for number in arm_parts}
        pairs = [(other, one) for one, other in combinations(arm_parts, 2) if abs(rank[one] - rank[other]) > 1]
        self._set_pairs(pairs)
        data, always = self._shapes.createData(), np.ones(len(pairs), dtype=bool)
        for joints in self._postures():
            pinocchio.computeCollisions(self._arm.model, self._arm.data, self._shapes, data, joints, False)
            always &= np.array([result.isCollision() for result in data.collisionResults], dtype=bool)
        return [pair for pair, touches in zip(pairs, always, strict=True) if not touches]

    def _postures(self) -> Iterator[Joints]:
        rng = np.random.default_rng(0)
        for _ in range(POSTURES_TRIED):
            yield rng.uniform(self._arm.lower, self._arm.upper)


def _describe(moving: _Body, other: _Body) -> str:
    is_for_people = other.obstacle and other.obstacle.kind in ("worker", "hands")
    return f"{moving.name} would {'enter' if is_for_people else 'hit'} {other.name}"


def _counts(moving: _Body, other: _Body, situation: Situation) -> bool:
    if any(body.tool and body.joint and body.tool != situation.tool for body in (moving, other)):
        return False
    if other.obstacle is None:
        return not (other.is_parked and other.tool in (situation.tool, situation.coupling))
    kind, station = other.obstacle.kind, other.obstacle.station
    if kind == "bench" and station == situation.from_below:
        return False
    if moving.is_tip and kind in ("board", "bench"):
        return kind == "board" and station not in situation.stations
    if station in situation.stations:
        return kind != "hands" and not (moving.past_flange and kind in ("board", "bench"))
    return True


def _rod(start: NDArray[np.float64], end: NDArray[np.float64], radius_m: float) -> tuple[Any, Any]:
    """A capsule between two points, and its placement."""
    length_m = float(np.linalg.norm(end - start))
    along = end - start if length_m else np.array([0.0, 0.0, 1.0])
    rotation: Transform = pinocchio.Quaternion.FromTwoVectors(np.array([0.0, 0.0, 1.0]), along).matrix()
    return coal.Capsule(radius_m, length_m), pinocchio.SE3(rotation, (start + end) / 2)
