"""What the simulated agents really did, and the executed schedule that it comes to."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from hrc_scheduler.model.checker import Violation, check
from hrc_scheduler.model.objective import scored
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run, Schedule

# Enough for any clock, and it removes the float noise of going from time units to seconds and back.
_DECIMALS = 8


@dataclass(frozen=True)
class Attempt:
    """One agent at one task, by the agent's own clock."""

    dispatch: str
    board: str
    task: str
    agent: str
    station: str
    start: float
    end: float | None = None
    done: bool = False


def executed(
    problem: Problem,
    attempts: Collection[Attempt],
    reworked_at: Mapping[tuple[str, str], float],
    scrapped: Collection[str],
) -> tuple[Schedule, list[Violation]]:
    """The record of the problem's boards, and the rules that the run broke.

    A schedule holds each task once, so failed tries, rework and scrapped boards are not in it.
    """
    finished = defaultdict(list)
    for attempt in attempts:
        key = (attempt.board, attempt.task)
        if attempt.done and attempt.start < reworked_at.get(key, math.inf):
            finished[key].append(attempt)
    built = problem.replace(boards=tuple(board for board in problem.boards if board.id not in scrapped))
    teams, repeats = [], []
    for board in built.boards:
        product = built.product_of(board.id)
        for task in (task for task in product.tasks if finished[board.id, task.id]):
            teams.append(_last_team(finished[board.id, task.id]))
            is_joint = task.joint_duration is not None or len(product.partners[task.id]) > 1
            if not is_joint and len(finished[board.id, task.id]) > 1:
                repeats.append(Violation("once", f"{board.id}/{task.id} was done twice"))
    runs, stations = [_run(problem, team) for team in teams], {team[0].board: team[0].station for team in teams}
    schedule = scored(built, runs, stations).replace(status="executed")
    # What is left out also moved parts and changed tools, so without it those two rules cannot be judged.
    unjudged = ("agent", "buffer") if sum(map(len, teams)) < len(attempts) else ()
    return schedule, repeats + [violation for violation in check(built, schedule) if violation.rule not in unjudged]


def _last_team(attempts: list[Attempt]) -> list[Attempt]:
    """The last to finish the task, and the partner who did it with them. Earlier ones were halves of a failed joint."""
    last = max(attempts, key=lambda attempt: attempt.start)
    return [last, *(other for other in attempts if other.agent != last.agent and (other.end or 0) >= last.start)]


def _run(problem: Problem, team: list[Attempt]) -> Run:
    agents = sorted((attempt.agent for attempt in team), key=lambda name: problem.agent_by_id[name].is_robot)
    start, end = min(attempt.start for attempt in team), max(attempt.end or attempt.start for attempt in team)
    start, end = (round(moment / problem.time_unit_s, _DECIMALS) for moment in (start, end))
    return Run.by(agents, team[0].board, team[0].task, start, end)
