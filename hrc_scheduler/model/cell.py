"""The cell: stations, agents, and what it costs an agent to go from one task to the next."""

import math
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import permutations
from typing import Annotated, Literal, NamedTuple, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from hrc_scheduler.model.base import Amount, Coordinate, Id, Model, Time, TimeUnit, Whole, require_unique_ids
from hrc_scheduler.model.calendar import Calendar
from hrc_scheduler.model.errors import InputError, Place, unknown
from hrc_scheduler.model.person import MAX_PEOPLE, Person, Skills, require_distinct
from hrc_scheduler.model.product import Product, Task

KINDS = ("human", "robot")
MAX_STATIONS = 200
MAX_AGENTS = 500

_Value = TypeVar("_Value")

TravelTime = Time | dict[Id, dict[Id, Time]]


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


class Spot(NamedTuple):
    """Where an agent works, and with what."""

    board: str
    station: str
    tool: str | None


class Agent(Model):
    """A worker, who has one or more stations of their own, or a robot, which serves all that it can reach."""

    id: Id
    kind: Literal["human", "robot"]
    station: Id | None = None
    """A worker's only station."""
    stations: tuple[Id, ...] | None = None
    """A worker's stations, in place of `station`; or those that a robot can reach, which by default are all."""
    pose: Pose | None = None
    """Where a robot's base stands."""
    arm: str | None = None
    """A robot's arm: the name of one that ships with the package, or the path of an arm file. By default `ur5e`."""
    tools: str | None = None
    """The path of a robot's tool file. By default the example that ships with the package."""
    skills: Skills = ()
    """What a worker is trained for. In the live cell, those of the person who has signed in count instead."""

    @property
    def is_robot(self) -> bool:
        return self.kind == "robot"

    def place_of(self, spot: Spot) -> str:
        """It travels when this changes: a robot switches from board to board, a worker walks between stations."""
        return spot.board if self.kind == "robot" else spot.station

    def look_up(self, table: Mapping[str, _Value]) -> _Value | None:
        """This agent's entry in a table keyed by id or kind. An id wins."""
        return table.get(self.id, table.get(self.kind))

    def is_trained_for(self, task: Task) -> bool:
        return task.skill is None or self.is_robot or task.skill in self.skills

    def time_for(self, task: Task) -> int | None:
        """How long it takes for the task alone; None if it cannot do it."""
        return self.look_up(task.durations) if self.is_trained_for(task) else None


class Setup(Model):
    """The time and cost of a tool change."""

    agent: Id
    """An agent's id or a kind; an id wins."""
    from_tool: Id = Field(alias="from")
    to_tool: Id = Field(alias="to")
    time: Time = 0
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


class Changeover(NamedTuple):
    """What going from one task to the next takes, rest aside."""

    time: int = 0
    cost: float = 0
    switches: bool = False
    travel: int = 0
    """The switch or walk, which `time` covers."""


NO_CHANGEOVER = Changeover()


