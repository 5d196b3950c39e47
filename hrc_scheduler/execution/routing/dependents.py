"""What else is spoilt when some work must be done again."""

from collections.abc import Container, Mapping

from hrc_scheduler.execution.routing.product_graph import ProductGraph
from hrc_scheduler.model.product import Task

Work = Mapping[str, frozenset[str]]
"""Tasks, each with some of its parts. A task that has no parts is meant whole."""


def whole(graph: ProductGraph, task: str) -> Work:
    return {task: frozenset(graph.parts(task))}


def all_work_on(graph: ProductGraph, part: str) -> Work:
    return dict.fromkeys(graph.tasks_of_part[part], frozenset([part]))


def merged(*works: Work) -> Work:
    tasks = dict.fromkeys(task for work in works for task in work)
    return {task: frozenset(part for work in works for part in work.get(task, ())) for task in tasks}


def with_dependents(graph: ProductGraph, work: Work, done: Container[str]) -> Work:
    """That work, all that builds on it, and the tasks that start together with any of those."""
    while True:
        spoilt = merged(work, _dependents(graph, work, done))
        partners = {partner for task in spoilt for partner in graph.product.partners[task] if partner not in spoilt}
        if not partners:
            return spoilt
        work = merged(work, *(whole(graph, partner) for partner in sorted(partners)))


def _dependents(graph: ProductGraph, work: Work, done: Container[str]) -> Work:
    """Of later tasks with parts only the same parts count, and a turn does not: the next round is none the worse."""
    parts = frozenset(part for some in work.values() for part in some) if graph.names_parts else frozenset()
    reached, dependents = set(work), {}
    for task in graph.product.in_order:
        if not _builds_on(task, reached, done):
            continue
        reached.add(task.id)
        own = frozenset(graph.parts(task.id))
        if not parts:
            dependents[task.id] = own
        elif own & parts or not (own or graph.is_turn(task.id)):
            dependents[task.id] = own & parts
    return dependents


def _builds_on(task: Task, reached: set[str], done: Container[str]) -> bool:
    for group in task.after_any:
        sound = [name for name in group.tasks if name in done and name not in reached]
        if len(sound) < group.count and not reached.isdisjoint(group.tasks):
            return True
    return any(link.task in reached for link in task.after)
