"""Replays what gz_pipe has recorded of Gazebo's own poses."""

from typing import NamedTuple

import numpy as np
from transforms3d import affines, quaternions

WORDS_PER_POSE = 9


class Moment(NamedTuple):
    at_s: float
    pose_by_id: dict
    """Each entity's name, and its pose in its parent's frame. A model's links and shapes follow it in this order."""

    def pose(self, name):
        return next(pose for other, pose in self.pose_by_id.values() if other == name)

    def boards(self):
        """For each board's model, oldest first, its pose and the places of its pads and parts in the world."""
        boards = []
        for _, (name, pose) in sorted(self.pose_by_id.items()):
            if name.startswith("board_"):
                boards.append(Board(name, pose, {}))
            elif name.startswith(("pad_", "part_")):
                boards[-1].places[name] = (boards[-1].pose @ pose)[:3, 3]
        return boards


class Board(NamedTuple):
    name: str
    pose: np.ndarray
    places: dict

    @property
    def parts(self):
        return {name.removeprefix("part_") for name in self.places if name.startswith("part_")}

    @property
    def is_turned(self):
        return self.pose[2, 2] < 0


def replay(text):
    pose_by_id = {}
    for line in text.split("\n")[:-1]:
        _, sec, nanosec, *words = line.split()
        for start in range(0, len(words), WORDS_PER_POSE):
            number, name, *values = words[start : start + WORDS_PER_POSE]
            xyz, quaternion = np.split(np.array(values, dtype=float), [3])
            pose_by_id[int(number)] = name, affines.compose(xyz, quaternions.quat2mat(quaternion), np.ones(3))
            if name == "gone":
                del pose_by_id[int(number)]
        yield Moment(int(sec) + int(nanosec) * 1e-9, dict(pose_by_id))
