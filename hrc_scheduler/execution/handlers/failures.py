"""Who gets a task next, once an agent has refused it or failed at it."""

import math

from hrc_scheduler.execution.dispatch import board_flow, preconditions
from hrc_scheduler.execution.dispatch.eligibility import open_modes, stations_for
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.presence import FailureStreak
from hrc_scheduler.execution.state.records import Dispatch

# A robot that keeps failing is left out for this many retry pauses, and then twice as long each time.
FIRST_PAUSE_IN_RETRY_PAUSES = 3
PAUSE_LIMITS_S = (1.0, 600.0)


def count_failure(observed: ObservedCell, dispatch: Dispatch, refused: bool) -> bool:
    """Returns whether there is still a way to get the task done without the operator."""
    board = observed.boards[dispatch.board]
    failures = board.failures.setdefault(dispatch.task, {})
    failures[dispatch.agent] = failures.get(dispatch.agent, 0) + (not refused)
    exhausted = failures[dispatch.agent] > observed.settings.retry_limit
    observed.outbox.save(board)
    if (refused or exhausted) and _bar(observed, board, dispatch):
        return True
    streak = observed.presence.streaks.get(dispatch.agent)
    if streak is None or streak.left_out_until is None:
        board.retry_at[dispatch.task] = observed.now + observed.settings.retry_pause_s
    return not exhausted


def note_failed_goal(observed: ObservedCell, dispatch: Dispatch) -> None:
    """If the failures go on with other tasks, the fault is the robot's, and the plans leave it out for a while."""
    robot, settings = dispatch.agent, observed.settings
    streak = observed.presence.streaks.setdefault(robot, FailureStreak())
    streak.count += 1
    if len(streak.tasks) < 2:
        streak.tasks.add((dispatch.board, dispatch.task))
    if len(streak.tasks) < 2 or streak.count <= settings.retry_limit + 1:
        return
    shortest_s, longest_s = PAUSE_LIMITS_S
    pause_s = 2 * streak.pause_s or FIRST_PAUSE_IN_RETRY_PAUSES * settings.retry_pause_s
    streak.pause_s = min(max(pause_s, shortest_s), longest_s)
    streak.left_out_until = observed.now + streak.pause_s
    observed.presence.note_loss(observed.now)
    observed.alerts.add(
        f"{robot} has failed {streak.count} goals in a row, and is left out for {streak.pause_s:g} s. "
        "Clear the cause; `replan` tries it again at once."
    )
    observed.planning.want(f"{robot} keeps failing")


def trust_again(observed: ObservedCell, robot: str) -> None:
    streak = observed.presence.streaks.pop(robot, None)
    if streak and streak.left_out_until is not None:
        observed.planning.want(f"{robot} is tried again")


def watch(observed: ObservedCell) -> None:
    presence = observed.presence
    for robot, streak in presence.streaks.items():
        if streak.left_out_until is not None:
            observed.timer.set(streak.left_out_until)
            if observed.reached(streak.left_out_until):
                streak.left_out_until = None
                observed.planning.want(f"{robot} is tried again")
    look_at = presence.lost_one_at + observed.settings.retry_pause_s
    observed.timer.set(look_at)
    if observed.reached(look_at):
        presence.lost_one_at = math.inf
        for board in observed.boards.values():
            _lift_bars_on_orphaned_tasks(observed, board)


def _bar(observed: ObservedCell, board: BoardRecord, dispatch: Dispatch) -> bool:
    """Take the task from this agent, if someone who is there can do it."""
    bars = board.barred.setdefault(dispatch.task, set())
    bars.add(dispatch.agent)
    stays = board.touched or len(observed.dispatches.on_board(board.id)) > 1
    stations = stations_for(observed.cell, board, board.station if stays else board.pinned)
    if not _is_anybody_there(observed, board, dispatch.task, stations):
        bars.remove(dispatch.agent)
        return False
    board.stations = stations
    observed.planning.want(f"{dispatch.task} on {board.id} needs someone other than {dispatch.agent}")
    return True


def _lift_bars_on_orphaned_tasks(observed: ObservedCell, board: BoardRecord) -> None:
    """A bar holds only while somebody else is there to do the task."""
    for task, bars in list(board.barred.items()):
        if bars and observed.is_to_do(board, task) and not _is_anybody_there(observed, board, task, board.stations):
            bars.clear()
            board_flow.restaff(observed, board)
            observed.outbox.save(board)
            observed.planning.want(f"nobody else is there to do {task} on {board.id}")


def _is_anybody_there(observed: ObservedCell, board: BoardRecord, name: str, stations: list[str]) -> bool:
    """A break at the board's own station does not count, since it stops everybody there."""
    task = board.product.task_by_id[name]
    for station in stations:
        if station == board.station or not preconditions.why_station_closed(observed, station):
            for mode in open_modes(observed.cell, task, station, board.barred):
                if all(map(observed.presence.can_take_goals, filter(observed.is_robot, mode.agents))):
                    return True
    return False
