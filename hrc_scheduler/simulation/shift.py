"""One shift on a virtual clock, with no ROS: the dispatcher among simulated workers, stations, cobots and plant."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from statistics import fmean

from hrc_scheduler.execution.commands import CancelGoal, Command, Instruction, QueryGoal, SendGoal, TaskRef
from hrc_scheduler.execution.events import Event
from hrc_scheduler.execution.handlers.boards import MAX_OPEN_BOARDS
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.execution.state.plan import entries_of
from hrc_scheduler.model.checker import Violation
from hrc_scheduler.model.errors import NoScheduleError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Schedule
from hrc_scheduler.simulation.crew import SimulatedCrew
from hrc_scheduler.simulation.faults import Fault, FaultInjector, Rates
from hrc_scheduler.simulation.integrator import Integrator
from hrc_scheduler.simulation.plant import Plant
from hrc_scheduler.simulation.record import broken_rules, executed
from hrc_scheduler.simulation.station import SimulatedStation
from hrc_scheduler.simulation.truth.entries import Attempt, Entry
from hrc_scheduler.simulation.truth.shop_floor import ShopFloor
from hrc_scheduler.simulation.virtual_clock import VirtualClock
from hrc_scheduler.simulation.virtual_cobot import VirtualCobot
from hrc_scheduler.simulation.virtual_coordinator import VirtualCoordinator
from hrc_scheduler.simulation.worker import Report, Worker

PLAN_SECONDS = 0.1
# Heartbeats come once in a mean task's time, and are missed after this many.
MISSED_BEATS = 3
# A shift in which nothing can be waited for is stuck after this many mean tasks' time.
PATIENCE = 1000


@dataclass(frozen=True)
class Scenario:
    method: Method
    noise: float = 0.0
    seed: int = 0
    faults: Rates = field(default_factory=dict)
    settings: DispatchSettings = field(default_factory=DispatchSettings)
    latency_s: float = 0.0
    """How long every message takes."""
    first_plan: Schedule | None = None


def mean_task_s(problem: Problem) -> float:
    times = [
        min(task.durations.values(), default=task.joint_duration or 0) for p in problem.products for task in p.tasks
    ]
    return max(1.0, fmean(times or [1])) * problem.time_unit_s


class Shift:
    def __init__(self, problem: Problem, scenario: Scenario, journal: Path | None = None) -> None:
        self.problem, self.scenario = problem, scenario
        self.virtual_clock = VirtualClock()
        self.injectors: list[FaultInjector] = []
        self.finished = False
        self.changed_announcements = 0
        self.task_s = mean_task_s(problem)
        self._announced: dict[str, TaskRef | None] = {}
        self._last_work_at = 0.0
        self._patience_s = PATIENCE * self.task_s + _longest_wait(problem) * problem.time_unit_s
        timeout_s = MISSED_BEATS * self.task_s
        settings = replace(scenario.settings, heartbeat_timeout_s=timeout_s, cobot_timeout_s=timeout_s)
        start = (problem, settings, Journal(journal))
        self.coordinator = VirtualCoordinator(
            start, scenario.method, self._injector("host"), self.virtual_clock, self._send
        )
        if scenario.first_plan is not None:
            self.coordinator.first_plan = entries_of(scenario.first_plan, problem.product_of, problem.time_unit_s)
        self.floor = ShopFloor(problem, reaction_s=2 * scenario.latency_s)
        self.plant = Plant(problem, self._injector("plant"), self.floor, self._keep)
        self.stations = {
            name: SimulatedStation(name, self._injector(f"at {name}"), timeout_s) for name in problem.station_by_id
        }
        self.cobots = {
            robot.id: VirtualCobot(robot.id, self._injector(robot.id), self.virtual_clock, self._tell, self.plant.log)
            for robot in problem.robots
        }
        self._workers = {
            worker.id: Worker(self._injector(worker.id), scenario.noise, scenario.seed, self.task_s, self.plant.log)
            for worker in problem.workers
        }
        self.crew = SimulatedCrew(self.coordinator, self.plant, self._workers, self._injector("crew"))
        self.integrator = Integrator(self.coordinator, self.plant, self._injector("integrator"), self._is_at_rest)
        self.virtual_clock.every(self.task_s, self._beat)

    def run(self, watch: Callable[["Shift"], None] | None = None) -> Schedule:
        """Until every board has ended. `watch` is called after each step."""
        try:
            while not (self.finished or self.floor.violations):
                self.virtual_clock.step()
                if watch:
                    watch(self)
        finally:
            self.coordinator.journal.close()
        _require_none(self.floor.violations or list(self.floor.unfinished(self.plant.scrapped)))
        schedule = executed(self.problem, self.floor.attempts.values(), self.plant.scrapped)
        violations = broken_rules(self.problem, schedule, self.floor, self.plant.scrapped)
        _require_none([violation for violation in violations if not self._is_unavoidable(violation)])
        return schedule

    def _is_unavoidable(self, violation: Violation) -> bool:
        struck = {fault for injector in self.injectors for fault in injector.struck}
        if violation.rule == "buffer":
            # Feedback says that a part has been taken, and a late cobot sends some before it is at the board.
            return Fault.LATE in struck
        # A release is a time of day, which can step ahead.
        return "before its release" in violation.message and self.coordinator.host_clock.has_stepped

    def _injector(self, name: str) -> FaultInjector:
        self.injectors.append(FaultInjector(self.scenario.faults, f"{self.scenario.seed}/{name}", self.task_s))
        return self.injectors[-1]

    def _keep(self, entry: Entry) -> None:
        if isinstance(entry, Attempt):
            self._last_work_at = self.virtual_clock.now
            if entry.end is None and entry.agent in self._workers:
                self.floor.require_skill(entry, self.crew.present[entry.agent].skills)

    def _is_at_rest(self) -> bool:
        return not (self.floor.running or any(cobot.is_busy for cobot in self.cobots.values()))

    def _tell(self, event: Event) -> None:
        self.virtual_clock.after(self.scenario.latency_s, partial(self._deliver, event))

    def _deliver(self, event: Event) -> None:
        self.coordinator.hear(event)

    def _send(self, command: Command) -> None:
        if isinstance(command, Instruction):
            self.virtual_clock.after(self.scenario.latency_s, partial(self._show, command))
        elif isinstance(command, SendGoal | CancelGoal | QueryGoal):
            self.virtual_clock.after(self.scenario.latency_s, partial(self.cobots[command.robot].obey, command))

    def _show(self, screen: Instruction) -> None:
        before, upcoming = self._announced.get(screen.worker), next(iter(screen.next_tasks), None)
        self._announced[screen.worker] = upcoming
        is_joint_start = not screen.dispatch and screen.partner
        if before not in (None, upcoming) and before[:2] != (screen.board, screen.task) and not is_joint_start:
            self.changed_announcements += 1
        self._drive(self._workers[screen.worker], partial(self._workers[screen.worker].see, self.crew.as_seen(screen)))

    def _drive(self, worker: Worker, act: Callable[[float], list[Report]]) -> None:
        woke_at = worker.wake_at
        reports = act(self.virtual_clock.now)
        for report in reports:
            self._tell(report)
        if (reports or worker.wake_at != woke_at) and worker.wake_at < math.inf:
            self.virtual_clock.at(worker.wake_at, partial(self._drive, worker, worker.poll))

    def _beat(self) -> None:
        now, coordinator = self.virtual_clock.now, self.coordinator
        coordinator.beat()
        time_of_day, rota = coordinator.host_clock.reading, self.crew.rota
        # The tablets are off between shifts.
        are_tablets_on = rota.is_in_shift(time_of_day) or rota.is_in_shift(time_of_day + self.task_s)
        for station in self.stations.values():
            for beat in station.beat(now, time_of_day) if are_tablets_on else ():
                self._tell(beat)
        for cobot in self.cobots.values():
            cobot.beat(coordinator.is_listening)
        self.integrator.beat(now)
        if coordinator.is_listening and not self.integrator.is_restoring:
            self.crew.beat(now)
        if coordinator.is_listening:
            self._run_plant(now)
        if not rota.is_working(time_of_day):
            self._last_work_at += self.task_s
        if now > self._last_work_at + self._patience_s:
            raise self._stuck()

    def _run_plant(self, now: float) -> None:
        sight, plant = self.coordinator.sight(), self.plant
        plant.observe(sight, now)
        if self.integrator.is_restoring:
            plant.answer_questions(sight, now)
        else:
            for order in plant.order_desk.orders(sight, self.coordinator.host_clock.stepped_s, speed=1.0):
                self._tell(order)
            self.finished = plant.is_finished(sight) and self._is_at_rest()
            if self.crew.rota.is_in_shift(self.coordinator.host_clock.reading):
                plant.supervise(sight, now)
        while plant.requests and (taken := self.coordinator.hear(plant.requests[0])) is not None:
            plant.answered(taken, now)

    def _stuck(self) -> NoScheduleError:
        for name, board in self.coordinator.sight().open_boards.items():
            if board.set_aside:
                return NoScheduleError(f"Board {name} is set aside: {board.set_aside}")
        waits = self.coordinator.controller.dispatcher.waits
        return NoScheduleError("The cell is stuck. " + " ".join(f"{a}: {wait.text}." for a, wait in waits.items()))


def _require_none(violations: list[Violation]) -> None:
    if violations:
        raise NoScheduleError(f"The run broke a rule, which is a bug in hrc_scheduler: {violations[0]}")


def _longest_wait(problem: Problem) -> int:
    """A generous bound, in time units, on how long a sound cell can go without starting or ending a task."""
    tasks = [task for product in problem.products for task in product.tasks]
    times = [
        time for task in tasks for time in (*task.durations.values(), *task.rest.values(), task.joint_duration or 0)
    ]
    times += [link.lag for task in tasks for link in task.after]
    times += [group.lag for task in tasks for group in task.after_any]
    times += [setup.time for setup in problem.setups]
    for first, second in itertools.product(problem.station_by_id, repeat=2):
        times += [problem.switch_between(first, second), problem.walk_between(first, second)]
    last_release = max((board.release for board in problem.boards), default=0)
    return 50 * max(times, default=0) + last_release


def simulate(
    problem: Problem,
    *,
    method: str = "auto",
    noise: float = 0.0,
    seed: int = 0,
    plan_seconds: float = PLAN_SECONDS,
    replan: bool = True,
    plan: Schedule | None = None,
) -> Schedule:
    """Run the order with the live cell's dispatcher, and return what the simulated agents did.

    `noise` is the coefficient of variation of the workers' durations. Each replan gets a fixed amount of work that
    takes about `plan_seconds`, so a seed repeats the run. With `replan` off, the cell keeps to its first plan, which
    is `plan` if that is given.
    """
    settings = (
        DispatchSettings() if replan else DispatchSettings(replan_on_progress=False, horizon_boards=MAX_OPEN_BOARDS)
    )
    planner = Method("heuristic" if plan and not replan else method, seconds=plan_seconds, seed=seed, repeatable=True)
    planner.require_known("")
    return Shift(problem, Scenario(planner, noise, seed, settings=settings, first_plan=plan)).run()
