"""Small seeded problems that use every rule and have a schedule."""

import itertools
import random
from datetime import datetime, timedelta

from hrc_scheduler.model.errors import InputError, NoScheduleError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.planning import Budget, solve

TOOLS = ("gripper", "iron", "cutter")
# The fixtures that a worker may have.
FIXTURES = ("a", "a", "ab")
SKILLS = ("soldering", "crimping")
# Of the cells. Each is drawn from a stream of its own, so that it changes nothing in the other cells.
SHARE_WITH_PEOPLE = 0.3
SHARE_WITH_CALENDAR = 0.3


def random_cell(seed):
    for attempt in range(1000):
        try:
            problem = _draw(random.Random(f"{seed}/{attempt}"))
            solve(problem, budget=Budget(work=200), method="heuristic", order="given", explain=False)
        except (InputError, NoScheduleError, ValueError):
            continue
        return _with_calendar(_with_people(problem, random.Random(f"people {seed}")), random.Random(f"calendar {seed}"))
    raise AssertionError("no draw has a schedule")


def _with_people(problem, rng):
    """Two teams with some of the skills, and for each worker a stand-in with all of them."""
    if rng.random() >= SHARE_WITH_PEOPLE:
        return problem
    data, count = problem.to_data(), len(problem.workers)
    for task in (task for product in data["products"] for task in product["tasks"] if rng.random() < 0.3):
        task["skill"] = rng.choice(SKILLS)
    for agent in (agent for agent in data["agents"] if agent["kind"] == "human"):
        agent["skills"] = SKILLS
    skills = [rng.sample(SKILLS, rng.randint(0, 2)) for _ in range(2 * count)] + [SKILLS] * count
    return Problem.model_validate(data | {"people": [{"id": f"p{n}", "skills": own} for n, own in enumerate(skills)]})


def _with_calendar(problem, rng):
    """A short shift with a break, perhaps a short night, and a long shift with another. It passes midnight."""
    if rng.random() >= SHARE_WITH_CALENDAR:
        return problem
    start = datetime(2026, 3, 2, 23, 57)
    steps = (timedelta(minutes=max(1, round(rng.randint(5, 40) * problem.time_unit_s / 60))) for _ in range(6))
    times = [f"{moment:%H:%M}" for moment in itertools.accumulate(steps, initial=start)]
    calendar = {
        "time_zone": "America/St_Johns",
        "start": str(start),
        "shifts": [{"from": times[0], "to": times[3]}, {"from": times[rng.choice([3, 4, 4])], "to": "23:00"}],
        "breaks": [{"from": times[1], "to": times[2]}, {"from": times[5], "to": times[6]}],
    }
    return problem.replace(calendar=calendar)


def _draw(rng):
    stations, workers = _benches(rng)
    has_robot_station = rng.random() < 0.3
    stations += ["auto"] * has_robot_station
    robots = [{"id": f"r{n}", "kind": "robot"} for n in range(rng.randint(1, 2))]
    if len(robots) > 1 and rng.random() < 0.5:
        robots[1]["stations"] = rng.sample(stations, rng.randint(1, len(stations)))
    recipes = [rng.choice([_with_every_rule, _in_rounds]) for _ in range(rng.randint(1, 2))]
    products = [recipe(rng, f"p{n}") for n, recipe in enumerate(recipes + [_for_robots] * has_robot_station)]
    if rng.random() < 0.4:
        _time_by_id(rng, products, workers + robots)
    return Problem.model_validate(
        {
            "time_unit_s": rng.choice([1, 20, 0.7]),
            "stations": [{"id": name, "buffer": rng.choice([None, 1, 2])} for name in stations],
            "agents": workers + robots,
            "switch_time": {first: {second: rng.randint(0, 3) for second in stations} for first in stations},
            "walk_time": rng.randint(0, 2),
            "min_distance_mm": rng.choice([25, 25, 1000]),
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
                for n in range(rng.randint(2, 3))
            ],
        }
    )


def _benches(rng):
    """The stations that have a worker, and the workers."""
    stations, workers = [], []
    for number in range(rng.choice([1, 1, 2, 2, 3])):
        own = [f"ws{number}{side}" for side in rng.choice(FIXTURES)]
        stations += own
        workers.append({"id": f"w{number}", "kind": "human"} | ({"stations": own} if own[1:] else {"station": own[0]}))
    return stations, workers


