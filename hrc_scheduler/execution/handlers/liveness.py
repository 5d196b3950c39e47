"""Who is there: stations' heartbeats, cobots' action servers, and agents that fall silent."""

from hrc_scheduler.execution.commands import CancelGoal, QueryGoal
from hrc_scheduler.execution.dispatch import lifecycle
from hrc_scheduler.execution.events import RobotSeen, StationHeard, StationState
from hrc_scheduler.execution.handlers import failures
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.presence import Heartbeat
from hrc_scheduler.execution.state.records import Dispatch, Stage
from hrc_scheduler.execution.state.timer import ROUNDING_S
from hrc_scheduler.model.errors import unknown

# A cobot has this many times its expected duration before it counts as overrunning.
OVERRUN_FACTOR = 2.0
# A worker has this many times the expected duration, and this long on top, before the supervisor is told.
OVERDUE_FACTOR = 3.0
OVERDUE_GRACE_S = 120.0
IN_FLIGHT_S = 2.0
# Tablets and cobots that were switched off in time off have this much working time to come back.
SWITCH_ON_GRACE_S = 300.0


def station_heard(observed: ObservedCell, event: StationHeard) -> None:
    station = observed.presence.stations.get(event.station)
    if station is None:
        raise unknown("station", event.station, observed.presence.stations)
    stamps_count = observed.reached(observed.presence.stamps_count_from)
    if event.stamp is not None and stamps_count and not _is_current(station, event.stamp):
        if station.state is not event.state:
            observed.alerts.add_once(
                f"Station {event.station} says {event.state.value}, which is ignored, since it is stamped before the "
                "station's last message. If that was no late message, check its clock."
            )
        return
    station.heard_at = observed.now
    observed.presence.switched_off.pop(f"station {event.station}", None)
    observed.outbox.changed |= station.detail != event.detail
    station.detail = event.detail
    if station.state is not event.state:
        _change_state(observed, event.station, event.state, f"station {event.station}: {event.state.value}")
        if event.state is StationState.FAULT:
            observed.alerts.add(f"Station {event.station} has a fault. {event.detail}".strip())


def robot_seen(observed: ObservedCell, event: RobotSeen) -> None:
    if event.online == (event.robot in observed.presence.robots):
        return
    observed.presence.robots ^= {event.robot}
    observed.planning.want(f"{event.robot} is {'connected' if event.online else 'gone'}")
    if not event.online:
        _report_loss(observed, event.robot, f"{event.robot} is no longer connected.")
        observed.presence.note_loss(observed.now)
    else:
        observed.presence.switched_off.pop(event.robot, None)
        failures.trust_again(observed, event.robot)
        ask_after_goals(observed, event.robot)


def ask_after_goals(observed: ObservedCell, robot: str) -> None:
    """Messages to and from the robot may have been lost."""
    if (work := observed.dispatches.work_of(robot)) and work.active:
        _reconcile(observed, work)
    for goal in observed.counters.called_off.values():
        if goal.robot == robot:
            observed.outbox.send(CancelGoal(robot, goal.id))


def clock_jumped(observed: ObservedCell, seconds: float) -> None:
    """Earlier stamps mean nothing now."""
    direction = "ahead" if seconds > 0 else "back"
    observed.alerts.add(
        f"The clock has jumped {direction} by {abs(seconds):.0f} s. Cell time goes on from where it was."
    )
    for station in observed.presence.stations.values():
        station.stamp = None
    observed.presence.stamps_count_from = observed.now + IN_FLIGHT_S
    for board in observed.boards.values():
        board.stamp = None
        observed.outbox.save(board)


def watch_stations(observed: ObservedCell) -> None:
    timeout_s = observed.settings.heartbeat_timeout_s
    for name, station in observed.presence.stations.items():
        if not timeout_s or station.state is None:
            continue
        observed.timer.set(station.heard_at + timeout_s)
        if observed.reached(station.heard_at + timeout_s):
            _report_loss(observed, f"station {name}", f"Station {name} sends no heartbeat.")
            _change_state(observed, name, None, f"station {name} sends no heartbeat")


def watch_switched_off(observed: ObservedCell) -> None:
    switched_off = observed.presence.switched_off
    if not switched_off or observed.calendar.time_off:
        return
    expected_by = observed.working_time.resumed_at(observed.now + ROUNDING_S) + SWITCH_ON_GRACE_S
    observed.timer.set(expected_by)
    if observed.reached(expected_by):
        for alert in switched_off.values():
            observed.alerts.add(alert)
        switched_off.clear()


