"""Seeded random problems that use every rule, and a brute-force optimum that shares nothing with the planners."""

import math
from itertools import permutations, product
from random import Random

from hrc_scheduler.model.checker import check
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.objective import scored
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run, runs_by_board
from hrc_scheduler.model.snapshot import EMPTY, AgentAvailability, Snapshot

TOOLS = ["gripper", "iron", "cutter"]
TERMS = ["makespan", "robot_tasks", "strenuous_tasks", "switches", "setup_cost", "tardiness"]


def random_problem(seed, boards=3, tasks=6, joint=True, tightness=1.0, fixtures=False):
    """Up to so many boards and tasks. Some of these problems have no schedule.

    With `fixtures`, workers have several stations and robots a reach.
    """
    rng = Random(seed)
    while True:
        try:
            return Problem.model_validate(_problem(rng, boards, tasks, joint, tightness, fixtures))
        except InputError:
            continue
        except ValueError as error:
            if "nobody" not in str(error) and "different stations" not in str(error):
                raise


def _plain_cell(rng):
    stations = [f"s{n}" for n in range(rng.choice([1, 2, 2, 3]))]
    agents = [{"id": f"w{at}", "kind": "human", "station": at} for at in stations if rng.random() < 0.85]
    agents += [{"id": f"r{n}", "kind": "robot"} for n in range(rng.choice([0, 1, 1, 1, 2]) or not agents)]
    return stations, agents


def _cell_with_fixtures(rng):
    stations = [f"s{n}" for n in range(rng.choice([2, 2, 3]))]
    own = rng.choice([stations, stations[:2]])
    agents = [{"id": "w0", "kind": "human", "stations": own}]
    agents += [{"id": "w1", "kind": "human", "station": at} for at in stations[len(own) :] if rng.random() < 0.7]
    for n in range(rng.choice([0, 1, 1, 2])):
        reach = {"stations": rng.sample(stations, rng.randint(1, 2))} if rng.random() < 0.5 else {}
        agents.append({"id": f"r{n}", "kind": "robot"} | reach)
    return stations, agents


