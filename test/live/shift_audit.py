"""Judges a virtual shift by what its agents really did, failed tries and rework included.

The shop floor itself judges boards, faces, parts and distances. This adds the rules of time, and what is sent out.
Every finding is an AssertionError that begins with the name of its rule.
"""

import random
from collections import defaultdict
from itertools import pairwise

from random_cells import random_cell
from shift_hours import Hours
from shift_idling import IdleWatch

from hrc_scheduler.execution import events
from hrc_scheduler.execution.commands import Instruction, SendGoal
from hrc_scheduler.execution.events import Answer, Verb
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.model.cell import Spot
from hrc_scheduler.model.errors import NoScheduleError
from hrc_scheduler.model.geometry import tool_target
from hrc_scheduler.simulation.faults import OF_CREW, parse_faults
from hrc_scheduler.simulation.shift import Scenario, Shift

EPSILON = 1e-6
# These strike by time, so at the full rate most of a shift would go by in waiting for them to end.
DELAYING_FAULTS = ("break", "station", "heartbeat", "hold", "rush")
SHARE_WITH_CREW_CHANGES = 0.4


def random_shift(seed, faults=None, method="heuristic"):
    """By default with every fault, at a rate that the seed picks."""
    rng, problem = random.Random(seed), random_cell(seed)
    rate = rng.choice([0.01, 0.03, 0.06])
    every_fault = [f"all={rate}", *(f"{name}={rate / 4}" for name in DELAYING_FAULTS)]
    if random.Random(f"crew changes {seed}").random() >= SHARE_WITH_CREW_CHANGES:
        every_fault += [f"{fault.value}=0" for fault in OF_CREW]
    scenario = Scenario(
        Method(method, "given", seconds=0.02, threads=1, seed=seed, repeatable=True),
        noise=rng.choice([0, 0.25, 0.6]),
        seed=seed,
        faults=parse_faults([faults] if faults else every_fault),
        settings=DispatchSettings(idle_cpu_share=rng.choice([0, 0, 0, 0.005])),
        latency_s=rng.choice([0, 0.01, 0.1]) * problem.time_unit_s,
    )
    return AuditedShift(problem, scenario)