def _time_by_id(rng, products, agents):
    """Some tasks take one agent another time, and some only that one of its kind can do."""
    for task in (task for product in products for task in product["tasks"] if rng.random() < 0.25):
        agent = rng.choice(agents)
        if agent["kind"] in task["durations"]:
            task["durations"][agent["id"]] = rng.randint(1, 6)
            if rng.random() < 0.3:
                del task["durations"][agent["kind"]]


def _with_every_rule(rng, name):
    tasks = [{"id": "load", "durations": rng.choice([{"human": 1}, {"human": 1, "robot": 1}])}]
    parts = [f"P{n}" for n in range(rng.randint(2, 3))]
    for part in parts:
        position, lag = _place(rng), rng.randint(0, 2)
        link = {"task": f"{part}.place", "lag": lag, "max_lag": rng.choice([None, None, lag, lag + 4])}
        tasks.append(_task(rng, f"{part}.place") | {"position": position, "after": ["load"], "buffer": 1})
        tasks.append(_task(rng, f"{part}.solder") | {"position": position, "after": [link], "buffer": -1})
    soldered = [f"{part}.solder" for part in parts]
    some_soldered = {"after_any": [{"tasks": soldered, "count": rng.randint(1, 2), "lag": rng.randint(0, 1)}]}
    tasks.append({"id": "hold", "durations": {"robot": rng.randint(1, 3)}, "position": [30, 30]} | some_soldered)
    tasks.append({"id": "screw", "durations": {"human": 2, "robot": 3}, "position": [30, 30]} | some_soldered)
    tasks.append({"id": "unload", "durations": {"human": rng.randint(0, 1)}, "after": [*soldered, "hold", "screw"]})
    return {"id": name, "tasks": tasks, "together": [["hold", "screw"]], "apart": [[soldered[0], f"{parts[1]}.place"]]}


def _in_rounds(rng, name):
    """As `import --group` makes it: parts are inserted in some groups, and soldered in others after a turn."""
    tasks = [{"id": "load", "durations": {"human": 1}, "face": "top"}]
    places, numbers = {}, itertools.count(1)

    def add_groups(step, parts, face, after):
        cut = rng.randint(1, len(parts))
        groups = [group for group in (parts[:cut], parts[cut:]) if group]
        for group in groups:
            where = {"parts": group, "points": [places[part] for part in group], "face": face}
            tasks.append(_task(rng, f"{step}.{next(numbers)}") | where | {"step": step, "after": after})
        return [task["id"] for task in tasks[-len(groups) :]]

    def add_turn(after):
        tasks.append({"id": f"turn.{next(numbers)}", "step": "turn", "durations": {"human": 1}, "after": after})
        return [tasks[-1]["id"]]

    last, face = ["load"], "top"
    for number in range(rng.choice([1, 1, 2])):
        parts = [f"R{number}{n}" for n in range(rng.randint(2, 3))]
        places |= {part: _place(rng) for part in parts}
        if face == "bottom" and rng.random() < 0.5:
            last, face = add_turn(last), "top"
        last = add_turn(add_groups("place", parts, face, last))
        face = "top" if face == "bottom" else "bottom"
        last = add_groups("solder", rng.sample(parts, len(parts)), face, last)
        if rng.random() < 0.4:
            last = add_groups("cut", parts, face, [{"task": task, "lag": 1} for task in last])
    tasks.append({"id": "unload", "durations": {"human": 1}, "after": last, "face": face})
    parts = [{"reference": part, "position": place} for part, place in places.items()]
    return {"id": name, "tasks": tasks, "parts": parts}


def _for_robots(rng, name):
    """It needs no worker, and may have no task that loads or unloads it."""
    tasks = []
    for part in ("A", "B"):
        where = {"position": _place(rng), "durations": {"robot": rng.randint(1, 4)}}
        tasks += [{"id": f"{part}.glue"} | where, {"id": f"{part}.press", "after": [f"{part}.glue"]} | where]
    if rng.random() < 0.5:
        tasks.append({"id": "eject", "durations": {"robot": 1}, "after": ["A.press", "B.press"]})
    for task in tasks:
        task["durations"] = task["durations"] | rng.choice([{}, {"human": 3}])
    return {"id": name, "tasks": tasks}


def _place(rng):
    return [rng.randint(0, 70), rng.randint(0, 40)]


def _task(rng, name):
    kinds = rng.choice([["human"], ["robot"], ["human", "robot"], ["human", "robot"]])
    return {
        "id": name,
        "durations": {kind: rng.randint(1, 6) for kind in kinds},
        "joint_duration": rng.choice([None, None, None, 1]),
        "tool": rng.choice(TOOLS),
        "rest": {rng.choice(kinds): rng.choice([0, 0, 2])},
    }
