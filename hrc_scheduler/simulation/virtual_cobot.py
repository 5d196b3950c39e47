"""A cobot's action server on the virtual clock."""

from collections.abc import Callable
from dataclasses import replace

from hrc_scheduler.execution.commands import CancelGoal, QueryGoal, SendGoal
from hrc_scheduler.execution.events import Event, GoalAccepted, GoalEnded, GoalOutcome, GoalProgressed, RobotSeen
from hrc_scheduler.simulation.cobot import Script, script_for
from hrc_scheduler.simulation.faults import Fault, FaultInjector
from hrc_scheduler.simulation.log import Attempt
from hrc_scheduler.simulation.virtual_clock import VirtualClock

KEPT_RESULTS = 50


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
        self._injector, self._virtual_clock, self._tell, self._log = injector, virtual_clock, tell, log
        self._work: tuple[Attempt, Script] | None = None
        self._results: dict[str, GoalOutcome | None] = {}

    def obey(self, command: SendGoal | CancelGoal | QueryGoal) -> None:
        if not self.online:
            return
        if isinstance(command, SendGoal):
            self._begin(command)
        elif isinstance(command, CancelGoal):
            self._finish(command.dispatch, Script(0, False, GoalOutcome.NOT_DONE))
        elif outcome := self._results.get(command.dispatch, GoalOutcome.UNKNOWN):
            self._tell(GoalEnded(command.dispatch, outcome))

    def beat(self) -> None:
        self._tell(RobotSeen(self.name, self.online))
        self._give_feedback()
        if self._results and self._injector.strikes_by(Fault.ECHO, self._virtual_clock.now):
            dispatch, outcome = self._injector.random.choice(list(self._results.items()))
            self._tell(GoalEnded(dispatch, outcome) if outcome else GoalEnded("no-such-dispatch", GoalOutcome.DONE))

    def _begin(self, goal: SendGoal) -> None:
        script = script_for(goal.duration_s, self._injector)
        if self._work is not None or script.outcome is GoalOutcome.REJECTED:
            self._tell(GoalEnded(goal.dispatch, GoalOutcome.REJECTED))
            return
        attempt = Attempt(goal.dispatch, goal.board, goal.task, self.name, goal.station, self._virtual_clock.now)
        self._work, self._results[goal.dispatch] = (attempt, script), None
        if len(self._results) > KEPT_RESULTS:
            del self._results[next(iter(self._results))]
        self._log(attempt)
        self._tell(GoalAccepted(goal.dispatch))
        self._give_feedback()
        self._virtual_clock.after(script.duration_s, lambda: self._finish(goal.dispatch, script))

    def _give_feedback(self) -> None:
        if self._work is not None and (self._work[1].outcome or self._work[1].restarts):
            self._tell(GoalProgressed(self._work[0].dispatch))

    def _finish(self, dispatch: str, script: Script) -> None:
        if self._work is None or self._work[0].dispatch != dispatch:
            return
        self._log(replace(self._work[0], end=self._virtual_clock.now, done=script.done))
        self._work, self._results[dispatch] = None, script.outcome
        if script.outcome:
            self._tell(GoalEnded(dispatch, script.outcome))
        if script.restarts:
            self._results.clear()
            self._set_online(False)
            self._virtual_clock.after(self._injector.spell_s(), lambda: self._set_online(True))

    def _set_online(self, online: bool) -> None:
        self.online = online
        self._tell(RobotSeen(self.name, online))
