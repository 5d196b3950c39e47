"""Short ways to write the problems of the planning tests."""

from hrc_scheduler.model.problem import Problem


def task(name, human=None, robot=None, **keys):
    durations = {kind: time for kind, time in (("human", human), ("robot", robot)) if time is not None}
    return {"id": name, "durations": durations, **keys}


def cell(*tasks, workers=1, robots=1, boards=1, buffer=None, product=None, **keys):
    """Boards b1, b2, ... of one product, at stations s1, s2, ... with workers w1, w2, ..."""
    stations = [f"s{n + 1}" for n in range(max(1, workers))]
    agents = [{"id": f"w{n + 1}", "kind": "human", "station": stations[n]} for n in range(workers)]
    if isinstance(boards, int):
        boards = [{}] * boards
    return Problem.model_validate(
        {
            "stations": [{"id": name} | ({} if buffer is None else {"buffer": buffer}) for name in stations],
            "agents": agents + [{"id": f"r{n + 1}", "kind": "robot"} for n in range(robots)],
            "products": [{"id": "p", "tasks": tasks, **(product or {})}],
            "boards": [{"id": f"b{n + 1}", "product": "p", **board} for n, board in enumerate(boards)],
            **keys,
        }
    )


def runs_of(schedule, board="b1"):
    return {run.task: run for run in schedule.tasks if run.board == board}
