"""Who is there: stations' heartbeats, cobots' action servers, and cobots that fall silent."""

from hrc_scheduler.execution.commands import CancelGoal, QueryGoal
from hrc_scheduler.execution.dispatch import lifecycle
from hrc_scheduler.execution.events import RobotSeen, StationHeard, StationState
from hrc_scheduler.execution.state.observed_cell import Floor, StationRecord
from hrc_scheduler.execution.state.records import Dispatch
from hrc_scheduler.model.errors import unknown

# A cobot has this many times its expected duration before it counts as overrunning.
OVERRUN_FACTOR = 2.0


def station_heard(floor: Floor, event: StationHeard) -> None:
    station = floor.stations.get(event.station)
    if station is None:
        raise unknown("station", event.station, floor.stations)
    if event.stamp is not None and not _is_current(station, event.stamp):
        return
    station.heard_at = floor.now
    floor.changed |= station.detail != event.detail
    station.detail = event.detail
    if station.state is not event.state:
        _change_state(floor, event.station, event.state, f"station {event.station}: {event.state.value}")
        if event.state is StationState.FAULT:
            floor.alert(f"Station {event.station} has a fault. {event.detail}".strip())


def robot_seen(floor: Floor, event: RobotSeen) -> None:
    if event.online == (event.robot in floor.online):
        return
    floor.online ^= {event.robot}
    floor.want_plan(f"{event.robot} is {'connected' if event.online else 'gone'}")
    if not event.online:
        floor.alert(f"{event.robot} is no longer connected.")
    elif (work := floor.work_of(event.robot)) and work.active:
        _reconcile(floor, work)


def clock_rewound(floor: Floor) -> None:
    """Earlier stamps mean nothing now."""
    floor.alert("The clock has jumped back. Cell time goes on from where it was.")
    for station in floor.stations.values():
        station.stamp = None
    for board in floor.boards.values():
        board.stamp = None
        floor.save(board)


def watch_stations(floor: Floor) -> None:
    timeout_s = floor.settings.heartbeat_timeout_s
    for name, station in floor.stations.items():
        if timeout_s and station.state is not None and floor.reached(station.heard_at + timeout_s):
            floor.alert(f"Station {name} sends no heartbeat.")
            _change_state(floor, name, None, f"station {name} sends no heartbeat")


def watch_goals(floor: Floor) -> None:
    for dispatch_id, heard_at in floor.heard_at.items():
        if not (dispatch := floor.dispatches[dispatch_id]).question:
            _watch_goal(floor, dispatch, heard_at)


def overrun_at(floor: Floor, dispatch: Dispatch) -> float:
    return dispatch.sent_at + OVERRUN_FACTOR * dispatch.expected_s + floor.settings.cobot_timeout_s


def _watch_goal(floor: Floor, dispatch: Dispatch, heard_at: float) -> None:
    timeout_s = floor.settings.cobot_timeout_s
    # A server that has sent no feedback at all may simply not send any.
    gives_no_feedback = dispatch.accepted and dispatch.started_at is None
    if floor.reached(max(heard_at + timeout_s, overrun_at(floor, dispatch) if gives_no_feedback else 0.0)):
        lifecycle.ask(floor, dispatch, f"{dispatch.agent} has fallen silent.")
        _reconcile(floor, dispatch)


def _reconcile(floor: Floor, dispatch: Dispatch) -> None:
    floor.commands.append(QueryGoal(dispatch.agent, dispatch.id))
    if dispatch.note:
        floor.commands.append(CancelGoal(dispatch.agent, dispatch.id))


def _is_current(station: StationRecord, stamp: float) -> bool:
    """Old stamps are late messages, unless they keep rising after the heartbeat was lost: then its clock was reset."""
    if station.stamp is not None and stamp < station.stamp:
        was_reset = station.state is None and station.late_stamp is not None and stamp > station.late_stamp
        station.late_stamp = stamp if station.state is None else None
        if not was_reset:
            return False
    station.stamp, station.late_stamp = stamp, None
    return True


def _change_state(floor: Floor, station: str, state: StationState | None, reason: str) -> None:
    floor.stations[station].state = state
    floor.want_plan(reason)
    for dispatch in floor.dispatches.values():
        if dispatch.station == station and dispatch.timed:
            dispatch.timed = False
            floor.save(dispatch)
