"""When no schedule exists: a small set of rules that clash, and what to relax."""

import math
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hrc_scheduler.model.cell import Setup, TravelTime
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Product, Task
from hrc_scheduler.planning import exact
from hrc_scheduler.planning.budget import Deadline
from hrc_scheduler.planning.instance import Instance, narrowed

LISTED_RULES = 12
SECONDS_PER_TRIAL = 2.0

RuleKey = tuple[str | int, ...]


class Rule(NamedTuple):
    """One rule that a user could relax."""

    key: RuleKey
    statement: str
    remedy: str


def find_hopeless(instance: Instance, deadline: Deadline) -> Instance | None:
    """Boards that have no schedule even alone, which is much quicker to find out than for all at once."""
    problem, boards = instance.problem, instance.boards.values()
    problem = without_detours(problem) if len(boards) > 1 else problem
    kinds = {board.id if board.begun else (board.board.product, *board.stations): board for board in reversed(boards)}
    suspects = [[board.id for board in boards if board.urgent], *([board.id] for board in reversed(kinds.values()))]
    for suspect in filter(None, suspects):
        part = Instance(*narrowed(problem, instance.snapshot, suspect))
        if deadline.left and exact.find_any(part, deadline.share(0.5)).bound == math.inf:
            return part
    return None


def without_detours(problem: Problem) -> Problem:
    """Changeovers that no task of another board could shorten. A clash under these stays one among all boards."""
    return problem.replace(
        setups=(),
        switch_time=_shortest_ways(problem.switch_time, list(problem.station_by_id)),
        walk_time=_shortest_ways(problem.walk_time, list(problem.station_by_id)),
    )


def _shortest_ways(times: TravelTime, stations: list[str]) -> TravelTime:
    """By Floyd and Warshall. From a station to itself, too, a round trip may be quicker than the table says."""
    if isinstance(times, int):
        return times
    table = np.array([[times.get(origin, {}).get(goal, 0) for goal in stations] for origin in stations])
    for via in range(len(stations)):
        table = np.minimum(table, table[:, via, None] + table[via])
    return {origin: dict(zip(stations, row, strict=True)) for origin, row in zip(stations, table.tolist(), strict=True)}


def explain(instance: Instance, deadline: Deadline) -> str:
    """Narrow an instance that has no schedule down to rules that are all needed for that."""
    rules = _narrow(instance, [], list(rules_of(instance.problem)), deadline)
    lines = [f"  - {rule.statement} ({rule.remedy})" for rule in rules[:LISTED_RULES]]
    if len(rules) > LISTED_RULES:
        lines.append(f"  - and {len(rules) - LISTED_RULES} more")
    return "\n".join(["With these agents and durations, these rules clash. Relax one of them:", *lines])


