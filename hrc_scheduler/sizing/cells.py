"""The same order in a cell with other numbers of workers and robots."""

from collections.abc import Collection, Iterator, Mapping
from itertools import count, islice
from typing import NamedTuple

from hrc_scheduler.model.cell import KINDS, Agent, Setup, Station
from hrc_scheduler.model.errors import NoScheduleError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Product


class CellSize(NamedTuple):
    workers: int
    robots: int


def resized(problem: Problem, size: CellSize) -> Problem:
    """Agents are kept in the file's order. A worker comes and goes with a station; stations without one stay.

    An added agent works at its kind's times, or at those of the first agent of its kind where a task names only ids.
    Raises `NoScheduleError` if the cell cannot do the work.
    """
    if size == (0, 0):
        raise NoScheduleError("the cell has no agent", proved=True)
    workers = list(problem.worker_at.values())
    stations = _kept_stations(problem, workers[size.workers :] if size.workers else [])
    agents = [*workers[: size.workers], *problem.robots[: size.robots]]
    models = {agent.kind: agent.id for agent in reversed(problem.agents)}
    buffer = problem.station_by_id[workers[0].station].buffer if workers and workers[0].station else None
    places = _free_names("ws", problem.station_by_id)
    for name in islice(_free_names("w", problem.agent_by_id), max(size.workers - len(workers), 0)):
        stations.append(Station(id=next(places), buffer=buffer))
        agents.append(Agent(id=name, kind="human", station=stations[-1].id))
    added_robots = islice(_free_names("robot", problem.agent_by_id), max(size.robots - len(problem.robots), 0))
    agents += [Agent(id=name, kind="robot") for name in added_robots]
    copies = {
        agent.id: (agent.kind, models.get(agent.kind, "")) for agent in agents if agent.id not in problem.agent_by_id
    }
    names = {*KINDS, *(agent.id for agent in agents)}
    cell = problem.replace(
        stations=stations,
        agents=agents,
        switch_time=_switch_time(problem, [station.id for station in stations]),
        setups=_setups(problem, names, copies),
        products=(),
        boards=(),
    )
    ordered = {board.product for board in problem.boards}
    products = [_product(product, names, copies) for product in problem.products if product.id in ordered]
    for product in products:
        _require_able(cell, product)
    return cell.replace(products=products, boards=problem.boards)


def _kept_stations(problem: Problem, leaving: list[Agent]) -> list[Station]:
    return [station for station in problem.stations if station.id not in {worker.station for worker in leaving}]


def _free_names(stem: str, taken: Collection[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{stem}{number}") not in taken)


def _switch_time(problem: Problem, stations: list[str]) -> int | dict[str, dict[str, int]]:
    """An added station is as far away as the farthest one."""
    if isinstance(problem.switch_time, int):
        return problem.switch_time
    known = problem.station_by_id
    farthest = max(problem.switch_between(origin, goal) for origin in known for goal in known)
    in_place = max(problem.switch_between(station, station) for station in known)

    def between(origin: str, goal: str) -> int:
        if origin in known and goal in known:
            return problem.switch_between(origin, goal)
        return in_place if origin == goal else farthest

    return {origin: {goal: between(origin, goal) for goal in stations} for origin in stations}


def _setups(problem: Problem, names: Collection[str], copies: Mapping[str, tuple[str, str]]) -> list[Setup]:
    given = {(setup.agent, setup.from_tool, setup.to_tool) for setup in problem.setups}
    copied = [
        setup.replace(agent=name)
        for name, (kind, model) in copies.items()
        for setup in problem.setups
        if setup.agent == model and (kind, setup.from_tool, setup.to_tool) not in given
    ]
    return [setup for setup in problem.setups if setup.agent in names] + copied


def _product(product: Product, names: Collection[str], copies: Mapping[str, tuple[str, str]]) -> Product:
    def adapted(times: Mapping[str, int]) -> dict[str, int]:
        copied = {name: times[model] for name, (kind, model) in copies.items() if model in times and kind not in times}
        return {name: time for name, time in times.items() if name in names} | copied

    tasks = [task.replace(durations=adapted(task.durations), rest=adapted(task.rest)) for task in product.tasks]
    return product.replace(tasks=tasks)


def _require_able(cell: Problem, product: Product) -> None:
    impossible = [
        task.id for task in product.tasks if not any(cell.modes(task, station.id) for station in cell.stations)
    ]
    if impossible:
        more = f" and {len(impossible) - 1} more" if len(impossible) > 1 else ""
        raise NoScheduleError(f"nobody can do {impossible[0]}{more} of {product.id}", proved=True)
    if not any(cell.can_build(product, station.id) for station in cell.stations):
        raise NoScheduleError(f"no one station can do all of {product.id}", proved=True)
