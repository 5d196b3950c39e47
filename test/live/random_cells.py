"""Small seeded problems that use every rule and have a schedule."""

import itertools
import random

from hrc_scheduler.model.errors import InputError, NoScheduleError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.planning import Budget, solve

TOOLS = ("gripper", "iron", "cutter")


def random_cell(seed):
    for attempt in range(1000):
        try:
            problem = _draw(random.Random(f"{seed}/{attempt}"))
            solve(problem, budget=Budget(work=200), method="heuristic", order="given")
        except (InputError, NoScheduleError, ValueError):
            continue
        return problem
    raise AssertionError("no draw has a schedule")


def _draw(rng):
    stations = [f"ws{n}" for n in range(rng.randint(1, 3))]
    robots = [f"r{n}" for n in range(rng.randint(1, 2))]
    products = [_product(rng, f"p{n}") for n in range(rng.randint(1, 2))]
    return Problem.model_validate(
        {
            "time_unit_s": rng.choice([1, 20, 0.7]),
            "stations": [{"id": name, "buffer": rng.choice([None, 1, 2])} for name in stations],
            "agents": [{"id": f"w{n}", "kind": "human", "station": name} for n, name in enumerate(stations)]
            + [{"id": name, "kind": "robot"} for name in robots],
            "switch_time": {first: {second: rng.randint(0, 3) for second in stations} for first in stations},
            "min_distance_mm": 25,
            "setups": [
                {"agent": kind, "from": first, "to": second, "time": rng.randint(0, 3), "cost": 1}
                for kind in ("robot", "human")
                for first, second in itertools.permutations(TOOLS, 2)
                if rng.random() < 0.4
            ],
            "objective": rng.choice(
                [{"makespan": 1}, {"makespan": 2, "switches": 1, "tardiness": 1, "setup_cost": 0.5}]
            ),
            "products": products,
            "boards": [
                {"id": f"b{n}", "product": rng.choice(products)["id"], "release": rng.choice([0, 0, 12]), "due": 40}
                for n in range(rng.randint(2, 4))
            ],
        }
    )


def _product(rng, name):
    tasks = [{"id": "load", "durations": rng.choice([{"human": 1}, {"human": 1, "robot": 1}])}]
    parts = [f"P{n}" for n in range(rng.randint(2, 3))]
    for part in parts:
        position, lag = [rng.randint(0, 70), rng.randint(0, 40)], rng.randint(0, 2)
        link = {"task": f"{part}.place", "lag": lag, "max_lag": rng.choice([None, None, lag, lag + 4])}
        tasks.append(_task(rng, f"{part}.place", position) | {"after": ["load"], "buffer": 1})
        tasks.append(_task(rng, f"{part}.solder", position) | {"after": [link], "buffer": -1})
    soldered = [f"{part}.solder" for part in parts]
    some_soldered = {"after_any": [{"tasks": soldered, "count": rng.randint(1, 2), "lag": rng.randint(0, 1)}]}
    tasks.append({"id": "hold", "durations": {"robot": rng.randint(1, 3)}, "position": [30, 30]} | some_soldered)
    tasks.append({"id": "screw", "durations": {"human": 2, "robot": 3}, "position": [30, 30]} | some_soldered)
    tasks.append({"id": "unload", "durations": {"human": rng.randint(0, 1)}, "after": [*soldered, "hold", "screw"]})
    return {"id": name, "tasks": tasks, "together": [["hold", "screw"]], "apart": [[soldered[0], f"{parts[1]}.place"]]}


def _task(rng, name, position):
    kinds = rng.choice([["human"], ["robot"], ["human", "robot"], ["human", "robot"]])
    return {
        "id": name,
        "durations": {kind: rng.randint(1, 6) for kind in kinds},
        "joint_duration": rng.choice([None, None, None, 1]),
        "position": position,
        "tool": rng.choice(TOOLS),
        "rest": {rng.choice(kinds): rng.choice([0, 0, 2])},
    }
