"""Who is there: stations' heartbeats, cobots' action servers, and cobots that fall silent."""

from hrc_scheduler.execution.commands import CancelGoal, QueryGoal
from hrc_scheduler.execution.dispatch import lifecycle
from hrc_scheduler.execution.events import RobotSeen, StationHeard, StationState
from hrc_scheduler.execution.state.observed_cell import ObservedCell, StationRecord
from hrc_scheduler.execution.state.records import Dispatch
from hrc_scheduler.model.errors import unknown

# A cobot has this many times its expected duration before it counts as overrunning.
OVERRUN_FACTOR = 2.0


def station_heard(observed: ObservedCell, event: StationHeard) -> None:
    station = observed.stations.get(event.station)
    if station is None:
        raise unknown("station", event.station, observed.stations)
    if event.stamp is not None and not _is_current(station, event.stamp):
        return
    station.heard_at = observed.now
    observed.changed |= station.detail != event.detail
    station.detail = event.detail
    if station.state is not event.state:
        _change_state(observed, event.station, event.state, f"station {event.station}: {event.state.value}")
        if event.state is StationState.FAULT:
            observed.alert(f"Station {event.station} has a fault. {event.detail}".strip())


def robot_seen(observed: ObservedCell, event: RobotSeen) -> None:
    if event.online == (event.robot in observed.online):
        return
    observed.online ^= {event.robot}
    observed.want_plan(f"{event.robot} is {'connected' if event.online else 'gone'}")
    if not event.online:
        observed.alert(f"{event.robot} is no longer connected.")
    elif (work := observed.work_of(event.robot)) and work.active:
        _reconcile(observed, work)


def clock_rewound(observed: ObservedCell) -> None:
    """Earlier stamps mean nothing now."""
    observed.alert("The clock has jumped back. Cell time goes on from where it was.")
    for station in observed.stations.values():
        station.stamp = None
    for board in observed.boards.values():
        board.stamp = None
        observed.save(board)


def watch_stations(observed: ObservedCell) -> None:
    timeout_s = observed.settings.heartbeat_timeout_s
    for name, station in observed.stations.items():
        if timeout_s and station.state is not None and observed.reached(station.heard_at + timeout_s):
            observed.alert(f"Station {name} sends no heartbeat.")
            _change_state(observed, name, None, f"station {name} sends no heartbeat")


def watch_goals(observed: ObservedCell) -> None:
    for dispatch_id, heard_at in observed.heard_at.items():
        if not (dispatch := observed.dispatches[dispatch_id]).question:
            _watch_goal(observed, dispatch, heard_at)


def overrun_at(observed: ObservedCell, dispatch: Dispatch) -> float:
    return dispatch.sent_at + OVERRUN_FACTOR * dispatch.expected_s + observed.settings.cobot_timeout_s


def _watch_goal(observed: ObservedCell, dispatch: Dispatch, heard_at: float) -> None:
    timeout_s = observed.settings.cobot_timeout_s
    # A server that has sent no feedback at all may simply not send any.
    gives_no_feedback = dispatch.accepted and dispatch.started_at is None
    if observed.reached(max(heard_at + timeout_s, overrun_at(observed, dispatch) if gives_no_feedback else 0.0)):
        lifecycle.ask(observed, dispatch, f"{dispatch.agent} has fallen silent.")
        _reconcile(observed, dispatch)


def _reconcile(observed: ObservedCell, dispatch: Dispatch) -> None:
    observed.commands.append(QueryGoal(dispatch.agent, dispatch.id))
    if dispatch.note:
        observed.commands.append(CancelGoal(dispatch.agent, dispatch.id))


def _is_current(station: StationRecord, stamp: float) -> bool:
    """Old stamps are late messages, unless they keep rising after the heartbeat was lost: then its clock was reset."""
    if station.stamp is not None and stamp < station.stamp:
        was_reset = station.state is None and station.late_stamp is not None and stamp > station.late_stamp
        station.late_stamp = stamp if station.state is None else None
        if not was_reset:
            return False
    station.stamp, station.late_stamp = stamp, None
    return True


def _change_state(observed: ObservedCell, station: str, state: StationState | None, reason: str) -> None:
    observed.stations[station].state = state
    observed.want_plan(reason)
    for dispatch in observed.dispatches.values():
        if dispatch.station == station and dispatch.timed:
            dispatch.timed = False
            observed.save(dispatch)
