"""The cell: stations, agents, and what it costs an agent to go from one task to the next."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Literal, NamedTuple, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from hrc_scheduler.model.base import Amount, Coordinate, Id, Model, TimeUnit, Whole, require_unique_ids
from hrc_scheduler.model.errors import InputError, Place, unknown
from hrc_scheduler.model.product import Product, Task

KINDS = ("human", "robot")
MAX_STATIONS = 200
MAX_AGENTS = 500

_Value = TypeVar("_Value")


class Pose(Model):
    """A place in the cell frame."""

    xyz_m: tuple[Coordinate, Coordinate, Coordinate]
    rpy_deg: tuple[Coordinate, Coordinate, Coordinate] = (0, 0, 0)
    """Roll, pitch and yaw about the fixed axes."""


class Station(Model):
    """A bench that holds one board at a time."""

    id: Id
    buffer: Whole | None = None
    """How many parts it can hold; unlimited by default."""
    pose: Pose | None = None
    """Where the lower left corner of its board lies."""
    turn_axis: Literal["x", "y"] = "y"
    """The frame turns the board about its middle line along this axis: `y` swaps left and right."""


class Agent(Model):
    """A worker, who stays at one station, or a robot, which serves them all."""

    id: Id
    kind: Literal["human", "robot"]
    station: Id | None = None
    pose: Pose | None = None
    """Where a robot's base stands."""

    @property
    def is_robot(self) -> bool:
        return self.kind == "robot"

    def look_up(self, table: Mapping[str, _Value]) -> _Value | None:
        """This agent's entry in a table keyed by id or kind. An id wins."""
        return table.get(self.id, table.get(self.kind))


class Setup(Model):
    """The time and cost of a tool change."""

    agent: Id
    """An agent's id or a kind; an id wins."""
    from_tool: Id = Field(alias="from")
    to_tool: Id = Field(alias="to")
    time: Whole = 0
    cost: Amount = 0


class Objective(Model):
    """The weight of each term. A term that is left out weighs 0."""

    makespan: Amount = 0
    robot_tasks: Amount = 0
    strenuous_tasks: Amount = 0
    switches: Amount = 0
    setup_cost: Amount = 0
    tardiness: Amount = 0


class Mode(NamedTuple):
    """One way to do a task: one agent, or a worker and then a robot."""

    agents: tuple[str, ...]
    duration: int


class Spot(NamedTuple):
    """Where an agent works, and with what."""

    board: str
    station: str
    tool: str | None


class Changeover(NamedTuple):
    """What going from one task to the next takes, rest aside."""

    time: int = 0
    cost: float = 0
    switches: bool = False


NO_CHANGEOVER = Changeover()


def _text_as_number(value: object) -> object:
    return int(value) if isinstance(value, str) and value.isdecimal() else value


Version = Annotated[Literal[1], BeforeValidator(_text_as_number)]