def _travel_time(times: TravelTime, origin: str, goal: str) -> int:
    return times if isinstance(times, int) else times.get(origin, {}).get(goal, 0)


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
    people: Annotated[tuple[Person, ...], Field(max_length=MAX_PEOPLE)] = ()
    """Who may sign in at the workers' stations. Without any, each worker is always there."""
    switch_time: TravelTime = 0
    """A robot's time from one board to another: one figure, or a table by station."""
    walk_time: TravelTime = 0
    """A worker's time from one of their stations to another: one figure, or a table by station."""
    min_distance_mm: Amount = 0
    """Tasks closer than this never overlap."""
    setups: tuple[Setup, ...] = ()
    objective: Objective = Objective(makespan=1)
    calendar: Calendar | None = None
    """When the live cell works; always by default."""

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
    def workers(self) -> tuple[Agent, ...]:
        return tuple(agent for agent in self.agents if not agent.is_robot)

    @cached_property
    def worker_at(self) -> Mapping[str, Agent]:
        """The worker of each station that has one. Several stations may have the same."""
        return {station: worker for worker in self.workers for station in self.stations_of(worker)}

    @cached_property
    def robots_at(self) -> Mapping[str, tuple[Agent, ...]]:
        """The robots that reach each station."""
        return {
            station: tuple(robot for robot in self.robots if robot.stations is None or station in robot.stations)
            for station in self.station_by_id
        }

    @cached_property
    def _setups_by_tools(self) -> Mapping[tuple[str | None, str | None], Mapping[str, Setup]]:
        table: dict[tuple[str | None, str | None], dict[str, Setup]] = {}
        for setup in self.setups:
            table.setdefault((setup.from_tool, setup.to_tool), {})[setup.agent] = setup
        return table

    @cached_property
    def _charges(self) -> list[Fraction]:
        """Every amount that the objective can grow by, as the decimal that was written."""
        weights = {term: Fraction(str(weight)) for term, weight in self.objective}
        setup_weight = weights.pop("setup_cost")
        setup_charges = [setup_weight * Fraction(str(cost)) for cost in {setup.cost for setup in self.setups}]
        return [charge for charge in (*weights.values(), *setup_charges) if charge] or [Fraction(1)]

    @cached_property
    def objective_unit(self) -> float:
        """The smallest charge. Only the ratios of the weights matter, so every tolerance is a share of this."""
        return float(min(self._charges))

    @cached_property
    def objective_step(self) -> Fraction:
        """The objective of every plan is a multiple of this."""
        denominator = math.lcm(*(charge.denominator for charge in self._charges))
        return Fraction(math.gcd(*(int(charge * denominator) for charge in self._charges)), denominator)

    def objective_tolerance(self, value: float) -> float:
        """How far rounding may have moved an objective of about this value."""
        return max(1e-6 * self.objective_unit, 1e-15 * value)

    def stations_of(self, agent: Agent) -> tuple[str, ...]:
        """Where the agent can work, whichever key says so."""
        if agent.stations is not None:
            return agent.stations
        return tuple(self.station_by_id) if agent.station is None else (agent.station,)

    def modes(self, task: Task, station: str) -> list[Mode]:
        """Every way to do the task on a board that lies at the station."""
        worker, robots = self.worker_at.get(station), self.robots_at.get(station, ())
        agents = (worker, *robots) if worker else robots
        modes = [Mode((agent.id,), time) for agent in agents if (time := agent.time_for(task)) is not None]
        if worker and task.joint_duration is not None and worker.is_trained_for(task):
            modes += [Mode((worker.id, robot.id), task.joint_duration) for robot in robots]
        return modes

    def with_skills(self, skills_by_worker: Mapping[str, Collection[str]]) -> "Cell":
        """The bare cell, without its people, in which the workers have these skills and no others."""
        agents = tuple(agent.replace(skills=sorted(skills_by_worker.get(agent.id, ()))) for agent in self.agents)
        given = {name: getattr(self, name) for name in self.model_fields_set if name in Cell.model_fields}
        return Cell(**given | {"agents": agents, "people": ()})

    def trained_for(self, skills: Collection[str]) -> "Cell":
        """The cell as it would be if every worker had these skills."""
        return self.with_skills({worker.id: skills for worker in self.workers}) if skills else self

    def can_build(self, product: Product, station: str) -> bool:
        unlike_tasks = {task.timing: task for task in product.tasks}
        return all(self.modes(task, station) for task in unlike_tasks.values())

    def switch_between(self, first_station: str, second_station: str) -> int:
        return _travel_time(self.switch_time, first_station, second_station)

    def walk_between(self, first_station: str, second_station: str) -> int:
        return 0 if first_station == second_station else _travel_time(self.walk_time, first_station, second_station)

    def travel_time_of(self, agent: Agent) -> TravelTime:
        return self.switch_time if agent.is_robot else self.walk_time

    def travel_between(self, agent: Agent, first_station: str, second_station: str) -> int:
        """The time from one board to another: a robot's switch, or a worker's walk."""
        between = self.switch_between if agent.is_robot else self.walk_between
        return between(first_station, second_station)

    def setup_between(self, agent: Agent, first_tool: str | None, second_tool: str | None) -> Setup | None:
        return agent.look_up(self._setups_by_tools.get((first_tool, second_tool), {}))

    def changeover(self, agent: Agent, first: Spot, second: Spot) -> Changeover:
        """The tool change and the switch or walk run side by side, so the longer one counts."""
        setup = self.setup_between(agent, first.tool, second.tool) if self.setups else None
        travels = agent.place_of(first) != agent.place_of(second)
        if not (setup or travels):
            return NO_CHANGEOVER
        travel = self.travel_between(agent, first.station, second.station) if travels else 0
        switches = travels and agent.is_robot
        return Changeover(max(travel, setup.time if setup else 0), setup.cost if setup else 0, switches, travel)

    def require_buildable(self, product: Product, place: Place = ()) -> None:
        """Raise an `InputError` unless this cell's agents can build the product at some station."""
        for index, task in enumerate(product.tasks):
            for key in ("durations", "rest"):
                for name in getattr(task, key):
                    self._require_agent_or_kind(name, (*place, "tasks", index, key, name))
            if not any(self.modes(task, station.id) for station in self.stations):
                raise self._nobody_can_do(task, (*place, "tasks", index))
        if not any(self.can_build(product, station.id) for station in self.stations):
            message = (
                f"{product.id!r} needs workers of different stations, or robots that do not reach them; "
                "let the agents of one station do all its tasks"
            )
            raise InputError(message, place=place)

    def _nobody_can_do(self, task: Task, place: Place) -> InputError:
        if task.skill and any(self.modes(task.replace(skill=None), station.id) for station in self.stations):
            message = (
                f"{task.id!r} needs the skill {task.skill!r}, which no worker who could do it has; "
                "add it to a worker's `skills` under `agents`"
            )
            return InputError(message, place=(*place, "skill"))
        message = f"nobody in this cell can do {task.id!r}; give it a duration for one of the cell's agents"
        return InputError(message, place=(*place, "durations"))

    def _require_agent_or_kind(self, name: str, place: Place) -> None:
        if name not in self.agent_by_id and name not in KINDS:
            raise unknown("agent or kind", name, [*KINDS, *self.agent_by_id], place)

    @model_validator(mode="after")
    def _check_cell(self) -> "Cell":
        require_unique_ids("stations", (station.id for station in self.stations))
        require_unique_ids("agents", (agent.id for agent in self.agents))
        for index, agent in enumerate(self.agents):
            _check_station_keys(agent, ("agents", index))
        for index, agent in enumerate(self.agents):
            self._check_stations_of(agent, ("agents", index))
        self._check_people()
        self._check_setups()
        self._check_travel_table("switch_time", self.robots)
        self._check_travel_table("walk_time", self.workers)
        return self

    def _check_stations_of(self, agent: Agent, place: Place) -> None:
        for number, name in enumerate(self.stations_of(agent)):
            where = (*place, "station") if agent.stations is None else (*place, "stations", number)
            if name not in self.station_by_id:
                raise unknown("station", name, self.station_by_id, where)
            if not agent.is_robot and (other := self.worker_at[name]) is not agent:
                raise InputError(f"{other.id!r} works there too; give each worker stations of their own", place=where)

    def _check_people(self) -> None:
        require_distinct(self.people)
        for index, person in enumerate(self.people):
            if (namesake := self.agent_by_id.get(person.id)) and namesake.is_robot:
                raise InputError("a robot has this id too; choose another", place=("people", index, "id"))
        for index, agent in enumerate(self.agents):
            if agent.is_robot and agent.skills:
                message = "a robot can do every task that has a duration for it; remove this key"
                raise InputError(message, place=("agents", index, "skills"))

    def _check_setups(self) -> None:
        for index, setup in enumerate(self.setups):
            self._require_agent_or_kind(setup.agent, ("setups", index, "agent"))
            if self._setups_by_tools[setup.from_tool, setup.to_tool][setup.agent] != setup:
                raise InputError("a later row sets the same tool change; keep one", place=("setups", index))

    def _check_travel_table(self, key: str, travellers: Iterable[Agent]) -> None:
        """A table must name every way that one of the travellers could go."""
        table: TravelTime = getattr(self, key)
        if isinstance(table, int):
            return
        for origin, row in table.items():
            for name in (origin, *row):
                if name not in self.station_by_id:
                    raise unknown("station", name, self.station_by_id, (key, origin))
        for stations in dict.fromkeys(map(self.stations_of, travellers)):
            for origin, goal in permutations(stations, 2):
                if goal not in table.get(origin, {}):
                    raise InputError(f"no time from {origin!r} to {goal!r}; add it", place=(key,))


def _check_station_keys(agent: Agent, place: Place) -> None:
    if agent.station is not None and agent.is_robot:
        message = "a robot works at every station that it reaches; remove this key, or list those under `stations`"
        raise InputError(message, place=(*place, "station"))
    if agent.station is not None and agent.stations is not None:
        raise InputError("`station` is given too; keep one of the two keys", place=(*place, "stations"))
    if agent.stations is None:
        if agent.station is None and not agent.is_robot:
            raise InputError(f"the worker {agent.id!r} has no station; add `station` or `stations`", place=place)
    elif not agent.stations:
        raise InputError(f"{agent.id!r} could work nowhere; list a station", place=(*place, "stations"))
    elif len(set(agent.stations)) < len(agent.stations):
        raise InputError("a station is listed twice; list each once", place=(*place, "stations"))
