"""The simulated people, who come and go by the rota, and the supervisor's changes to who does what."""

from collections.abc import Mapping
from dataclasses import replace

from hrc_scheduler.execution.commands import Instruction
from hrc_scheduler.execution.events import (
    Answer,
    BoardCommanded,
    Event,
    ShownTask,
    SignedIn,
    SignedOut,
    TaskWithdrawn,
    Verb,
    WorkerReported,
)
from hrc_scheduler.model.person import Person
from hrc_scheduler.simulation.faults import Fault, FaultInjector
from hrc_scheduler.simulation.plant import Plant
from hrc_scheduler.simulation.rota import Rota
from hrc_scheduler.simulation.sight import Sight
from hrc_scheduler.simulation.virtual_coordinator import VirtualCoordinator
from hrc_scheduler.simulation.worker import Worker

# Of those who leave in the middle of a task, this share finish it first. Half of them then say so.
FINISHING_SHARE = 0.5


class SimulatedCrew:
    """Each change is a service call, and happens at the bench only if the cell has taken it."""

    def __init__(
        self, coordinator: VirtualCoordinator, plant: Plant, workers: Mapping[str, Worker], injector: FaultInjector
    ) -> None:
        self.rota = Rota(plant.problem)
        self.present: dict[str, Person] = (
            {} if plant.problem.people else dict(zip(workers, self.rota.people, strict=True))
        )
        """By worker, who is really at their stations."""
        self._coordinator, self._plant, self._workers, self._injector = coordinator, plant, workers, injector
        self._team: dict[str, Person] = {}
        """The rota's, when it last changed."""
        self._wanted: dict[str, Person] = {}
        """That team, with the supervisor's changes since."""
        self._away_until: dict[str, float] = {}
        self._asked: dict[str, Instruction] = {}
        self._stuck_until: float | None = None
        self._now = 0.0

    def as_seen(self, screen: Instruction) -> Instruction:
        """Nobody works from a screen that is meant for somebody else, or that asks about a task left open."""
        person = self.present.get(screen.worker)
        is_theirs = person is not None and person.id == screen.person
        self._asked.pop(screen.worker, None)
        if is_theirs and screen.left_open_by:
            self._asked[screen.worker] = screen
        return screen if is_theirs and not screen.left_open_by else replace(screen, dispatch="")

    def beat(self, now: float) -> None:
        self._now, time_of_day = now, self._coordinator.host_clock.reading
        sight, team = self._coordinator.sight(), self.rota.team_at(time_of_day)
        if team != self._team:
            self._team, self._wanted = team, dict(team)
        self._answer_for_open_tasks(sight)
        if team and sight.open_boards:
            self._strike(sight, time_of_day)
            self._call_in_skills(sight, time_of_day)
        for worker in self._workers:
            is_away = now < self._away_until.get(worker, 0.0)
            self._staff(worker, None if is_away else self._wanted.get(worker))

    def _answer_for_open_tasks(self, sight: Sight) -> None:
        for worker, screen in self._asked.items():
            for question in sight.questions:
                if (question.board, question.task, question.agent) == (screen.board, screen.task, worker):
                    is_done = self._plant.operator.inspect(question, self._now)
                    self._call(WorkerReported(worker, screen.dispatch, Answer.DONE if is_done else Answer.FAILED))

    def _strike(self, sight: Sight, time_of_day: float) -> None:
        injector, rng = self._injector, self._injector.random
        worker = rng.choice(list(self._workers))
        if injector.strikes_by(Fault.SIGN_OUT, self._now):
            self._away_until[worker] = self._now + injector.spell_s()
        if injector.strikes_by(Fault.HAND_OVER, self._now):
            self._hand_over(worker, rng.choice(self.rota.on_call(time_of_day)))
        if injector.strikes_by(Fault.WITHDRAW, self._now):
            self._withdraw(self._workers[worker])
        if injector.strikes_by(Fault.MOVE, self._now):
            station = rng.choice(self._plant.problem.stations).id
            self._call(BoardCommanded(rng.choice(list(sight.open_boards)), Verb.MOVE, station=station))

    def _call_in_skills(self, sight: Sight, time_of_day: float) -> None:
        """Once a board has been set aside for a while, somebody who is not at a bench may bring what it lacks."""
        boards, rng = self._plant.floor.boards, self._injector.random
        set_aside = [boards[name] for name, board in sight.open_boards.items() if board.set_aside and name in boards]
        skills = {skill for board in set_aside for skill in board.assembly.product.skills}
        self._stuck_until = (self._stuck_until or self._now + self._injector.spell_s()) if skills else None
        if self._stuck_until is None or self._now < self._stuck_until:
            return
        self._stuck_until, worker = None, rng.choice(list(self._workers))
        lacking = skills.difference(self._wanted[worker].skills if worker in self._wanted else ())
        free = (person for person in self.rota.on_call(time_of_day) if person not in self._wanted.values())
        if helpers := [person for person in free if lacking.intersection(person.skills)]:
            self._hand_over(worker, rng.choice(helpers))

    def _hand_over(self, worker: str, person: Person) -> None:
        """If they are at other stations, the two change places."""
        before = self._wanted.pop(worker, None)
        if other := next((name for name, there in self._wanted.items() if there == person), None):
            del self._wanted[other]
            self._wanted |= {other: before} if before else {}
        self._wanted[worker] = person

    def _withdraw(self, worker: Worker) -> None:
        if worker.at_work_on and worker.may_stop and self._call(TaskWithdrawn(worker.at_work_on)):
            worker.stop(self._now, finish=False)

    def _staff(self, worker: str, person: Person | None) -> None:
        if self.present.get(worker) == person:
            return
        left = [name for name, there in self.present.items() if name == worker or there == person]
        if not all(self._workers[name].may_stop for name in left):
            return
        rng, shown = self._injector.random, self._workers[worker].at_work_on
        finishes = rng.random() < FINISHING_SHARE
        says = ShownTask.DONE if finishes and shown and rng.random() < 0.5 else ShownTask.LEFT_OPEN
        if self._call(SignedIn(worker, person.id) if person else SignedOut(worker, dispatch=shown, shown_task=says)):
            for name in left:
                self._workers[name].stop(self._now, finishes)
                del self.present[name]
            self.present |= {worker: person} if person else {}

    def _call(self, request: Event) -> bool:
        self._plant.requests_made += 1
        return bool(self._coordinator.hear(request))