class Cell(Model):
    """All of a problem but its products and boards."""

    version: Version = 1
    time_unit_s: TimeUnit = 1
    """Seconds in one time unit."""
    stations: Annotated[tuple[Station, ...], Field(min_length=1, max_length=MAX_STATIONS)]
    agents: Annotated[tuple[Agent, ...], Field(min_length=1, max_length=MAX_AGENTS)]
    switch_time: Whole | dict[Id, dict[Id, Whole]] = 0
    """A robot's time from one board to another: one figure, or a table by station."""
    min_distance_mm: Amount = 0
    """Tasks closer than this never overlap."""
    setups: tuple[Setup, ...] = ()
    objective: Objective = Objective(makespan=1)

    @cached_property
    def station_by_id(self) -> Mapping[str, Station]:
        return {station.id: station for station in self.stations}

    @cached_property
    def agent_by_id(self) -> Mapping[str, Agent]:
        return {agent.id: agent for agent in self.agents}

    @cached_property
    def robots(self) -> tuple[Agent, ...]:
        return tuple(agent for agent in self.agents if agent.is_robot)

    @cached_property
    def worker_at(self) -> Mapping[str, Agent]:
        """The worker of each station that has one."""
        return {agent.station: agent for agent in self.agents if not agent.is_robot and agent.station}

    @cached_property
    def _setups_by_tools(self) -> Mapping[tuple[str | None, str | None], Mapping[str, Setup]]:
        table: dict[tuple[str | None, str | None], dict[str, Setup]] = {}
        for setup in self.setups:
            table.setdefault((setup.from_tool, setup.to_tool), {})[setup.agent] = setup
        return table

    def modes(self, task: Task, station: str) -> list[Mode]:
        """Every way to do the task on a board that lies at the station."""
        worker = self.worker_at.get(station)
        agents = (worker, *self.robots) if worker else self.robots
        modes = [Mode((agent.id,), time) for agent in agents if (time := agent.look_up(task.durations)) is not None]
        if worker and task.joint_duration is not None:
            modes += [Mode((worker.id, robot.id), task.joint_duration) for robot in self.robots]
        return modes

    def can_build(self, product: Product, station: str) -> bool:
        return all(self.modes(task, station) for task in product.tasks)

    def switch_between(self, first_station: str, second_station: str) -> int:
        if isinstance(self.switch_time, int):
            return self.switch_time
        return self.switch_time.get(first_station, {}).get(second_station, 0)

    def setup_between(self, agent: Agent, first_tool: str | None, second_tool: str | None) -> Setup | None:
        return agent.look_up(self._setups_by_tools.get((first_tool, second_tool), {}))

    def changeover(self, agent: Agent, first: Spot, second: Spot) -> Changeover:
        """The tool change and the robot's switch run side by side, so the longer one counts."""
        setup = self.setup_between(agent, first.tool, second.tool) if self.setups else None
        switches = first.board != second.board and agent.is_robot
        if not (setup or switches):
            return NO_CHANGEOVER
        travel = self.switch_between(first.station, second.station) if switches else 0
        return Changeover(max(travel, setup.time if setup else 0), setup.cost if setup else 0, switches)

    def require_buildable(self, product: Product, place: Place = ()) -> None:
        """Raise an `InputError` unless this cell's agents can build the product at some station."""
        for index, task in enumerate(product.tasks):
            for key in ("durations", "rest"):
                for name in getattr(task, key):
                    self._require_agent_or_kind(name, (*place, "tasks", index, key, name))
            if not any(self.modes(task, station.id) for station in self.stations):
                message = f"nobody in this cell can do {task.id!r}; give it a duration for one of the cell's agents"
                raise InputError(message, place=(*place, "tasks", index, "durations"))
        if not any(self.can_build(product, station.id) for station in self.stations):
            message = f"{product.id!r} needs workers of different stations; let one worker do all its human tasks"
            raise InputError(message, place=place)

    def _require_agent_or_kind(self, name: str, place: Place) -> None:
        if name not in self.agent_by_id and name not in KINDS:
            raise unknown("agent or kind", name, [*KINDS, *self.agent_by_id], place)

    @model_validator(mode="after")
    def _check_cell(self) -> "Cell":
        require_unique_ids("stations", (station.id for station in self.stations))
        require_unique_ids("agents", (agent.id for agent in self.agents))
        for index, agent in enumerate(self.agents):
            self._check_station_of(agent, ("agents", index, "station"))
        self._check_setups()
        if isinstance(self.switch_time, dict):
            self._check_switch_table(self.switch_time)
        return self

    def _check_station_of(self, agent: Agent, place: Place) -> None:
        if agent.is_robot:
            if agent.station is not None:
                raise InputError("a robot works at every station; remove this key", place=place)
        elif agent.station is None:
            raise InputError(f"the worker {agent.id!r} has no station; add `station`", place=place[:-1])
        elif agent.station not in self.station_by_id:
            raise unknown("station", agent.station, self.station_by_id, place)
        elif (other := self.worker_at[agent.station]) is not agent:
            raise InputError(f"{other.id!r} works there too; give each worker a station of their own", place=place)

    def _check_setups(self) -> None:
        for index, setup in enumerate(self.setups):
            self._require_agent_or_kind(setup.agent, ("setups", index, "agent"))
            if self._setups_by_tools[setup.from_tool, setup.to_tool][setup.agent] != setup:
                raise InputError("a later row sets the same tool change; keep one", place=("setups", index))

    def _check_switch_table(self, table: Mapping[str, Mapping[str, int]]) -> None:
        for origin, row in table.items():
            for name in (origin, *row):
                if name not in self.station_by_id:
                    raise unknown("station", name, self.station_by_id, ("switch_time", origin))
        for origin in self.station_by_id:
            for goal in self.station_by_id:
                if goal != origin and goal not in table.get(origin, {}):
                    raise InputError(f"no time from {origin!r} to {goal!r}; add it", place=("switch_time",))
