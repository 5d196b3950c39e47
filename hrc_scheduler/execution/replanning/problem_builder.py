"""Turns what the live cell knows into a problem and a snapshot, and schedules back into a plan's entries.

Every model here is a changed copy of the original, so a new field reaches the planners without a change to this code.
"""

from collections.abc import Callable, Iterable

from hrc_scheduler.execution.replanning.remaining_work import RemainingWork
from hrc_scheduler.execution.replanning.request import BoardProgress, PlanRequest
from hrc_scheduler.execution.replanning.ticks import TICKS, in_ticks
from hrc_scheduler.execution.replanning.usable_cell import planning_id, real_id, usable_cell
from hrc_scheduler.execution.state.plan import PlanEntry, entries_of
from hrc_scheduler.model.base import MAX_TIME
from hrc_scheduler.model.cell import Agent, Objective
from hrc_scheduler.model.problem import Board, Problem
from hrc_scheduler.model.product import Product
from hrc_scheduler.model.schedule import Run, Schedule
from hrc_scheduler.model.snapshot import AgentAvailability, Snapshot

# How much more a pressing board's end counts than the makespan.
RUSH_WEIGHT = 2.0
TIME_TERMS = ("makespan", "tardiness")


class LiveProblem:
    """Its agents have their `planning_id`, also in `previous` and `entries`."""

    def __init__(self, request: PlanRequest) -> None:
        self.request = request
        self.boards = {board.id: board for board in request.boards}
        cell = usable_cell(request.cell, request.stations)
        self.tick_s = cell.time_unit_s
        work = {board.id: RemainingWork(request, board, cell.agents[0].id) for board in request.boards}
        products = self._products(work)
        self.problem = Problem(
            **{name: getattr(cell, name) for name in cell.model_fields_set}
            | {
                "objective": self._objective(),
                "products": tuple({product.id: product for product in products.values()}.values()),
                "boards": tuple(self._board(board, products[board.id], work[board.id]) for board in request.boards),
            }
        )
        self.snapshot = Snapshot(
            runs=tuple(run for remaining in work.values() for run in remaining.runs.values()),
            stations={board.id: board.station for board in request.boards if board.station},
            releases={agent.id: self._availability(agent) for agent in cell.agents},
        )
        self.previous = _renamed((entry for entry in request.previous if entry.board in self.boards), planning_id)

    def entries(self, schedule: Schedule) -> tuple[PlanEntry, ...]:
        """The order of the tasks that have not started."""
        hours, now = self.request.working_time, self.request.now
        entries = entries_of(schedule, self.problem.product_of, self.tick_s, self.snapshot.started)
        return tuple(entry._replace(start=hours.resumes_at(hours.after(now, entry.start))) for entry in entries)

    def for_dispatch(self, entries: Iterable[PlanEntry]) -> tuple[PlanEntry, ...]:
        """With the agents' own ids. Running tasks head the order, since they may have to be tried again."""
        running = (entry for board in self.request.boards for entry in board.running)
        return (*running, *_renamed(entries, real_id))

    def hint(self) -> Schedule | None:
        """The plan in force as it stands, for the planner to start from."""
        request = self.request
        runs = tuple(
            Run.by(
                assignment.agents,
                entry.board,
                assignment.task,
                request.ticks_until(entry.start),
                request.ticks_until(request.working_time.after(entry.start, assignment.duration_s)),
            )
            for entry in self.previous
            for assignment in entry.assignments
        )
        stations = {entry.board: entry.station for entry in self.previous}
        return Schedule(makespan=max(run.end for run in runs), stations=stations, tasks=runs) if runs else None

    def _products(self, work: dict[str, RemainingWork]) -> dict[str, Product]:
        """By board. Boards with the same work left share one, so that the planners prepare it once."""
        products: dict[object, Product] = {}
        for board in self.request.boards:
            if board.work_key not in products:
                products[board.work_key] = work[board.id].product()
        return {board.id: products[board.work_key] for board in self.request.boards}

    def _objective(self) -> Objective:
        """Ticks make the time terms ten times larger, so the other terms follow."""
        weights = self.request.cell.objective
        scaled = {term: min(weight * TICKS, MAX_TIME) for term, weight in weights if term not in TIME_TERMS}
        if not weights.tardiness and any(board.pressing for board in self.request.boards):
            scaled["tardiness"] = min(RUSH_WEIGHT * (weights.makespan or 1), MAX_TIME)
        return weights.replace(**scaled)

    def _board(self, board: BoardProgress, product: Product, work: RemainingWork) -> Board:
        if board.pressing:
            due = 0
        elif board.due is not None and self.request.cell.objective.tardiness:
            due = max(0, self.request.ticks_until(board.due))
        else:
            due = None
        return Board(id=board.id, product=product.id, release=work.release(), due=due)

    def _availability(self, agent: Agent) -> AgentAvailability:
        request, name = self.request, real_id(agent.id)
        at, spot, since = request.releases.get(name, AgentAvailability())
        at, since = (request.ticks_until(units * request.cell.time_unit_s) for units in (at, since))
        if spot is not None and spot.station not in request.stations:
            ways_back = (request.cell.travel_between(agent, spot.station, goal) for goal in request.stations)
            at, spot = max(at, since + in_ticks(max(ways_back))), None
        if name in request.absent:
            # After all that the others can do, so that it gets only what nobody else can.
            tasks = (task for board in self.boards for task in self.problem.product_of(board).tasks)
            at = max(0, at) + sum(max(task.durations.values(), default=task.joint_duration or 0) for task in tasks)
        return AgentAvailability(max(0, at), spot, since)


def _renamed(entries: Iterable[PlanEntry], rename: Callable[[str], str]) -> tuple[PlanEntry, ...]:
    def renamed(entry: PlanEntry) -> PlanEntry:
        if all(rename(agent) == agent for agent in entry.agents):
            return entry
        assignments = (old._replace(agents=tuple(map(rename, old.agents))) for old in entry.assignments)
        return entry._replace(assignments=tuple(assignments))

    return tuple(map(renamed, entries))
