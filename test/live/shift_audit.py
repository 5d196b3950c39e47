"""Judges a virtual shift by what its agents really did, failed tries and rework included."""

from collections import Counter, defaultdict
from itertools import combinations, pairwise

from hrc_scheduler.execution.commands import Instruction
from hrc_scheduler.execution.events import (
    Answer,
    BoardCommanded,
    OperatorAnswered,
    Verb,
    WorkerPicked,
    WorkerReported,
)
from hrc_scheduler.model.cell import Spot
from hrc_scheduler.simulation.shift import Shift

EPSILON = 1e-6


class AuditedShift(Shift):
    def __init__(self, problem, scenario, journal=None):
        self.shown, self.let_go, self.outages = {}, {""}, []
        self.reworks, self.redone_boards = defaultdict(list), Counter()
        self.out_at = {}
        """By the time of each rework request, the dispatches that had gone out before it."""
        super().__init__(problem, scenario, journal)
        hear = self.coordinator.hear
        self.coordinator.hear = lambda event: self._overhear(event, hear)

    def _overhear(self, event, hear):
        if isinstance(event, WorkerPicked) or (
            isinstance(event, WorkerReported) and event.answer is not Answer.STARTED
        ):
            self.let_go.add(event.dispatch)
        asked = self.coordinator.observed.dispatches.get(getattr(event, "dispatch", None))
        out_before = (
            {*self.coordinator.observed.dispatches, *self.attempts} if isinstance(event, BoardCommanded) else None
        )
        taken = hear(event)
        if taken is None or not self.coordinator.up:
            self.outages.append(self.virtual_clock.now)
        if taken and isinstance(event, OperatorAnswered) and not event.done:
            self.redone_boards[asked.board] += 1
        if taken and isinstance(event, BoardCommanded) and event.verb is Verb.REWORK:
            self.out_at[self.virtual_clock.now] = out_before
            for task in self.problem.product_of(event.board).partners[event.task]:
                self.reworks[event.board, task].append(self.virtual_clock.now)
        return taken

    def _send(self, command):
        if isinstance(command, Instruction):
            before = self.shown.get(command.worker, "")
            assert before == command.dispatch or before in self.let_go, f"{before} was taken from {command.worker}"
            self.shown[command.worker] = command.dispatch
        super()._send(command)

    def audit(self):
        """Raises AssertionError at the first broken rule."""
        tries = sorted((a for a in self.attempts.values() if a.end is not None), key=lambda a: (a.start, a.end))
        self._audit_agents(tries)
        self._audit_stations(tries)
        for board in {attempt.board for attempt in tries}:
            on_board = [attempt for attempt in tries if attempt.board == board]
            for rule in (
                self._audit_order,
                self._audit_apart,
                self._audit_buffer,
                self._audit_together,
                self._audit_never_twice,
            ):
                rule(board, self._product(board), on_board)

    def audit_ending(self):
        """Every task of every board that was not scrapped has been done, and so has all rework."""
        self.audit()
        ordered = {attempt.board for attempt in self.attempts.values()} | set(self.problem.board_by_id)
        last_done = {(a.board, a.task): a.start for a in self.attempts.values() if a.done}
        for board in ordered - self.plant.scrapped:
            for task in self._product(board).tasks:
                assert last_done.get((board, task.id), -1) >= max([0, *self.reworks[board, task.id]]), (
                    f"{board}/{task.id} is lost"
                )

    def _product(self, board):
        known = self.problem.board_by_id
        return self.problem.product_of(board) if board in known else self.coordinator.observed.products[board]

    def _audit_agents(self, tries):
        unit_s = self.problem.time_unit_s
        for agent in self.problem.agents:
            theirs = [(a, self._product(a.board).task_by_id[a.task]) for a in tries if a.agent == agent.id]
            assert all(agent.station in (None, a.station) for a, _ in theirs)
            for (first, task), (second, next_task) in pairwise(theirs):
                spots = Spot(first.board, first.station, task.tool), Spot(second.board, second.station, next_task.tool)
                gap = max(agent.look_up(task.rest) or 0, self.problem.changeover(agent, *spots).time)
                assert second.start >= first.end + gap * unit_s - EPSILON, (first, second)

    def _audit_stations(self, tries):
        """Another board may come only once this one is complete or scrapped. Rework may bring it back."""
        for board in {attempt.board for attempt in tries}:
            done = {}
            theirs = [attempt for attempt in tries if attempt.board == board]
            for first, second in pairwise(theirs):
                done |= {first.task: first.end} if first.done else {}
                if len(done) < len(self._product(board).tasks):
                    assert first.station == second.station, (first, second)
                    between = [a for a in tries if a.station == first.station and first.start < a.start < second.start]
                    assert not between, (first, between)
        for first, second in combinations(tries, 2):
            if first.station == second.station and first.board != second.board:
                assert second.start >= first.end - EPSILON, (first, second)

    def _audit_order(self, board, product, tries):
        unit_s = self.problem.time_unit_s
        for attempt in tries:

            def has_ended(name, lag, attempt=attempt):
                earlier = (at for at in self.reworks[board, name] if attempt.dispatch not in self.out_at[at])
                since = max([0, *(at for at in earlier if at <= attempt.start)])
                ends = [a.end for a in tries if a.task == name and a.done and a.start >= since]
                return bool(ends) and min(ends) + lag * unit_s <= attempt.start + EPSILON

            task = product.task_by_id[attempt.task]
            assert attempt.start >= getattr(self.problem.board_by_id.get(board), "release", 0) * unit_s - EPSILON
            assert all(has_ended(link.task, link.lag) for link in task.after), attempt
            assert all(sum(has_ended(n, g.lag) for n in g.tasks) >= g.count for g in task.after_any), attempt

    def _audit_apart(self, board, product, tries):
        pairs = set(product.apart_pairs(self.problem.min_distance_mm))
        for first, second in combinations(tries, 2):
            if tuple(sorted((first.task, second.task))) in pairs:
                assert second.start >= first.end - EPSILON, (first, second)

    def _audit_buffer(self, board, product, tries):
        first_tries = {attempt.task: attempt for attempt in reversed(tries)}.values()
        for attempt in first_tries:
            level = sum(product.task_by_id[a.task].buffer for a in first_tries if a.start <= attempt.start)
            capacity = self.problem.station_by_id[attempt.station].buffer
            assert capacity is None or level <= capacity, attempt

    def _audit_together(self, board, product, tries):
        """A crash between the two messages can part them; nothing else may."""
        for pair in product.together if board not in self.plant.scrapped and self.finished else ():
            first, last = sorted(max(a.start for a in tries if a.task == name and a.done) for name in pair)
            assert last - first <= self._slack_s() or self._outage_within(first - self._slack_s(), last), (board, pair)

    def _audit_never_twice(self, board, product, tries):
        """Only rework repeats a task, and the operator's word that a joint task is to be redone whole."""
        for (name, _), count in Counter((a.task, self._half(product, a)) for a in tries if a.done).items():
            is_joint = product.task_by_id[name].joint_duration is not None or len(product.partners[name]) > 1
            allowed = 1 + len(self.reworks[board, name]) + (self.redone_boards[board] if is_joint else 0)
            assert count <= allowed, f"{board}/{name} was done {count} times"

    def _half(self, product, attempt):
        has_halves = product.task_by_id[attempt.task].joint_duration is not None
        return has_halves and self.problem.agent_by_id[attempt.agent].kind

    def _slack_s(self):
        return 3 * self.scenario.latency_s + EPSILON

    def _outage_within(self, start, end):
        return any(start <= at <= end for at in self.outages)
