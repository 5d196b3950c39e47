"""A cobot's action server on the virtual clock."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from hrc_scheduler.execution.commands import CancelGoal, QueryGoal, SendGoal
from hrc_scheduler.execution.events import Event, GoalAccepted, GoalEnded, GoalOutcome, GoalProgressed, RobotSeen
from hrc_scheduler.simulation.cobot import Script, script_for
from hrc_scheduler.simulation.faults import Fault, FaultInjector
from hrc_scheduler.simulation.truth.entries import Attempt
from hrc_scheduler.simulation.virtual_clock import VirtualClock

KEPT_RESULTS = 50
# Nothing can stop a goal before it shows life. So after a late accept, the arm reaches the board only when the
# coordinator has been able to hear this many of its beats in a row.
APPROACH_BEATS = 3


@dataclass
class _Work:
    goal: SendGoal
    script: Script
    beats_to_board: int
    attempt: Attempt | None = None
    """None until the arm is at the board."""


class VirtualCobot:
    def __init__(
        self,
        name: str,
        injector: FaultInjector,
        virtual_clock: VirtualClock,
        tell: Callable[[Event], None],
        log: Callable[[Attempt], None],
    ) -> None:
        self.name = name
        self.online = True
        self.unanswered: set[str] = set()
        """The goals that it will accept late. Until then it knows nothing of them, and a cancel is lost."""
        self._injector, self._virtual_clock, self._tell, self._log = injector, virtual_clock, tell, log
        self._work: _Work | None = None
        self._results: dict[str, GoalOutcome | None] = {}

    @property
    def is_busy(self) -> bool:
        return self._work is not None or bool(self.unanswered)

    def obey(self, command: SendGoal | CancelGoal | QueryGoal) -> None:
        if not self.online or command.dispatch in self.unanswered:
            return
        if isinstance(command, CancelGoal):
            self._finish(command.dispatch, Script(0, False, GoalOutcome.NOT_DONE))
        elif isinstance(command, QueryGoal):
            if outcome := self._results.get(command.dispatch, GoalOutcome.UNKNOWN):
                self._tell(GoalEnded(command.dispatch, outcome))
        elif self._injector.strikes(Fault.LATE):
            self.unanswered.add(command.dispatch)
            self._virtual_clock.after(1.5 * self._injector.spell_s(), partial(self._answer_late, command))
        else:
            self._answer(command, script_for(command.duration_s, self._injector), beats_to_board=0)

    def beat(self, is_heard: bool) -> None:
        self._tell(RobotSeen(self.name, self.online))
        self._give_feedback()
        if (work := self._work) is not None and work.attempt is None:
            work.beats_to_board = work.beats_to_board - 1 if is_heard else APPROACH_BEATS
            self._begin_if_there(work)
        if self._results and self._injector.strikes_by(Fault.ECHO, self._virtual_clock.now):
            dispatch, outcome = self._injector.random.choice(list(self._results.items()))
            self._tell(GoalEnded(dispatch, outcome) if outcome else GoalEnded("no-such-dispatch", GoalOutcome.DONE))

    def _answer_late(self, goal: SendGoal) -> None:
        self.unanswered.remove(goal.dispatch)
        # It reaches the board too late for a partner, who starts as soon as it accepts.
        script = Script(goal.duration_s, False, GoalOutcome.NOT_DONE) if goal.partner else Script(goal.duration_s)
        if self.online:
            self._answer(goal, script, APPROACH_BEATS)

    def _answer(self, goal: SendGoal, script: Script, beats_to_board: int) -> None:
        if self._work is not None or script.outcome is GoalOutcome.REJECTED:
            self._tell(GoalEnded(goal.dispatch, GoalOutcome.REJECTED))
            return
        self._work, self._results[goal.dispatch] = _Work(goal, script, beats_to_board), None
        if len(self._results) > KEPT_RESULTS:
            del self._results[next(iter(self._results))]
        self._tell(GoalAccepted(goal.dispatch))
        self._give_feedback()
        self._begin_if_there(self._work)

    def _begin_if_there(self, work: _Work) -> None:
        if work.beats_to_board:
            return
        goal, parts = work.goal, tuple(target.part.reference for target in work.goal.parts)
        place = (goal.dispatch, goal.board, goal.task, self.name, goal.station)
        work.attempt = Attempt(*place, self._virtual_clock.now, face=goal.face, parts=parts, partner=goal.partner)
        self._log(work.attempt)
        self._virtual_clock.after(work.script.duration_s, partial(self._finish, goal.dispatch, work.script))

    def _give_feedback(self) -> None:
        if self._work is not None and (self._work.script.outcome or self._work.script.restarts):
            self._tell(GoalProgressed(self._work.goal.dispatch))

    def _finish(self, dispatch: str, script: Script) -> None:
        if self._work is None or self._work.goal.dispatch != dispatch:
            return
        if self._work.attempt is not None:
            self._log(replace(self._work.attempt, end=self._virtual_clock.now, done=script.done))
        self._work, self._results[dispatch] = None, script.outcome
        if script.outcome:
            self._tell(GoalEnded(dispatch, script.outcome))
        if script.restarts:
            self._results.clear()
            self._set_online(False)
            self._virtual_clock.after(self._injector.spell_s(), partial(self._set_online, True))

    def _set_online(self, online: bool) -> None:
        self.online = online
        self._tell(RobotSeen(self.name, online))
