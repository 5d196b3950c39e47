"""Who is there: stations' heartbeats, cobots' action servers, and cobots that fall silent."""

from hrc_scheduler.execution.commands import CancelGoal, QueryGoal
from hrc_scheduler.execution.dispatch import lifecycle
from hrc_scheduler.execution.events import RobotSeen, StationHeard, StationState
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.presence import Heartbeat
from hrc_scheduler.execution.state.records import Dispatch
from hrc_scheduler.model.errors import unknown

# A cobot has this many times its expected duration before it counts as overrunning.
OVERRUN_FACTOR = 2.0


def station_heard(observed: ObservedCell, event: StationHeard) -> None:
    station = observed.presence.stations.get(event.station)
    if station is None:
        raise unknown("station", event.station, observed.presence.stations)
    if event.stamp is not None and not _is_current(station, event.stamp):
        return
    station.heard_at = observed.now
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
        observed.alerts.add(f"{event.robot} is no longer connected.")
    elif (work := observed.dispatches.work_of(event.robot)) and work.active:
        _reconcile(observed, work)


def clock_rewound(observed: ObservedCell) -> None:
    """Earlier stamps mean nothing now."""
    observed.alerts.add("The clock has jumped back. Cell time goes on from where it was.")
    for station in observed.presence.stations.values():
        station.stamp = None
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
            observed.alerts.add(f"Station {name} sends no heartbeat.")
            _change_state(observed, name, None, f"station {name} sends no heartbeat")


def watch_goals(observed: ObservedCell) -> None:
    for dispatch_id, heard_at in observed.presence.goals_heard_at.items():
        if not (dispatch := observed.dispatches[dispatch_id]).question:
            _watch_goal(observed, dispatch, heard_at)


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
    observed.presence.stations[station].state = state
    observed.planning.want(reason)
    for dispatch in observed.dispatches.values():
        if dispatch.station == station and dispatch.timed:
            dispatch.timed = False
            observed.outbox.save(dispatch)