def watch_goals(observed: ObservedCell) -> None:
    for dispatch_id, heard_at in observed.presence.goals_heard_at.items():
        if not (dispatch := observed.dispatches[dispatch_id]).question:
            _watch_goal(observed, dispatch, heard_at)


def watch_workers(observed: ObservedCell) -> None:
    """A heartbeat comes from the screen, and goes on when the worker has walked off."""
    for work in observed.dispatches.values():
        is_shown = work.stage is Stage.SENT and not work.left_open and not observed.is_robot(work.agent)
        if is_shown and not work.overran and _note_if_overdue(observed, work.station, work.sent_at, work.expected_s):
            work.overran = True
            observed.outbox.save(work)
            observed.alerts.add(overdue_text(observed, work.agent, work.task, work.board, work.sent_at))
    for station, handling in observed.fixtures.handlings.items():
        if handling.worker and not handling.overran and _note_if_overdue(observed, station, handling.sent_at, 0.0):
            handling.overran = True
            text = overdue_text(observed, handling.worker, handling.kind.value, handling.board, handling.sent_at)
            observed.alerts.add(text)


def overdue_text(observed: ObservedCell, agent: str, task: str, board: str, sent_at: float) -> str:
    minutes = observed.working_time.between(sent_at, observed.now) / 60
    return f"{agent} has had {task} on {board} for {minutes:.0f} min, far past its time."


def _report_loss(observed: ObservedCell, who: str, alert: str) -> None:
    if observed.calendar.time_off:
        observed.presence.switched_off[who] = alert
    else:
        observed.alerts.add(alert)


def _note_if_overdue(observed: ObservedCell, station: str, sent_at: float, expected_s: float) -> bool:
    """Whether it is overdue; if not yet, the timer is set. The time counts from the end of a break or a fault."""
    heartbeat = observed.presence.stations[station]
    if heartbeat.state is not StationState.READY:
        return False
    allowed_s = OVERDUE_FACTOR * expected_s + OVERDUE_GRACE_S
    overdue_at = observed.working_time.after(max(sent_at, heartbeat.since), allowed_s)
    observed.timer.set(overdue_at)
    return observed.reached(overdue_at)


def overrun_at(observed: ObservedCell, dispatch: Dispatch) -> float:
    return dispatch.sent_at + OVERRUN_FACTOR * dispatch.expected_s + observed.settings.cobot_timeout_s


def _watch_goal(observed: ObservedCell, dispatch: Dispatch, heard_at: float) -> None:
    timeout_s = observed.settings.cobot_timeout_s
    # A server that has sent no feedback at all may simply not send any.
    gives_no_feedback = dispatch.accepted and dispatch.started_at is None
    silent_at = max(heard_at + timeout_s, overrun_at(observed, dispatch) if gives_no_feedback else 0.0)
    observed.timer.set(silent_at)
    if observed.reached(silent_at):
        lifecycle.ask(observed, dispatch, f"{dispatch.agent} has fallen silent.")
        _reconcile(observed, dispatch)


def _reconcile(observed: ObservedCell, dispatch: Dispatch) -> None:
    observed.outbox.send(QueryGoal(dispatch.agent, dispatch.id))
    if dispatch.note:
        observed.outbox.send(CancelGoal(dispatch.agent, dispatch.id))


def _is_current(station: Heartbeat, stamp: float) -> bool:
    """Old stamps are late messages, unless they keep rising after the heartbeat was lost: then its clock was reset."""
    if station.stamp is not None and stamp < station.stamp:
        was_reset = station.state is None and station.late_stamp is not None and stamp > station.late_stamp
        station.late_stamp = stamp if station.state is None else None
        if not was_reset:
            return False
    station.stamp, station.late_stamp = stamp, None
    return True


def _change_state(observed: ObservedCell, station: str, state: StationState | None, reason: str) -> None:
    heartbeat = observed.presence.stations[station]
    heartbeat.state, heartbeat.since = state, observed.now
    if state is not StationState.READY:
        observed.presence.note_loss(observed.now)
    observed.planning.want(reason)
    for dispatch in observed.dispatches.values():
        if dispatch.station == station and dispatch.timed:
            dispatch.timed = False
            observed.outbox.save(dispatch)
