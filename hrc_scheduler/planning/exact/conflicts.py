"""When no schedule exists: a small set of rules that clash, and what to relax."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Product, Task
from hrc_scheduler.planning import exact
from hrc_scheduler.planning.budget import Deadline
from hrc_scheduler.planning.instance import Instance, narrowed

LISTED_RULES = 12
SECONDS_PER_TRIAL = 2.0


class Rule(NamedTuple):
    """One rule that a user could relax."""

    key: tuple[str | int, ...]
    statement: str
    remedy: str


def find_hopeless(instance: Instance, deadline: Deadline) -> Instance | None:
    """Boards that have no schedule even alone, which is much quicker to find out than for all at once."""
    problem, boards = instance.problem, instance.boards.values()
    # Another board's task can shorten a tool change, so only a clash without setups is sure to stay one.
    problem = problem.replace(setups=()) if problem.setups and len(boards) > 1 else problem
    kinds = {board.id if board.begun else (board.board.product, *board.stations): board for board in reversed(boards)}
    suspects = [[board.id for board in boards if board.urgent], *([board.id] for board in reversed(kinds.values()))]
    for suspect in filter(None, suspects):
        part = Instance(*narrowed(problem, instance.snapshot, suspect))
        if deadline.left and exact.find_any(part, deadline.share(0.5)).bound == math.inf:
            return part
    return None


def explain(instance: Instance, deadline: Deadline) -> str:
    """Narrow an instance that has no schedule down to rules that are all needed for that."""
    rules = _narrow(instance, [], list(_rules(instance.problem)), deadline)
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
    relaxed = Instance(_with_only(instance.problem, {rule.key for rule in rules}), instance.snapshot)
    return exact.find_any(relaxed, deadline.at_most(SECONDS_PER_TRIAL)).bound == math.inf


def _rules(problem: Problem) -> Iterator[Rule]:
    for station in problem.stations:
        if station.buffer is not None:
            yield Rule(("buffer", station.id), f"the buffer of {station.id} holds {station.buffer}", "enlarge it")
    for product in problem.products:
        yield from _product_rules(product, problem.min_distance_mm)
    if problem.switch_time:
        yield Rule(("switch_time",), "a robot needs its switch_time between boards", "shorten it")
    for index, setup in enumerate(problem.setups):
        statement = f"{setup.agent} needs {setup.time} to change from {setup.from_tool} to {setup.to_tool}"
        yield Rule(("setup", index), statement, "shorten that setup")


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
    listed = {frozenset(pair) for pair in product.apart}
    for first, second in product.apart_pairs(min_distance_mm):
        remedy = "remove the apart pair" if {first, second} in listed else "move a part, or lower min_distance_mm"
        yield rule(f"{first} and {second} never overlap", remedy, "apart", first, second)


def _with_only(problem: Problem, keys: set[tuple[str | int, ...]]) -> Problem:
    """The problem without the other rules."""

    def relax_task(name: str, task: Task) -> Task:
        after = [
            link if timed else link.replace(max_lag=None)
            for index, link in enumerate(task.after)
            if (timed := (name, "max_lag", task.id, index) in keys) or (name, "after", task.id, index) in keys
        ]
        return task.replace(
            after=after,
            after_any=[group for at, group in enumerate(task.after_any) if (name, "after_any", task.id, at) in keys],
            rest=task.rest if (name, "rest", task.id) in keys else {},
            buffer=task.buffer if (name, "fills", task.id) in keys else min(0, task.buffer),
        )

    def relax(product: Product) -> Product:
        return product.replace(
            tasks=[relax_task(product.id, task) for task in product.tasks],
            together=[pair for pair in product.together if (product.id, "together", *pair) in keys],
            apart=[key[2:] for key in keys if key[:2] == (product.id, "apart")],
        )

    return problem.replace(
        stations=[at if ("buffer", at.id) in keys else at.replace(buffer=None) for at in problem.stations],
        setups=[setup for index, setup in enumerate(problem.setups) if ("setup", index) in keys],
        switch_time=problem.switch_time if ("switch_time",) in keys else 0,
        min_distance_mm=0,
        products=[relax(product) for product in problem.products],
    )
