"""What is left of one board, as a product in ticks and the runs that the planners must take as facts."""

import math
from collections import defaultdict
from functools import cached_property

from hrc_scheduler.execution.dispatch.eligibility import open_modes
from hrc_scheduler.execution.replanning.request import BoardProgress, PlanRequest
from hrc_scheduler.execution.replanning.ticks import TICKS, in_ticks
from hrc_scheduler.execution.replanning.usable_cell import planning_id
from hrc_scheduler.model.product import AnyGroup, Link, Product, Task
from hrc_scheduler.model.schedule import Run
from hrc_scheduler.model.time_units import rescaled

_ANYONE = {"human": 1, "robot": 1}
_CACHED_PRODUCTS = 64
_in_ticks_by_revision: dict[str, Product] = {}


class RemainingWork:
    def __init__(self, request: PlanRequest, board: BoardProgress, anyone: str) -> None:
        """`anyone` is an agent of the live problem, to put on finished runs."""
        self._request, self._board = request, board
        self._source = _product_in_ticks(board.product)
        self._general_pace = {agent.id: request.pace.general(agent) for agent in request.cell.agents}
        self._held = {task: request.ticks_until(start) for task, start in request.held_tasks(board).items()}
        self.runs = {run.task: run for run in (*self._finished_runs(anyone), *self._running())} if board.begun else {}
        """The facts that still matter: running tasks, lags, the buffer, and that the board lies at its station."""

    def product(self) -> Product:
        """It takes the board's id."""
        source, done = self._source, self._board.done
        to_do = {task.id for task in source.tasks if task.id not in done and task.id not in self.runs}
        present = to_do | self.runs.keys()
        return source.replace(
            id=self._board.id,
            tasks=(
                *(self._open_task(task) for task in source.tasks if task.id in to_do),
                *map(self._started_task, self.runs),
            ),
            apart=tuple(pair for pair in source.apart if present.issuperset(pair)),
            together=tuple(pair for pair in source.together if to_do.issuperset(pair)),
        )

    def release(self) -> int:
        """A board that has not begun waits as a whole if one of its next tasks is held until after time off."""
        tasks, done = self._source.task_by_id, self._board.done
        are_next = (task for task in self._held if all(link.task in done for link in tasks[task].after))
        return 0 if self._board.begun else max(map(self._held.__getitem__, are_next), default=0)

    @cached_property
    def _ends(self) -> dict[str, float]:
        """In cell time, when tasks have ended or are expected to."""
        hours = self._request.working_time
        running = {
            assignment.task: hours.after(entry.start, assignment.duration_s)
            for entry in self._board.running
            for assignment in entry.assignments
        }
        return {task: span.end for task, span in self._board.done.items()} | running | dict(self._board.planned_ends)

    def _finished_runs(self, anyone: str) -> list[Run]:
        """Those whose lag or max_lag is still running, and the stand-ins."""
        board, binds_for = self._board, self._longest_waits()
        ends = {
            task: min(0, self._request.ticks_until(span.end)) for task, span in board.done.items() if task in binds_for
        }
        ends = {task: end for task, end in ends.items() if end + binds_for[task] > 0}
        ends |= {_stand_in(number): 0 for number in range(max(1, abs(board.parts)))}
        return [Run(board=board.id, task=task, agent=anyone, start=end - 1, end=end) for task, end in ends.items()]

    def _longest_waits(self) -> dict[str, float]:
        """For how long after its end each task still binds an open one."""
        waits: dict[str, float] = defaultdict(int)
        for task in self._source.tasks:
            if task.id in self._board.done:
                continue
            for link in task.after:
                waits[link.task] = max(waits[link.task], link.lag if link.max_lag is None else math.inf)
            for group in task.after_any:
                for name in group.tasks:
                    waits[name] = max(waits[name], group.lag)
        return waits

    def _running(self) -> list[Run]:
        return [
            Run(
                board=self._board.id,
                task=assignment.task,
                agent=planning_id(assignment.agents[0]),
                start=-1,
                end=max(1, self._request.ticks_until(self._ends[assignment.task])),
            )
            for entry in self._board.running
            for assignment in entry.assignments
        ]

    def _started_task(self, name: str) -> Task:
        """It waits for nothing any more, and the stand-ins hold its part of the buffer."""
        if (task := self._source.task_by_id.get(name)) is None:
            level = self._board.parts
            return Task(id=name, durations=_ANYONE, buffer=int(math.copysign(1, level)) if level else 0)
        unbound = {"after": (), "after_any": (), "rest": {}, "buffer": 0}
        return task.replace(durations=_ANYONE, joint_duration=None, skill=None, **unbound)

    def _open_task(self, task: Task) -> Task:
        request, board = self._request, self._board
        gone = {name for name in task.predecessors if name in board.done and name not in self.runs}
        modes = [mode for name in request.stations for mode in open_modes(request.cell, task, name, board.barred)]
        solo = {mode.agents[0]: mode.duration for mode in modes if len(mode.agents) == 1}
        joint = next((mode.duration for mode in modes if len(mode.agents) > 1), None)
        able = dict.fromkeys(name for mode in modes for name in mode.agents) if task.rest else {}
        rests = {name: request.cell.agent_by_id[name].look_up(task.rest) for name in able}
        links = [self._open_link(task, link) for link in task.after if link.task not in gone]
        if board.begun and task.id in self._held:
            links.append(Link(task=_stand_in(0), lag=self._held[task.id]))
        return task.replace(
            durations={planning_id(name): self._at_pace(task, name, ticks) for name, ticks in solo.items()},
            joint_duration=None if joint is None else max(1, joint),
            after=tuple(links),
            after_any=tuple(filter(None, (_open_group(group, gone) for group in task.after_any))),
            rest={planning_id(name): rest for name, rest in rests.items() if rest},
            buffer=0 if task.id in board.counted else task.buffer,
        )

    def _at_pace(self, task: Task, agent_id: str, nominal_ticks: int) -> int:
        """At least one tick, so that the order of starts is an order that can be followed."""
        agent = self._request.cell.agent_by_id[agent_id]
        factor = self._request.pace.factor(agent, self._board.pace_key, task.id, self._general_pace[agent_id])
        return max(1, in_ticks(nominal_ticks / TICKS * factor))

    def _open_link(self, task: Task, link: Link) -> Link:
        before = self.runs.get(link.task)
        if before is not None and self._request.cell.calendar:
            link = self._in_working_time(link, int(before.end))
        elif link.task in self._board.planned_ends:
            in_working_time = self._in_working_time(link, self._request.ticks_until(self._ends[link.task]))
            link = link.replace(lag=in_working_time.lag)
        if link.max_lag is None:
            return link
        has_passed = before is not None and before.end + link.max_lag < 0
        return link.replace(max_lag=None) if has_passed or (task.id, link.task) in self._board.waived else link

    def _in_working_time(self, link: Link, from_tick: int) -> Link:
        """Lags run on through the time off to come, which the plan leaves out."""
        request = self._request

        def shortened(lag: int) -> int:
            lag_end = self._ends[link.task] + lag * request.cell.time_unit_s / TICKS
            return max(0, min(lag, request.ticks_until(lag_end) - from_tick))

        return link.replace(lag=shortened(link.lag), max_lag=link.max_lag and shortened(link.max_lag))


def _product_in_ticks(product: Product) -> Product:
    """Without its drawing, which no planner reads, and without faces, whose order may go through finished tasks."""
    if product.revision not in _in_ticks_by_revision:
        if len(_in_ticks_by_revision) >= _CACHED_PRODUCTS:
            _in_ticks_by_revision.clear()
        tasks = tuple(task.replace(face=None) if task.face else task for task in product.tasks)
        bare = product.replace(tasks=tasks, parts=(), outline=(), holes=())
        _in_ticks_by_revision[product.revision] = rescaled(bare, in_ticks)
    return _in_ticks_by_revision[product.revision]


def _stand_in(number: int) -> str:
    """A made-up finished task. It holds the board's station, and one part of its buffer."""
    return f"\0{number}"


def _open_group(group: AnyGroup, gone: set[str]) -> AnyGroup | None:
    left = tuple(name for name in group.tasks if name not in gone)
    count = group.count - (len(group.tasks) - len(left))
    return group.replace(tasks=left, count=count) if count > 0 else None