def _narrow(instance: Instance, kept: list[Rule], rules: list[Rule], deadline: Deadline) -> list[Rule]:
    """Those of `rules` that must join `kept` for a clash, by halving (Junker's QuickXplain)."""
    if len(rules) < 2 or not deadline.left:
        return rules
    first, second = rules[: len(rules) // 2], rules[len(rules) // 2 :]
    second = [] if _clashes(instance, kept + first, deadline) else _narrow(instance, kept + first, second, deadline)
    if second and _clashes(instance, kept + second, deadline):
        return second
    return _narrow(instance, kept + second, first, deadline) + second


def _clashes(instance: Instance, rules: Sequence[Rule], deadline: Deadline) -> bool:
    relaxed = Instance(with_only(instance.problem, {rule.key for rule in rules}), instance.snapshot)
    return exact.find_any(relaxed, deadline.at_most(SECONDS_PER_TRIAL)).bound == math.inf


def rules_of(problem: Problem) -> Iterator[Rule]:
    for station in problem.stations:
        if station.buffer is not None:
            yield Rule(("buffer", station.id), f"the buffer of {station.id} holds {station.buffer}", "enlarge it")
    for product in problem.products:
        yield from _product_rules(product, problem.min_distance_mm)
    if problem.switch_time:
        yield Rule(("switch_time",), "a robot needs its switch_time between boards", "shorten it")
    if problem.walk_time:
        yield Rule(("walk_time",), "a worker needs the walk_time between stations", "shorten it")
    for setup in dict.fromkeys(setup for setup in problem.setups if setup.time):
        statement = f"{setup.agent} needs {setup.time} to change from {setup.from_tool} to {setup.to_tool}"
        yield Rule(("setup", *_row_of(setup)), statement, "shorten that setup")


def _row_of(setup: Setup) -> tuple[str, str, str]:
    return setup.agent, setup.from_tool, setup.to_tool


def _product_rules(product: Product, min_distance_mm: float) -> Iterator[Rule]:
    def rule(statement: str, remedy: str, *key: str | int) -> Rule:
        return Rule((product.id, *key), f"{product.id}: {statement}", remedy)

    for first, second in product.together:
        remedy = "remove the pair, or let two different agents do them"
        yield rule(f"{first} and {second} start together", remedy, "together", first, second)
    for task in product.tasks:
        for index, link in enumerate(task.after):
            wait = f"at least {link.lag} " if link.lag else ""
            remedy = "lower the lag" if link.lag else "remove the link"
            yield rule(f"{task.id} starts {wait}after {link.task} ends", remedy, "after", task.id, index)
            if link.max_lag is not None:
                statement = f"{task.id} starts at most {link.max_lag} after {link.task} ends"
                yield rule(statement, "raise the max_lag", "max_lag", task.id, index)
        for index, group in enumerate(task.after_any):
            statement = f"{task.id} waits for {group.count} of {', '.join(group.tasks)}"
            yield rule(statement, "lower the count", "after_any", task.id, index)
        if task.rest:
            yield rule(f"a rest follows {task.id}", "shorten it", "rest", task.id)
        if task.buffer > 0:
            yield rule(f"{task.id} puts a part in the buffer", "take a part out first", "fills", task.id)
        # One rule for each task, since a crowded board has far too many pairs.
        if task.places and min_distance_mm:
            statement = f"{task.id} keeps {min_distance_mm:g} mm from other tasks"
            yield rule(statement, "move a part, or lower min_distance_mm", "distance", task.id)
    for first, second in product.apart:
        yield rule(f"{first} and {second} never overlap", "remove the apart pair", "apart", first, second)


def with_only(problem: Problem, keys: Container[RuleKey]) -> Problem:
    """The problem without the other rules. All that is no rule is carried over from the original."""
    # A dropped setup stays as a row of no time, or the row of the agent's kind would take its place.
    setups = [row if ("setup", *_row_of(row)) in keys else row.replace(time=0) for row in problem.setups]
    return problem.replace(
        stations=[at if ("buffer", at.id) in keys else at.replace(buffer=None) for at in problem.stations],
        setups=setups,
        switch_time=problem.switch_time if ("switch_time",) in keys else 0,
        walk_time=problem.walk_time if ("walk_time",) in keys else 0,
        products=[_product_with_only(product, keys) for product in problem.products],
    )


def _product_with_only(product: Product, keys: Container[RuleKey]) -> Product:
    def kept(*key: str | int) -> bool:
        return (product.id, *key) in keys

    # Near tasks may overlap if they start together. Dropping that rule must not make them keep apart instead.
    parted = {name for pair in product.together if not kept("together", *pair) for name in pair}

    def relax(task: Task) -> Task:
        after = [
            link if kept("max_lag", task.id, index) else link.replace(max_lag=None)
            for index, link in enumerate(task.after)
            if kept("max_lag", task.id, index) or kept("after", task.id, index)
        ]
        keeps_distance = kept("distance", task.id) and task.id not in parted
        return task.replace(
            after=after,
            after_any=[group for index, group in enumerate(task.after_any) if kept("after_any", task.id, index)],
            rest=task.rest if kept("rest", task.id) else {},
            buffer=task.buffer if kept("fills", task.id) else min(0, task.buffer),
            position=task.position if keeps_distance else None,
            points=task.points if keeps_distance else (),
            face=None,  # Faces bind through `after` alone, and a product is refused if that leaves them unordered.
        )

    return product.replace(
        tasks=[relax(task) for task in product.tasks],
        together=[pair for pair in product.together if kept("together", *pair)],
        apart=[pair for pair in product.apart if kept("apart", *pair)],
    )
