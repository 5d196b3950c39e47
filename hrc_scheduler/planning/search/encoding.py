"""Turn a backlog into the kernel's arrays."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from hrc_scheduler.model.cell import Agent, Mode
from hrc_scheduler.planning.backlog import ORIGIN, Arc, Backlog, Job, OpenBoard, Plan, mode_cost
from hrc_scheduler.planning.budget import Clock, OverBudgetError
from hrc_scheduler.planning.kernel import layout
from hrc_scheduler.planning.kernel.layout import NEVER, NONE, Array

LOYALTY_DECAY = 0.8
FAR_LOYALTY = 0.02


class Encoding:
    """The tables that all searches of a backlog start from. Boards have no stations yet."""

    def __init__(self, backlog: Backlog, prices: Mapping[str, float], clock: Clock) -> None:
        self.backlog, self.problem, self.prices = backlog, backlog.problem, prices
        self.agent_number = _numbered(self.problem.agent_by_id)
        self.station_number = _numbered(self.problem.station_by_id)
        self.board_number = _numbered(backlog.boards)
        self.tool_number = _numbered(
            [None, *(tool for row in self.problem.setups for tool in (row.from_tool, row.to_tool))]
        )
        self.first_gate = len(backlog.jobs)
        self.first_release = self.first_gate + len(backlog.boards)
        self.origin = self.first_release + len(self.agent_number)
        self._require_room()
        self.jobs = self._blank_jobs()
        self.ends = np.zeros(len(self.jobs), np.int64)
        """The ends of the stand-ins for the past."""
        self.mode_ranges = np.zeros((len(backlog.jobs), len(self.station_number), 2), np.int32)
        self.mode_of: list[Mode] = [Mode((), 0)]
        self.entries: list[list[int]] = []
        """For each board, the arcs by which it waits for the gate of the board before it."""
        self.entry_holds: list[tuple[int, int]] = []
        """For each board, the range of the same arcs as that gate sees them."""
        self._modes: list[dict[str, float]] = [{"agent": NONE, "partner": NONE}]
        self._arcs: list[tuple[int, int, int, int]] = []
        self._groups: list[dict[str, float]] = []
        for board in backlog.boards.values():
            clock.require_time()
            self._add_board(board)
        for agent in self.problem.agents:
            self._add_release(agent)
        self.modes, self.groups = _table(layout.MODE, self._modes), _table(layout.GROUP, self._groups)
        self.arcs = np.array(self._arcs, layout.ARC)

    def _require_room(self) -> None:
        backlog, agents = self.backlog, len(self.agent_number)
        links = sum(2 + len(job.after) + len(job.apart) + len(job.followers) for job in backlog.jobs)
        modes = len(backlog.jobs) * len(self.station_number) * (2 * len(self.problem.robots) + 1)
        if (
            max(self.origin + 1, sum(len(job.after_any) for job in backlog.jobs)) >= layout.MAX_JOBS
            or max(agents, len(self.station_number)) > layout.MAX_AGENTS
            or agents * len(self.tool_number) ** 2 > layout.MAX_SETUPS
            or 2 * links > layout.MAX_ARCS
            or modes + agents >= layout.MAX_MODES
        ):
            raise OverBudgetError

    def _blank_jobs(self) -> Array:
        jobs = np.zeros(self.origin + 1, layout.JOB)
        jobs["leader"], jobs["latest"] = np.arange(len(jobs)), NEVER
        jobs["mover_before"] = self.origin
        for name in ("board", "next_in_group", "usual_before"):
            jobs[name] = NONE
        return jobs

    def _add_arcs(self, arcs: Iterable[Arc]) -> tuple[int, int]:
        first = len(self._arcs)
        self._arcs += ((arc.lag, arc.max_lag, self.origin if arc.job == ORIGIN else arc.job, 0) for arc in arcs)
        return first, len(self._arcs)

    def _add_board(self, board: OpenBoard) -> None:
        gate, sources = (
            self.first_gate + self.board_number[board.id],
            [job.index for job in board.jobs if not job.after],
        )
        followers: dict[int, list[Arc]] = {job.index: [] for job in board.jobs}
        for job in board.jobs:
            for arc in job.after:
                followers[arc.job].append(Arc(job.index, arc.lag))
        sinks = [Arc(job, 0) for job, arcs in followers.items() if not arcs]
        for sink in sinks:
            followers[sink.job].append(Arc(gate, 0))
        apart = _unordered_apart(board)
        members = [self._add_waits(job, apart[job.index]) for job in board.jobs]
        self._add_holds(board, followers, apart, [pair for pairs in members for pair in pairs])
        self.entries.append([self.jobs[source]["first_wait"] for source in sources])
        self.entry_holds.append(self._add_arcs(Arc(source, 0) for source in sources))
        first, stop = self._add_arcs(sinks)
        self._set(
            gate,
            board=self.board_number[board.id],
            earliest=board.busy_until,
            first_wait=first,
            stop_after=stop,
            stop_wait=stop,
        )
        for job in board.jobs:
            self._add_job(job, board)

    def _add_waits(self, job: Job, apart: list[Arc]) -> list[tuple[int, Arc]]:
        """Returns the number of each `after_any` arc, with the same arc as its member sees it."""
        first, stop_after = self._add_arcs(job.after or [Arc(ORIGIN, 0)])
        _, stop = self._add_arcs(apart)
        first_group, members = len(self._groups), []
        for arcs, needed in job.after_any:
            first_arc, stop_arc = self._add_arcs(arcs)
            self._groups.append({"first": first_arc, "stop": stop_arc, "needed": needed})
            members += [(number, Arc(job.index, arc.lag)) for number, arc in enumerate(arcs, first_arc)]
        self._set(job.index, first_wait=first, stop_after=stop_after, stop_wait=stop)
        self._set(job.index, first_group=first_group, stop_group=len(self._groups))
        return members

    def _add_holds(
        self,
        board: OpenBoard,
        followers: Mapping[int, list[Arc]],
        apart: Mapping[int, list[Arc]],
        members: list[tuple[int, Arc]],
    ) -> None:
        by_member: dict[int, list[tuple[int, Arc]]] = {}
        for number, arc in members:
            by_member.setdefault(self._arcs[number][2], []).append((number, arc))
        for job in board.jobs:
            first, _ = self._add_arcs([*followers[job.index], *apart[job.index]])
            for number, arc in by_member.get(job.index, []):
                self._arcs[number] = (*self._arcs[number][:3], self._add_arcs([arc])[0])
            self._set(job.index, first_hold=first, stop_hold=len(self._arcs))

    def _add_job(self, job: Job, board: OpenBoard) -> None:
        changes = [self.backlog.jobs[member].task.buffer for member in job.group]
        self._set(
            job.index,
            board=self.board_number[board.id],
            tool=self.tool_number.get(job.task.tool, 0),
            leader=job.group[0],
            next_in_group=min((member for member in job.group if member > job.index), default=NONE),
            parts=sum(changes),
            moves_parts=any(changes),
            earliest=job.earliest,
            latest=job.latest,
        )
        for station in board.stations:
            first = len(self._modes)
            for mode in self.backlog.modes(job, station):
                self._add_mode(job, mode)
            self.mode_ranges[job.index, self.station_number[station]] = first, len(self._modes)

    def _add_mode(self, job: Job, mode: Mode) -> None:
        row = {"partner": NONE, "duration": mode.duration, "cost": mode_cost(self.problem, job.task, mode), "load": 0}
        for name, (role, pause) in zip(mode.agents, (("agent", "rest"), ("partner", "partner_rest")), strict=False):
            row[role], row[pause] = self.agent_number[name], self.problem.agent_by_id[name].look_up(job.task.rest) or 0
            row["load"] += self.prices[name] * (mode.duration + row[pause])
        self._modes.append(row)
        self.mode_of.append(mode)

    def _add_release(self, agent: Agent) -> None:
        number, (at, spot, since) = self.agent_number[agent.id], self.backlog.snapshot.release_of(agent.id)
        job = self.first_release + number
        self.ends[job] = since
        self._set(job, mode=len(self._modes))
        self._modes.append({"agent": number, "partner": NONE, "rest": at - since})
        if spot is not None:
            board = self.board_number.get(spot.board, len(self.board_number))
            station = self.station_number.get(spot.station, len(self.station_number))
            self._set(job, board=board, station=station, tool=self.tool_number.get(spot.tool, 0))

    def _set(self, job: int, **fields: float) -> None:
        record = self.jobs[job]
        for name, value in fields.items():
            record[name] = value

    def agents(self) -> Array:
        rows = [
            {
                "is_robot": agent.is_robot,
                "release": self.first_release + number,
                "price": self.prices[agent.id],
                "first_setup": number * len(self.tool_number) ** 2,
            }
            for number, agent in enumerate(self.problem.agents)
        ]
        return _table(layout.AGENT, rows)

    def boards(self) -> Array:
        rows: list[dict[str, float]] = [
            {"gate": gate, "first_level": board.level, "due": self.due(board)}
            for gate, board in enumerate(self.backlog.boards.values(), self.first_gate)
        ]
        return _table(layout.BOARD, rows)

    def due(self, board: OpenBoard) -> int:
        return NEVER if board.board.due is None or not self.problem.objective.tardiness else board.board.due

    def keep_close_to(self, plan: Plan, loyalty: float) -> None:
        """Charge for each job that gets another predecessor on its agent, and most for each agent's next few."""
        sequences = {name: [self.first_release + number] for name, number in self.agent_number.items()}
        for job, mode, _ in plan.placements:
            for name in reversed(mode.agents):
                sequence = sequences[name]
                self._set(
                    job, usual_before=sequence[-1], loyalty=loyalty * max(FAR_LOYALTY, LOYALTY_DECAY ** len(sequence))
                )
                sequence.append(job)

    def setups(self) -> Array:
        tools, problem = self.tool_number, self.problem
        table = np.zeros((len(problem.agents), len(tools), len(tools)), layout.SETUP)
        for number, agent in enumerate(problem.agents):
            for row in problem.setups:
                if setup := problem.setup_between(agent, row.from_tool, row.to_tool):
                    cost = problem.objective.setup_cost * setup.cost
                    table[number, tools[row.from_tool], tools[row.to_tool]] = setup.time, cost
        return table.ravel()

    def switch_times(self) -> Array:
        """The last row is for a robot that comes from a station which the problem no longer has."""
        names = list(self.station_number)
        return np.array(
            [[self.problem.switch_between(here, there) for there in names] for here in [*names, ""]], np.int64
        )


def _numbered(names: Iterable[Any]) -> dict[Any, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def _table(kind: np.dtype[Any], rows: list[dict[str, float]]) -> Array:
    return np.array([tuple(row.get(name, 0) for name in kind.names or ()) for row in rows], kind)


def _unordered_apart(board: OpenBoard) -> dict[int, list[Arc]]:
    """The `apart` pairs, less those that `after` keeps apart anyway."""
    first, ancestors = board.jobs[0].index, dict[int, int]()
    for job in board.jobs:
        ancestors[job.index] = 0
        for arc in job.after:
            ancestors[job.index] |= ancestors[arc.job] | 1 << (arc.job - first)
    return {
        job.index: [
            Arc(other, 0)
            for other in job.apart
            if not ancestors[max(job.index, other)] >> (min(job.index, other) - first) & 1
        ]
        for job in board.jobs
    }
