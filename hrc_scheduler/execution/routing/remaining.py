"""A board's routing: its product as it is still to be built, for the planner and the preconditions."""

import math
from collections.abc import Collection, Mapping, Sequence

from hrc_scheduler.execution.routing.product_graph import ProductGraph
from hrc_scheduler.model.product import AnyGroup, Link, Product, Task
from hrc_scheduler.model.wording import english


def postponed_tasks(
    graph: ProductGraph,
    done: Collection[str],
    lacking: Collection[str],
    emptied: Collection[str],
    deferred: Collection[str],
) -> frozenset[str]:
    """The open tasks that wait for missing parts. Those in `lacking` miss some of their parts, and `emptied` all.

    Work on other parts goes on, and so do turns. Work on the whole board, such as coating or unloading, does not.
    The `deferred` tasks wait for another reason, and so does all that follows them.
    """
    product = graph.product
    after_a_gap = set(lacking)
    blocked = {task for task in emptied if len(product.partners[task]) > 1 or not graph.names_parts}
    blocked.update(deferred)
    while True:
        size = len(blocked)
        for task in product.in_order:
            if not after_a_gap.isdisjoint(link.task for link in task.after):
                after_a_gap.add(task.id)
            needs_all_parts = not graph.parts(task.id) and not graph.is_turn(task.id) and task.id not in done
            follows_blocked = any(link.task in blocked for link in task.after) or any(
                sum(name not in blocked and name not in emptied for name in group.tasks) < group.count
                for group in task.after_any
            )
            if follows_blocked or (needs_all_parts and task.id in after_a_gap):
                blocked.update(product.partners[task.id])
            elif not blocked.isdisjoint(product.partners[task.id]):
                blocked.add(task.id)
        if len(blocked) == size:
            return frozenset(blocked.union(emptied).difference(done))


def routing_of(
    product: Product, done: Collection[str], postponed: Collection[str], parts_to_do: Mapping[str, Sequence[str]]
) -> Product:
    """Without the postponed tasks, and with only `parts_to_do` in the tasks that it names.

    An open task waits directly for the open ones before it, since a finished task between them would hide the order.
    """
    if len(postponed) == len(product.tasks):
        return product  # A product cannot be empty. A board with nothing to do is never planned.
    kept_before: dict[str, set[str]] = {}
    open_before: dict[str, set[str]] = {}
    tasks = {}
    for task in product.in_order:
        direct = [link.task for link in task.after]
        kept = kept_before[task.id] = _looking_through(postponed, direct, kept_before)
        open_before[task.id] = _looking_through(done, kept, open_before)
        if task.id not in postponed:
            awaited = kept if task.id in done else kept | open_before[task.id]
            tasks[task.id] = _relinked(task, awaited, postponed)
    for name, parts in parts_to_do.items():
        tasks[name] = narrowed(tasks[name], parts)
    return product.replace(
        tasks=tuple(tasks[task.id] for task in product.tasks if task.id in tasks),
        apart=tuple(pair for pair in product.apart if all(name in tasks for name in pair)),
        together=tuple(pair for pair in product.together if all(name in tasks for name in pair)),
    )


def narrowed(task: Task, parts: Sequence[str]) -> Task:
    """The task for some of its parts. It keeps its whole zone, which is the one that the screens draw."""
    if len(parts) >= len(task.parts):
        return task
    share, wording = len(parts) / len(task.parts), english()
    return task.replace(
        parts=tuple(parts),
        durations={who: math.ceil(time * share) for who, time in task.durations.items()},
        joint_duration=task.joint_duration and math.ceil(task.joint_duration * share),
        text=task.text and wording.say("task.only", text=task.text, parts=wording.listed(list(parts))),
    )


def _looking_through(hidden: Collection[str], tasks: Collection[str], behind: Mapping[str, set[str]]) -> set[str]:
    """The tasks, with each hidden one replaced by those behind it."""
    return {seen for task in tasks for seen in (behind[task] if task in hidden else [task])}


def _relinked(task: Task, awaited: set[str], postponed: Collection[str]) -> Task:
    links = [link for link in task.after if link.task in awaited]
    links += [Link(task=name) for name in sorted(awaited.difference(link.task for link in links))]
    groups = []
    for group in task.after_any:
        members = tuple(name for name in group.tasks if name not in postponed)
        groups.append(AnyGroup(tasks=members, count=min(group.count, len(members)), lag=group.lag))
    if (tuple(links), tuple(groups)) == (task.after, task.after_any):
        return task
    return task.replace(after=tuple(links), after_any=tuple(groups))
