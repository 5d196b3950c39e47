"""A problem that sets every key, for tests that nothing is dropped when a problem is derived from another.

Each time is a different prime, so that a value shows where it came from.
"""

from hrc_scheduler.model.base import Model
from hrc_scheduler.model.problem import Problem

POSE = {"xyz_m": [1, 0, 0.8], "rpy_deg": [0, 0, 90]}
PAD = {"name": "1", "position": [5, 5], "size_mm": [2, 2], "drill_mm": 1, "shape": "rect", "rotation_deg": 90}
PART = {
    "reference": "D1",
    "value": "red",
    "package": "LED",
    "bin": "A1",
    "side": "bottom",
    "position": [6, 5],
    "rotation_deg": 90,
    "pins": 2,
    "pads": [PAD],
    "body": [[4, 4], [8, 4], [8, 6]],
    "pin_1": [5, 5],
    "polarised": True,
    "pin_1_mark": "K",
    "height_mm": 8,
    "height_estimated": True,
}
TASK = {
    "id": "solder",
    "durations": {"ana": 11, "arm": 13},
    "joint_duration": 17,
    "after": [{"task": "place", "lag": 19, "max_lag": 997}],
    "after_any": [{"tasks": ["hold", "screw"], "count": 2, "lag": 23}],
    "position": [6, 5],
    "points": [[5, 5], [7, 5]],
    "side": "bottom",
    "face": "top",
    "from_below": True,
    "parts": ["D1"],
    "step": "solder",
    "tool": "iron",
    "skill": "soldering",
    "rest": {"ana": 29},
    "strenuous": True,
    "buffer": -1,
    "text": "Solder the lamp",
}
EVERY_KEY = Problem.model_validate(
    {
        "version": 1,
        "time_unit_s": 2,
        "stations": [
            {"id": "left", "buffer": 4, "pose": POSE, "turn_axis": "x"},
            {"id": "right"},
            {"id": "far"},
        ],
        "agents": [
            {"id": "ana", "kind": "human", "stations": ["left", "right"], "skills": ["soldering"]},
            {"id": "ben", "kind": "human", "station": "far"},
            {
                "id": "arm",
                "kind": "robot",
                "stations": ["left", "right"],
                "pose": POSE,
                "arm": "ur5e",
                "tools": "tools.yaml",
            },
        ],
        "people": [{"id": "p7", "name": "Night shift", "badge": "0042", "skills": ["soldering"]}],
        "switch_time": {"left": {"right": 31}, "right": {"left": 37}},
        "walk_time": {"left": {"right": 41}, "right": {"left": 43}},
        "min_distance_mm": 30,
        "setups": [{"agent": "arm", "from": "gripper", "to": "iron", "time": 47, "cost": 1.5}],
        "objective": {
            "makespan": 1,
            "robot_tasks": 2,
            "strenuous_tasks": 3,
            "switches": 4,
            "setup_cost": 5,
            "tardiness": 6,
        },
        "calendar": {
            "time_zone": "Europe/Berlin",
            "shifts": [{"days": ["mon-fri"], "from": "22:00", "to": "06:00"}],
            "breaks": [{"from": "02:00", "to": "02:30"}],
            "days_off": ["2026-12-24 to 2026-12-31"],
            "start": "2026-03-23 22:00",
        },
        "products": [
            {
                "id": "lamp",
                "tasks": [
                    {"id": "place", "durations": {"ana": 3}, "tool": "gripper", "buffer": 1},
                    {"id": "hold", "durations": {"arm": 5}},
                    {"id": "screw", "durations": {"ana": 7}},
                    TASK,
                ],
                "apart": [["place", "hold"]],
                "together": [["hold", "screw"]],
                "size_mm": [40, 30],
                "outline": [[[0, 0], [40, 0], [40, 30], [0, 30], [0, 0]]],
                "holes": [PAD],
                "parts": [PART],
            }
        ],
        "boards": [{"id": "b1", "product": "lamp", "release": 53, "due": 59}],
    }
)


def models_in(value):
    """Every model within a value, itself included."""
    if isinstance(value, Model):
        yield value
        yield from models_in(tuple(getattr(value, name) for name in type(value).model_fields))
    elif isinstance(value, tuple):
        for item in value:
            yield from models_in(item)


def leaves(data, path=()):
    """Each plain value of `to_data()`, by its path."""
    if isinstance(data, dict | list):
        items = data.items() if isinstance(data, dict) else enumerate(data)
        return {place: leaf for key, item in items for place, leaf in leaves(item, (*path, key)).items()}
    return {path: data}