def _problem(rng, boards, tasks, joint, tightness, fixtures):
    stations, agents = _cell_with_fixtures(rng) if fixtures else _plain_cell(rng)
    walks = {}
    if fixtures:
        walks["walk_time"] = rng.choice([0, 1, 3, {a: {b: rng.randint(0, 4) for b in stations} for a in stations}])
    names, shortest = ["human", "robot", *(agent["id"] for agent in agents)], rng.choice([0, 1, 1])
    weights = [0, 0, 1, 2, 0.25] if rng.random() < 0.6 else [0]
    products = [
        _product(rng, f"p{n}", rng.randint((tasks + 1) // 2, tasks), names, shortest, joint, tightness)
        for n in range(2)
    ]
    return walks | {
        "stations": [{"id": at} | ({"buffer": rng.randint(1, 2)} if rng.random() < 0.5 else {}) for at in stations],
        "agents": agents,
        "switch_time": rng.choice([0, 2, {a: {b: rng.randint(0, 4) for b in stations} for a in stations}]),
        "min_distance_mm": 15,
        "setups": [
            {"agent": agent, "from": a, "to": b, "time": rng.choice([0, 1, 5]), "cost": rng.choice([0, 1, 1.5])}
            for agent in rng.sample(names, rng.randint(0, 2))
            for a, b in product(TOOLS, TOOLS)
            if rng.random() < 0.5
        ],
        "objective": {term: rng.choice(weights) for term in TERMS} | {"makespan": rng.choice([0, 1, 1, 1, 3])},
        "products": products,
        "boards": [
            {"id": f"b{n}", "product": rng.choice(["p0", "p1"]), "release": rng.choice([0, 0, 3])}
            | ({"due": rng.randint(0, 20)} if rng.random() < 0.4 else {})
            for n in range(rng.randint((boards + 1) // 2, boards))
        ],
    }


def _product(rng, name, count, names, shortest, joint, tightness):
    ids = [f"t{n}" for n in range(count)]
    tasks = [_task(rng, ids[n], ids[:n], names, shortest, joint, tightness) for n in range(count)]
    for first, second in zip(tasks[::3], tasks[1::3], strict=False):
        if rng.random() < 0.6:
            first["buffer"], second["buffer"] = 1, -1 if rng.random() > 0.1 * tightness else 1

    def pairs(likelihood):
        return [rng.sample(ids, 2) for _ in range(2) if count > 1 and rng.random() < likelihood]

    return {"id": name, "tasks": rng.sample(tasks, count), "apart": pairs(0.3), "together": pairs(0.2 * tightness)}


def _task(rng, name, earlier, names, shortest, joint, tightness):
    able = [who for who in names if rng.random() < (0.8 if who in ("human", "robot") else 0.15)] or ["human"]
    task = {"id": name, "durations": {who: rng.randint(shortest, 4) for who in able}, "after": []}
    for before in rng.sample(earlier, min(len(earlier), rng.randint(0, 2))):
        link = {"task": before, "lag": rng.choice([0, 0, 2])}
        timed = rng.random() < 0.25 * tightness
        task["after"].append(link | ({"max_lag": link["lag"] + rng.choice([0, 1, 6])} if timed else {}))
    if len(earlier) > 1 and rng.random() < 0.3:
        members = rng.sample(earlier, min(3, len(earlier)))
        task["after_any"] = [{"tasks": members, "count": rng.randint(1, len(members) - 1), "lag": rng.randint(0, 1)}]
    optional = {
        "position": [rng.randint(0, 40), rng.randint(0, 20)],
        "tool": rng.choice(TOOLS),
        "rest": {rng.choice(names): rng.randint(1, 3)},
        "strenuous": True,
    }
    if joint and rng.random() < 0.25:
        task["joint_duration"] = rng.randint(shortest, 2)
    return task | {key: value for key, value in optional.items() if rng.random() < 0.5}


def cut(problem, schedule, rng):
    """A snapshot somewhere in a valid schedule, so a schedule from it exists."""
    return EMPTY.cut_off(problem, schedule.tasks, schedule.stations, rng.randint(0, int(schedule.makespan)))


def disturbed(problem, snapshot, rng):
    """The snapshot as a live cell might see it: late tasks, an absent agent, and a board pinned to its station."""
    runs = tuple(run.replace(end=run.end + 2) if run.end > snapshot.now else run for run in snapshot.runs)
    releases = {agent: free._replace(at=free.at + 2) for agent, free in snapshot.releases.items()}
    absent = rng.choice(problem.agents).id
    releases[absent] = releases.get(absent, AgentAvailability())._replace(at=snapshot.now + rng.choice([30, 10_000]))
    pinned = {rng.choice(problem.boards).id: rng.choice(problem.stations).id}
    return Snapshot(snapshot.now, runs, pinned | dict(snapshot.stations), releases)


def brute_force(problem, snapshot=EMPTY, horizon=12):
    """The least objective of all schedules whose tasks start before the horizon, by trying them on the checker."""
    tasks = [(board, task) for board in problem.boards for task in problem.product_of(board.id).in_order]
    tasks = [(board, task) for board, task in tasks if (board.id, task.id) not in snapshot.started]
    best = math.inf

    def extend(runs, stations, position):
        nonlocal best
        if position == len(tasks):
            for listed in _listings(runs):
                schedule = scored(problem, listed, stations, snapshot)
                if schedule.objective < best and not check(problem, schedule, snapshot):
                    best = schedule.objective
            return
        board, task = tasks[position]
        done = runs_by_board(runs).get(board.id, {})
        earliest = max(snapshot.now, board.release, *(done[link.task].end + link.lag for link in task.after))
        for (agents, duration), start in product(problem.modes(task, stations[board.id]), range(earliest, horizon)):
            end, partner = start + duration, agents[1] if len(agents) > 1 else None
            clash = any(run.start < end and start < run.end and {*run.agents} & {*agents} for run in runs)
            if not clash and problem.objective.makespan * end < best:
                run = Run(board=board.id, task=task.id, agent=agents[0], partner=partner, start=start, end=end)
                extend([*runs, run], stations, position + 1)

    for places in product(problem.station_by_id, repeat=len(problem.boards)):
        extend(list(snapshot.runs), dict(zip(problem.board_by_id, places, strict=True)), 0)
    return best


def _listings(runs):
    """Runs that take no time are done in the order of listing."""
    instant = [run for run in runs if run.start == run.end]
    return ([*(run for run in runs if run.start < run.end), *order] for order in permutations(instant))
