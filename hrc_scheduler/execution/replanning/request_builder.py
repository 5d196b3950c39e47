"""Copies what the dispatcher knows into a request for a plan."""

import math
from collections.abc import Iterator

from hrc_scheduler.execution.dispatch import lifecycle, preconditions
from hrc_scheduler.execution.replanning.adoption import announced
from hrc_scheduler.execution.replanning.estimates import expected_end
from hrc_scheduler.execution.replanning.horizon import boards_to_plan, is_obstacle, is_pressing, usable_stations
from hrc_scheduler.execution.replanning.request import BoardProgress, PlanRequest
from hrc_scheduler.execution.state.board_record import BoardRecord
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import Assignment, MaxLag, PlanEntry
from hrc_scheduler.execution.state.records import Dispatch
from hrc_scheduler.model.snapshot import AgentAvailability

# An improvement keeps the two tasks that a screen lists, and one more that may come into view while it runs.
KEPT_BY_AN_IMPROVEMENT = 3


def build_request(observed: ObservedCell, number: int, improving: bool) -> PlanRequest:
    stations, agenda = usable_stations(observed), observed.planning.agenda
    boards = tuple(_progress(observed, board) for board in boards_to_plan(observed, stations))
    crew, skills = observed.crew, frozenset(skill for board in boards for skill in board.product.skills)
    return PlanRequest(
        number=number,
        now=observed.working_time.resumes_at(observed.now),
        cell=crew.cell_trained_for(skills) if observed.is_between_crews else crew.cell_expecting(skills),
        stations=tuple(stations),
        absent=frozenset(
            robot.id
            for robot in observed.cell.robots
            if is_obstacle(observed, preconditions.why_agent_absent(observed, robot.id))
        ),
        boards=boards,
        releases=dict(_releases(observed)),
        pace=observed.pace.excerpt({board.pace_key for board in boards}),
        previous=tuple(filter(None, map(observed.rest_of, agenda.plan.entries))),
        announced=announced(observed, agenda, KEPT_BY_AN_IMPROVEMENT if improving else 1),
        change_threshold_s=math.inf if improving else observed.settings.change_threshold_s,
        improving=improving,
        working_time=observed.working_time,
    )


def _releases(observed: ObservedCell) -> Iterator[tuple[str, AgentAvailability]]:
    for agent in observed.cell.agent_by_id:
        if work := observed.dispatches.work_of(agent):
            end = max(
                expected_end(observed, other)
                for other in observed.dispatches.bundle_of(work)
                if other.task == work.task
            )
            yield agent, lifecycle.release_after(observed, work, end)
        elif last := observed.counters.last_releases.get(agent):
            yield agent, last[-1]


def _progress(observed: ObservedCell, board: BoardRecord) -> BoardProgress:
    # What has been called off is planned anew, or waits for a missing part.
    at_work = observed.dispatches.on_board(board.id)
    dispatches = [dispatch for dispatch in at_work if not dispatch.void and dispatch.task not in board.postponed]
    running = {dispatch.task for dispatch in dispatches}
    return BoardProgress(
        id=board.id,
        product=board.routing,
        pace_key=board.product.revision,
        station=board.station or board.pinned,
        begun=board.station is not None,
        due=board.due,
        pressing=is_pressing(observed, board),
        done=dict(board.done),
        running=tuple(
            _as_entry(observed, observed.dispatches.bundle_of(dispatch))
            for dispatch in dispatches
            if dispatch.id == dispatch.bundle
        ),
        parts=board.parts + sum(map(board.buffer_change, running)),
        counted=frozenset(board.counted),
        barred={task: frozenset(agents) for task, agents in board.barred.items()},
        waived=_standing_waivers(observed, board, running),
    )


def _as_entry(observed: ObservedCell, bundle: list[Dispatch]) -> PlanEntry:
    start = min(dispatch.sent_at for dispatch in bundle)
    assignments = []
    for task in dict.fromkeys(dispatch.task for dispatch in bundle):
        team = [dispatch for dispatch in bundle if dispatch.task == task]
        end = max(observed.now, *(expected_end(observed, dispatch) for dispatch in team))
        agents = tuple(dispatch.agent for dispatch in team)
        assignments.append(Assignment(task, agents, observed.working_time.between(start, end)))
    return PlanEntry(bundle[0].board, bundle[0].station, start, tuple(assignments))


def _standing_waivers(observed: ObservedCell, board: BoardRecord, running: set[str]) -> frozenset[MaxLag]:
    """Finding a waiver takes several solves, so it stands. One whose clock has begun to run is judged afresh."""
    waived = observed.planning.waived.get(board.id, ())
    return frozenset(max_lag for max_lag in waived if max_lag.after not in board.done and max_lag.after not in running)
