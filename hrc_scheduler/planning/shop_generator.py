"""Random orders of real size: boards with up to 190 parts, the default process times, and tool changes."""

import math
from itertools import permutations
from random import Random
from typing import Any, NamedTuple

from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import MAX_ORDER_TASKS, Problem

PARTS = ((25, 35), (55, 70), (130, 190))
"""The least and the most parts of each product."""
MM_PER_ROOT_OF_PARTS = (17, 9)
"""A board's width and height grow with the square root of its parts."""
TOOLS = {"bend": "gripper", "place": "gripper", "solder": "iron", "cut": "cutter"}
TOOL_CHANGE = {"human": 4, "robot": 15}
SECONDS: dict[str, dict[str, tuple[float, float]]] = {
    "bend": {"human": (3, 1), "robot": (6, 2)},
    "place": {"human": (4, 0.5), "robot": (5, 1)},
    "solder": {"human": (2, 3), "robot": (3, 2)},
    "cut": {"human": (1, 1), "robot": (2, 1)},
}
"""For each step and kind of agent: the time for a part, and for each of its pins."""
MOST_PINS_THAT_ROBOTS_PLACE = 16
LOADING, TURNING, UNLOADING, COOLING, SWITCHING, WALKING = 8, 10, 12, 3, 6, 3

Data = dict[str, Any]


class Leads(NamedTuple):
    share: float
    steps: tuple[str, ...]
    pins: tuple[int, ...]


LEADS_LOW_TO_TALL = (
    Leads(0.37, ("bend", "place", "solder", "cut"), (2,)),
    Leads(0.26, ("place", "solder"), (3, 6, 8, 14, 14, 16, 20, 28, 40)),
    Leads(0.37, ("place", "solder", "cut"), (2, 2, 3)),
)


def generate_shop_order(
    boards: int = 9,
    *,
    workers: int = 2,
    robots: int = 1,
    fixtures: int = 1,
    min_distance_mm: float = 100,
    rounds: int = 2,
    parts_factor: float = 1,
    seed: int = 0,
) -> Problem:
    """Boards of three products in turn. Each worker has so many `fixtures`, and a time unit is a second.

    Each of the `rounds` inserts some parts, turns the board and solders them. With none, the board is never turned.
    """
    if min(boards, robots, rounds) < 0 or min(workers, fixtures) < 1 or parts_factor <= 0:
        raise InputError("an order needs a worker, a fixture and some parts, and no count can be negative")
    rng = Random(seed)
    stations = {
        f"w{worker}": [f"ws{worker}.{fixture}" for fixture in range(1, fixtures + 1)]
        for worker in range(1, workers + 1)
    }
    kinds = ("human", "robot") if robots else ("human",)
    counts = [math.ceil(parts_factor * rng.randint(*parts)) for parts in PARTS]
    products = [_product(f"p{number}", count, rounds, rng) for number, count in enumerate(counts, 1)]
    if sum(len(products[board % len(products)]["tasks"]) for board in range(boards)) > MAX_ORDER_TASKS:
        raise InputError(f"{boards} such boards have more than {MAX_ORDER_TASKS:,} tasks; ask for fewer")
    return Problem.model_validate(
        {
            "version": 1,
            "time_unit_s": 1,
            "switch_time": SWITCHING,
            "walk_time": WALKING,
            "min_distance_mm": min_distance_mm,
            "stations": [{"id": station} for own in stations.values() for station in own],
            "agents": [{"id": worker, "kind": "human", "stations": own} for worker, own in stations.items()]
            + [{"id": f"r{robot}", "kind": "robot"} for robot in range(1, robots + 1)],
            "setups": [
                {"agent": kind, "from": first, "to": second, "time": TOOL_CHANGE[kind]}
                for kind in kinds
                for first, second in permutations(dict.fromkeys(TOOLS.values()), 2)
            ],
            "products": products,
            "boards": [{"id": f"b{board + 1}", "product": f"p{board % len(PARTS) + 1}"} for board in range(boards)],
        }
    )


def _product(name: str, count: int, rounds: int, rng: Random) -> Data:
    size = [round(side * math.sqrt(count)) for side in MM_PER_ROOT_OF_PARTS]
    leads = rng.choices(LEADS_LOW_TO_TALL, [kind.share for kind in LEADS_LOW_TO_TALL], k=count)
    parts = [
        _steps(f"P{number}", kind, rng.choice(kind.pins), [rng.randint(0, side) for side in size])
        for number, kind in enumerate(sorted(leads, key=LEADS_LOW_TO_TALL.index), 1)
    ]
    tasks, top_up, finished = [_by_hand("load", LOADING, [])], "load", list[str]()
    batches = min(max(1, rounds), count)
    for number in range(1, batches + 1):
        if number > 1:
            top_up = f"turn.{2 * number - 2}"
            tasks.append(_by_hand(top_up, TURNING, finished))
        batch = parts[count * (number - 1) // batches : count * number // batches]
        turn = f"turn.{2 * number - 1}" if rounds else None
        for steps in batch:
            _link(steps, top_up, turn)
            tasks += steps.values()
        if turn:
            tasks.append(_by_hand(turn, TURNING, [steps["place"]["id"] for steps in batch]))
        finished = [steps.get("cut", steps["solder"])["id"] for steps in batch]
    return {"id": name, "size_mm": size, "tasks": [*tasks, _by_hand("unload", UNLOADING, finished)]}


def _steps(part: str, leads: Leads, pins: int, position: list[int]) -> dict[str, Data]:
    """Leads are bent beside the board."""
    steps: dict[str, Data] = {}
    for step in leads.steps:
        durations = {kind: math.ceil(base + per_pin * pins) for kind, (base, per_pin) in SECONDS[step].items()}
        if step == "place" and pins > MOST_PINS_THAT_ROBOTS_PLACE:
            del durations["robot"]
        steps[step] = {"id": f"{part}.{step}", "durations": durations, "tool": TOOLS[step]}
        if step != "bend":
            steps[step]["position"] = position
    return steps


def _link(steps: dict[str, Data], top_up: str, turn: str | None) -> None:
    steps["place"]["after"] = [top_up]
    steps["solder"]["after"] = [turn or steps["place"]["id"]]
    if "bend" in steps:
        steps["bend"]["after"] = ["load"]
        steps["place"]["after"].append(steps["bend"]["id"])
    if "cut" in steps:
        steps["cut"]["after"] = [{"task": steps["solder"]["id"], "lag": COOLING}]


def _by_hand(name: str, duration: int, after: list[str]) -> Data:
    return {"id": name, "durations": {"human": duration}, "after": after}
