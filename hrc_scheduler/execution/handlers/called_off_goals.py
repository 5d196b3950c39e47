"""Goals that were closed without the cobot's word. A cancel can be lost or come too early, so they may yet run."""

from hrc_scheduler.execution.commands import CancelGoal
from hrc_scheduler.execution.events import GoalOutcome
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.records import CalledOffGoal, Dispatch

# Of the goals that have never been heard of again, this many are remembered.
REMEMBERED = 10


def remember(observed: ObservedCell, dispatch: Dispatch, counted_as_done: bool) -> None:
    goals = observed.counters.called_off
    goals[dispatch.id] = CalledOffGoal(
        dispatch.id, dispatch.agent, dispatch.board, dispatch.task, dispatch.station, dispatch.accepted, counted_as_done
    )
    quiet = [goal.id for goal in goals.values() if goal.heard_at is None]
    for oldest in quiet[:-REMEMBERED]:
        del goals[oldest]
    observed.outbox.save(observed.counters)


def showed_life(observed: ObservedCell, goal: CalledOffGoal) -> None:
    """Its whole station is closed, since the board there may be another by now."""
    observed.outbox.send(CancelGoal(goal.robot, goal.id))
    if goal.heard_at is None:
        observed.alerts.add(
            f"{goal.robot} is at {goal.task} of {goal.board}, which was called off. "
            f"It is told to stop again; keep clear of {goal.station}."
        )
        observed.planning.want(f"{goal.robot} is at a goal that was called off")
    if goal.heard_at is None or goal.question:
        observed.outbox.save(observed.counters)
    goal.heard_at, goal.accepted, goal.question = observed.now, True, ""


def ended(observed: ObservedCell, goal: CalledOffGoal, outcome: GoalOutcome) -> None:
    if outcome is GoalOutcome.UNKNOWN and goal.heard_at is not None:
        _ask(observed, goal, "cannot say how it ended")
    elif outcome is not GoalOutcome.UNKNOWN or goal.accepted:
        # A server that does not know a goal that it never accepted may still be deciding.
        del observed.counters.called_off[goal.id]
        _reopen_station(observed, goal)
    if outcome is GoalOutcome.DONE and not goal.counted_as_done:
        observed.alerts.add(
            f"{goal.robot} did {goal.task} of {goal.board} although it was called off. "
            f"Inspect the board at {goal.station}."
        )


def operator_answered(observed: ObservedCell, goal: CalledOffGoal) -> None:
    """Either answer says that the arm has stopped and is clear."""
    observed.outbox.send(CancelGoal(goal.robot, goal.id))
    _reopen_station(observed, goal)


def watch(observed: ObservedCell) -> None:
    for goal in observed.stray_goals():
        silent_at = (goal.heard_at or 0.0) + observed.settings.cobot_timeout_s
        observed.timer.set(silent_at)
        if observed.reached(silent_at):
            _ask(observed, goal, "has fallen silent")


def _ask(observed: ObservedCell, goal: CalledOffGoal, what: str) -> None:
    if not goal.question:
        goal.question = f"{goal.robot} ran a goal that was called off, and {what}. Answer once its arm is clear."
        observed.alerts.add(f"Station {goal.station} needs the operator. {goal.question}")


def _reopen_station(observed: ObservedCell, goal: CalledOffGoal) -> None:
    if goal.heard_at is not None:
        observed.planning.want(f"{goal.robot} has stopped")
    goal.heard_at, goal.question = None, ""
    observed.outbox.save(observed.counters)
