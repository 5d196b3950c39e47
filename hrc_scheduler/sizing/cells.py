"""The same order in a cell with other numbers of workers, robots and fixtures."""

from collections.abc import Collection, Iterator, Mapping
from itertools import count, islice
from typing import NamedTuple

from hrc_scheduler.model.cell import KINDS, MAX_STATIONS, Agent, Setup, Station, TravelTime
from hrc_scheduler.model.errors import NoScheduleError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Product


class CellSize(NamedTuple):
    workers: int
    robots: int
    fixtures: int | None = None
    """The stations of each worker; by default as in the file."""

    def __str__(self) -> str:
        return ", ".join(f"{name} {number}" for name, number in self._asdict().items() if number is not None)


def resized(problem: Problem, size: CellSize) -> Problem:
    """Agents are kept in the file's order. A worker comes and goes with their stations; stations without one stay.

    An added agent works at its kind's times, or at those of the first agent of its kind where a task names only ids.
    An added worker has the first one's skills.
    Raises `NoScheduleError` if the cell cannot do the work.
    """
    if not (size.workers or size.robots):
        raise NoScheduleError("the cell has no agent", proved=True)
    layout = _Layout(problem, size)
    if len(layout.stations) > MAX_STATIONS:
        raise NoScheduleError(f"the cell would pass the limit of {MAX_STATIONS} stations")
    kept = [*layout.workers[: len(problem.workers)], *map(layout.with_reach, problem.robots[: size.robots])]
    robot_names = islice(_free_names("robot", problem.agent_by_id), max(size.robots - len(problem.robots), 0))
    added = [*layout.workers[len(problem.workers) :], *(Agent(id=name, kind="robot") for name in robot_names)]
    models = {agent.kind: agent.id for agent in reversed(problem.agents)}
    copies = {agent.id: (agent.kind, models.get(agent.kind, "")) for agent in added}
    names = {*KINDS, *(agent.id for agent in kept + added)}
    cell = problem.replace(
        stations=list(layout.stations.values()),
        agents=kept + added,
        switch_time=_travel_time(problem.switch_time, layout.stations, problem.station_by_id),
        walk_time=_travel_time(problem.walk_time, layout.stations, problem.station_by_id),
        setups=_setups(problem, names, copies),
        products=(),
        boards=(),
    )
    ordered = {board.product for board in problem.boards}
    products = [_product(product, names, copies) for product in problem.products if product.id in ordered]
    for product in products:
        _require_able(cell, product)
    return cell.replace(products=products, boards=problem.boards)


class _Layout:
    """The stations and the workers of the resized cell."""

    def __init__(self, problem: Problem, size: CellSize) -> None:
        self._problem, self._new_names = problem, _free_names("ws", problem.station_by_id)
        self._modelled_on: dict[str, str | None] = {}
        """For each added station, the one in the file that it is like."""
        staying = {worker: problem.stations_of(worker)[: size.fixtures] for worker in problem.workers[: size.workers]}
        staffed = {station for stations in staying.values() for station in stations}
        self.stations = {
            name: station
            for name, station in problem.station_by_id.items()
            if name in staffed or name not in problem.worker_at or not size.workers
        }
        self.workers = [
            worker.replace(station=None, stations=own + self._add_stations((size.fixtures or 0) - len(own), own[0]))
            for worker, own in staying.items()
        ]
        example = problem.stations_of(problem.workers[0]) if problem.workers else (None,)
        skills = problem.workers[0].skills if problem.workers else ()
        for name in islice(_free_names("w", problem.agent_by_id), size.workers - len(staying)):
            stations = self._add_stations(size.fixtures or len(example), example[0])
            self.workers.append(Agent(id=name, kind="human", stations=stations, skills=skills))

    def _add_stations(self, number: int, model: str | None) -> tuple[str, ...]:
        names = tuple(islice(self._new_names, max(number, 0)))
        for name in names:
            like = self._problem.station_by_id[model] if model else Station(id=name)
            self.stations[name], self._modelled_on[name] = like.replace(id=name, pose=None), model
        return names

    def with_reach(self, robot: Agent) -> Agent:
        """It reaches an added station if it reaches that one's model. If nothing is left in reach, it serves all."""
        if robot.stations is None:
            return robot
        reach = tuple(name for name in self.stations if (self._modelled_on.get(name) or name) in robot.stations)
        return robot.replace(stations=reach or None)


def _free_names(stem: str, taken: Collection[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{stem}{number}") not in taken)


def _travel_time(times: TravelTime, stations: Collection[str], in_file: Collection[str]) -> TravelTime:
    """A way that the table lacks is as long as the longest in it."""
    if isinstance(times, int):
        return times
    longest = max((time for row in times.values() for time in row.values()), default=0)
    in_place = max((row.get(origin, 0) for origin, row in times.items()), default=0)

    def between(origin: str, goal: str) -> int:
        otherwise = longest if origin != goal else 0 if origin in in_file else in_place
        return times.get(origin, {}).get(goal, otherwise)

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
