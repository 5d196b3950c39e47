"""The executed schedule that a run comes to."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.model.checker import EXECUTED_TOGETHER_SLACK, Violation, check
from hrc_scheduler.model.objective import scored
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run, Schedule
from hrc_scheduler.simulation.truth.entries import Attempt
from hrc_scheduler.simulation.truth.shop_floor import ShopFloor

# Enough for any clock, and it removes the float noise of going from time units to seconds and back.
_DECIMALS = 8


def executed(problem: Problem, attempts: Iterable[Attempt], scrapped: Collection[str]) -> Schedule:
    """The record of the problem's boards. `attempts` are in the order of their starts.

    A schedule holds each task once: the first time that it seemed done. So failed tries, rework, removals and
    scrapped boards are not in it.
    """
    built = _without(problem, scrapped)
    by_group: dict[tuple[str, tuple[str, ...]], list[Attempt]] = defaultdict(list)
    for attempt in attempts:
        if attempt.kind is Kind.TASK and attempt.board in built.board_by_id:
            by_group[attempt.board, built.product_of(attempt.board).partners[attempt.task]].append(attempt)
    kept = [attempt for (_, group), tries in by_group.items() for attempt in _first_success(problem, group, tries)]
    teams: dict[tuple[str, str], list[Attempt]] = defaultdict(list)
    for attempt in kept:
        teams[attempt.board, attempt.task].append(attempt)
    stations = {attempt.board: attempt.station for attempt in kept}
    return scored(built, [_run(problem, team) for team in teams.values()], stations).replace(status="executed")


def broken_rules(problem: Problem, record: Schedule, floor: ShopFloor, scrapped: Collection[str]) -> list[Violation]:
    """Those of a schedule, as far as the record can show them."""
    if any(board.is_disturbed or board.was_returned for board in floor.boards.values()):
        # Rework and missing parts change the order of the tasks, and a schedule has one station for each board.
        return []
    # What is left out also moved parts, changed tools and kept partners waiting.
    has_gaps = sum(len(run.agents) for run in record.tasks) < len(floor.attempts)
    unjudged: tuple[str, ...] = ("agent", "buffer", "together") if has_gaps else ()
    # The skills were those of the people, whom a schedule does not name.
    unjudged += ("skill",) if problem.people else ()
    return [violation for violation in check(_without(problem, scrapped), record) if violation.rule not in unjudged]


def _without(problem: Problem, boards: Collection[str]) -> Problem:
    return problem.replace(boards=tuple(board for board in problem.boards if board.id not in boards))


def _first_success(problem: Problem, group: tuple[str, ...], attempts: list[Attempt]) -> list[Attempt]:
    """Of the attempts at tasks that start together, those of the first try in which everybody succeeded."""
    slack_s = EXECUTED_TOGETHER_SLACK * problem.time_unit_s
    team: dict[str, Attempt] = {}
    for attempt in attempts:
        # A worker's half is shown only once the robots have theirs, so anything else begins a new try.
        if not attempt.partner:
            team = {}
        elif problem.agent_by_id[attempt.agent].is_robot:
            team = {agent: other for agent, other in team.items() if attempt.start - other.start <= slack_s}
        team[attempt.agent] = attempt
        is_whole = {other.task for other in team.values()} == set(group)
        if is_whole and all(other.seems_done and other.partner in ("", *team) for other in team.values()):
            return list(team.values())
    return list({attempt.task: attempt for attempt in attempts if attempt.seems_done}.values())


def _run(problem: Problem, team: list[Attempt]) -> Run:
    agents = sorted((attempt.agent for attempt in team), key=lambda name: problem.agent_by_id[name].is_robot)
    start, end = min(attempt.start for attempt in team), max(attempt.at for attempt in team)
    start, end = (round(moment / problem.time_unit_s, _DECIMALS) for moment in (start, end))
    return Run.by(agents, team[0].board, team[0].task, start, end)
