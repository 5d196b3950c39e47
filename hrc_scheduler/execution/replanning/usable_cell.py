"""The part of the cell that can be used now, in ticks."""

from collections.abc import Collection

from hrc_scheduler.execution.replanning.ticks import TICKS, in_ticks
from hrc_scheduler.model.cell import KINDS, Agent, Cell, Setup, TravelTime
from hrc_scheduler.model.time_units import rescaled

_ALIAS_MARK = "\0"


def planning_id(agent: str) -> str:
    """The live problem gives times by agent id. An id such as `robot` would stand for the whole kind there."""
    return _ALIAS_MARK + agent if agent in KINDS else agent


def real_id(agent: str) -> str:
    return agent.removeprefix(_ALIAS_MARK)


def usable_cell(cell: Cell, stations: Collection[str]) -> Cell:
    """These stations, and the agents who can work at any of them."""
    agents = [agent for agent in cell.agents if any(name in stations for name in cell.stations_of(agent))]
    usable = cell.replace(
        time_unit_s=cell.time_unit_s / TICKS,
        stations=tuple(station for station in cell.stations if station.id in stations),
        agents=tuple(_confined(agent, stations) for agent in agents),
        switch_time=_between(cell.switch_time, stations),
        walk_time=_between(cell.walk_time, stations),
        setups=_setups_of(cell, agents),
    )
    return rescaled(usable, in_ticks)


def _confined(agent: Agent, stations: Collection[str]) -> Agent:
    reach = agent.stations and tuple(name for name in agent.stations if name in stations)
    return agent.replace(id=planning_id(agent.id), stations=reach)


def _between(times: TravelTime, stations: Collection[str]) -> TravelTime:
    if isinstance(times, int):
        return times
    return {
        origin: {goal: time for goal, time in row.items() if goal in stations}
        for origin, row in times.items()
        if origin in stations
    }


def _setups_of(cell: Cell, agents: list[Agent]) -> tuple[Setup, ...]:
    ids = {agent.id for agent in agents}
    by_kind = (setup for setup in cell.setups if setup.agent in KINDS)
    by_id = (setup.replace(agent=planning_id(setup.agent)) for setup in cell.setups if setup.agent in ids)
    return (*by_kind, *by_id)