class AuditedShift(Shift):
    def __init__(self, problem, scenario, journal=None):
        self._shown = {}
        self._kinds_shown = defaultdict(dict)
        """By board and id, the kind of each instruction."""
        self._let_go = {""}
        """The instructions that their workers have answered."""
        self._failed, self._taken_back = set(), set()
        self._goals, self._late = {}, set()
        self._late_starts = {}
        """When each goal that was accepted late first sent feedback, on its way to the board."""
        self.hours = Hours(problem)
        self._shown_by = {}
        """For each worker, the dispatcher that sent their last screen. After a restart it is another."""
        self._idle = IdleWatch(self)
        super().__init__(problem, scenario, journal)
        hear = self.coordinator.hear
        self.coordinator.hear = lambda event: self._overhear(event, hear)

    def run_and_audit(self):
        try:
            self.run()
        except NoScheduleError as error:
            if self.coordinator.observed.fault:
                raise
            raise AssertionError(str(error).partition("hrc_scheduler: ")[2] or f"idle: {error}") from None
        self.audit()

    def audit(self):
        """Of what has happened so far."""
        assert not self.floor.violations, str(self.floor.violations[0])
        ended = [attempt for attempt in self.floor.attempts.values() if attempt.end is not None]
        self._audit_agents(ended)
        for board in self.floor.boards.values():
            tries = [attempt for attempt in ended if attempt.board == board.name and attempt.kind is Kind.TASK]
            self._audit_order(board, tries)
            if not (board.is_disturbed or board.was_returned):
                self._audit_buffer(board, tries)
            if self.finished and board.name not in self.plant.scrapped:
                self._audit_together(board, tries)

    def _beat(self):
        super()._beat()
        self._late.update(*(cobot.unanswered for cobot in self.cobots.values()))
        self._idle.beat()

    def _overhear(self, event, hear):
        match event:
            case events.WorkerReported(answer=Answer.STARTED):
                pass
            case events.WorkerReported() | events.WorkerPicked() | events.PartReported():
                self._let_go.add(event.dispatch)
            case events.GoalProgressed() if event.dispatch in self._late:
                self._late_starts.setdefault(event.dispatch, self.virtual_clock.now)
            case events.WorkerUndid():
                self._let_go.add(self._shown[event.worker])
            case events.TaskWithdrawn():
                self._let_go.add(event.dispatch)
            case events.SignedIn() | events.SignedOut():
                places = (name for name, person in self.crew.present.items() if person.id == event.person)
                self._let_go.update(self._shown.get(worker, "") for worker in (event.worker, *places))
            case events.BoardCommanded(verb=Verb.MOVE):
                has_work_done = bool(self.floor.boards[event.board].sound)
                shown = self._kinds_shown[event.board].items()
                self._let_go.update(name for name, kind in shown if kind is not Kind.TASK or not has_work_done)
        if isinstance(event, events.WorkerReported) and event.answer is Answer.FAILED:
            self._failed.add(event.dispatch)
        taken = hear(event)
        match event:
            case events.WorkerUndid() if taken:
                self._taken_back.add(event.dispatch)
            case events.Paused() if taken:
                self._idle.is_paused = event.paused
            case events.BoardCommanded(verb=Verb.HOLD) if taken:
                self._idle.held.add(event.board)
            case events.BoardCommanded(verb=Verb.RELEASE) if taken:
                self._idle.held.discard(event.board)
            case events.BoardCommanded(verb=Verb.MOVE) if taken:
                self._idle.moved_to[event.board] = event.station
        return taken

    def _send(self, command):
        if isinstance(command, Instruction):
            self._audit_screen(command)
        elif isinstance(command, SendGoal):
            self._audit_goal(command)
        super()._send(command)

    def _audit_screen(self, screen):
        before, self._shown[screen.worker] = self._shown.get(screen.worker, ""), screen.dispatch
        is_kept = before == screen.dispatch or before in self._let_go or self.integrator.is_restoring
        assert is_kept, f"screen: {before} was taken from {screen.worker}"
        assert screen.dispatch or screen.reason, f"idle: {screen.worker} has no task, and is not told why"
        dispatcher = self.coordinator.controller.dispatcher
        may_be_repeat, self._shown_by[screen.worker] = self._shown_by.get(screen.worker) is not dispatcher, dispatcher
        if screen.left_open_by:
            self._let_go.add(screen.dispatch)  # The operator may answer first.
        elif screen.dispatch and screen.dispatch != before:
            self._idle.work_went_out()
            self._kinds_shown[screen.board][screen.dispatch] = screen.kind
            # A worker's half follows a goal that has gone out already.
            if not (may_be_repeat or screen.partner):
                self._audit_hours(f"{screen.task} on {screen.board}")
        if screen.dispatch:
            revision = self.floor.boards[screen.board].assembly.product.revision
            assert screen.revision == revision, f"revision: {screen.board} is drawn as another"

    def _audit_hours(self, what):
        time_of_day = self.coordinator.host_clock.reading + EPSILON
        assert self.hours.works_at(time_of_day), f"hours: {what} goes out at {self.hours.clock_at(time_of_day)}"

    def _audit_goal(self, goal):
        self._audit_hours(f"{goal.task} on {goal.board}")
        self._idle.work_went_out()
        assert goal.dispatch not in self._goals, f"once: the goal {goal.dispatch} was sent before"
        self._goals[goal.dispatch] = goal
        product = self.floor.boards[goal.board].assembly.product
        target = tool_target(self.problem, goal.station, product, product.task_by_id[goal.task])
        is_narrowed = len(goal.parts) < len(product.task_by_id[goal.task].parts)
        assert goal.target == target or is_narrowed, f"revision: {goal.task} of {goal.board} is built as another"

    def _audit_agents(self, ended):
        for agent in self.problem.agents:
            theirs = [attempt for attempt in ended if attempt.agent == agent.id]
            for attempt in theirs:
                assert attempt.station in self.problem.stations_of(agent), f"station: {attempt} is out of reach"
            for first, second in pairwise(theirs):
                ready = first.end + self._changeover_s(agent, first, second)
                assert second.start >= ready - EPSILON, (
                    f"agent: {second} at {second.start} comes too soon after {first}"
                )

    def _changeover_s(self, agent, first, second):
        """An instruction that was withdrawn, or that only moves a board, needs no tool and no rest."""
        was_withdrawn = not first.seems_done and first.dispatch not in self._failed and not agent.is_robot
        if first.kind is not Kind.TASK or second.kind is not Kind.TASK or was_withdrawn:
            return 0
        tasks = [self.floor.boards[a.board].assembly.product.task_by_id[a.task] for a in (first, second)]
        spots = [Spot(a.board, a.station, task.tool) for a, task in zip((first, second), tasks, strict=True)]
        units = max(agent.look_up(tasks[0].rest) or 0, self.problem.changeover(agent, *spots).time)
        return units * self.problem.time_unit_s

    def _audit_order(self, board, tries):
        """On a board with missing parts or rework, a task may have nothing to do, and be passed over."""
        unit_s, product = self.problem.time_unit_s, board.assembly.product
        release = getattr(self.problem.board_by_id.get(board.name), "release", 0) * unit_s
        done = [attempt for attempt in tries if attempt.seems_done and attempt.dispatch not in self._taken_back]
        for attempt in tries:
            last_ends = {a.task: a.end for a in done if a.end <= attempt.start and a is not attempt}

            def has_waited(task, lag, attempt=attempt, last_ends=last_ends):
                if task not in last_ends:
                    return board.is_disturbed
                return last_ends[task] + lag * unit_s <= attempt.start + EPSILON

            task, place = product.task_by_id[attempt.task], f"{attempt} at {attempt.start}"
            is_released = attempt.start >= release - EPSILON or self.coordinator.host_clock.has_stepped
            assert is_released, f"release: {place} comes before its board's release"
            for link in task.after:
                assert has_waited(link.task, link.lag), f"after: {place} comes too soon after {link.task}"
            for group in task.after_any:
                waited = sum(has_waited(name, group.lag) for name in group.tasks)
                assert waited >= group.count, f"after_any: {place} comes too soon"

    def _audit_buffer(self, board, tries):
        """A part leaves the buffer when its task starts, which for a late cobot is before it reaches the board."""
        tasks = board.assembly.product.task_by_id
        starts = [(attempt.task, attempt.start) for attempt in tries]
        for dispatch, start in self._late_starts.items():
            if (goal := self._goals[dispatch]).board == board.name and tasks[goal.task].buffer < 0:
                starts.append((goal.task, start))
        first_tries = {attempt.task: attempt for attempt in reversed(tries)}.values()
        for attempt in first_tries:
            level = sum(tasks[name].buffer for name in {name for name, start in starts if start <= attempt.start})
            capacity = self.problem.station_by_id[attempt.station].buffer
            assert capacity is None or level <= capacity, f"buffer: {attempt} finds no room"

    def _audit_together(self, board, tries):
        """Only a cobot that accepts late may part them."""
        slack_s = 3 * self.scenario.latency_s + EPSILON
        for pair in board.assembly.product.together:
            last_tries = [next(a for a in reversed(tries) if a.task == name and a.done) for name in pair]
            first, last = sorted(attempt.start for attempt in last_tries)
            was_late = any(attempt.dispatch in self._late for attempt in last_tries)
            assert last - first <= slack_s or was_late, f"together: {pair} of {board.name} start apart"
