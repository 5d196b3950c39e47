from random import Random

import pytest
from random_problems import random_problem
from small_cells import cell, task

from hrc_scheduler.model.checker import check
from hrc_scheduler.model.snapshot import EMPTY
from hrc_scheduler.planning import Budget
from hrc_scheduler.planning.bottlenecks import find_bottlenecks
from hrc_scheduler.planning.budget import Deadline
from hrc_scheduler.planning.heuristic import start_cause as kinds
from hrc_scheduler.planning.heuristic.board_by_board import plan_by_priority
from hrc_scheduler.planning.heuristic.warm_start import follow
from hrc_scheduler.planning.instance import ORIGIN, Instance


def followed(problem, order, **stations):
    """From `b1/a w1, ...`. The board is b1 and lies at s1, unless they are given."""
    instance, entries = Instance(problem, EMPTY), []
    stations = dict.fromkeys(instance.boards, "s1") | stations
    for name, agent in map(str.split, order.split(",")):
        board, _, name = name.rpartition("/")
        operation = instance.operation_of[board or "b1", name]
        entries.append(([operation], tuple(m for m in operation.modes[stations[operation.board]] if agent in m.agents)))
    return follow(instance, stations, entries)


def last_cause(builder):
    start, kind, before = builder.cause_of(builder.plan().placements[-1].operation)
    return start, kind, None if before == ORIGIN else builder.instance.operations[before].task.id


A, B = task("a", 2, 2), task("b", 1, 1)
CHANGE = [{"agent": "w1", "from": "x", "to": "y", "time": 4}]
CAUSES = {
    kinds.REST: (cell(A | {"rest": {"w1": 3}}, B), "a w1, b w1", 5, "a"),
    kinds.TOOL_CHANGES: (cell(A | {"tool": "x"}, B | {"tool": "y"}, setups=CHANGE), "a w1, b w1", 6, "a"),
    kinds.SWITCHING: (cell(A, boards=2, switch_time=3), "a r1, b2/a r1", 5, "a"),
    kinds.LAGS: (cell(A, B | {"after": [{"task": "a", "lag": 7}]}), "a w1, b r1", 9, "a"),
    kinds.SAFETY: (cell(A, B, product={"apart": [["a", "b"]]}), "a w1, b r1", 2, "a"),
    kinds.RELEASE: (cell(A, boards=[{"release": 8}]), "a w1", 8, None),
    kinds.OTHER: (cell(A, boards=2), "a w1, b2/a r1", 2, "a"),
}


@pytest.mark.parametrize("kind", CAUSES)
def test_each_start_comes_with_its_cause(kind):
    problem, order, start, before = CAUSES[kind]
    assert last_cause(followed(problem, order)) == (start, kind, before)


def test_a_predecessor_is_delayed_until_its_max_lag_holds():
    problem = cell(task("long", robot=9), A, B | {"after": [{"task": "a", "max_lag": 1}]})
    assert [placed.start for placed in followed(problem, "long r1, a w1, b r1").plan().placements] == [0, 6, 9]


@pytest.mark.parametrize(
    ("problem", "order"),
    [
        (cell(A, B | {"after": ["a"]}), "b w1, a w1"),
        (cell(A, B, boards=2), "a w1, b2/a w1"),
        (cell(A | {"buffer": 1}, B | {"buffer": 1}, buffer=1), "a w1, b w1"),
        (cell(A, task("long", 9), B | {"after": [{"task": "a", "max_lag": 1}]}), "a w1, long w1, b w1"),
    ],
    ids=["before its predecessor", "station in use", "buffer full", "max_lag out of reach"],
)
def test_an_order_that_no_times_can_save_is_refused(problem, order):
    assert followed(problem, order) is None


@pytest.mark.parametrize("seed", range(12))
def test_no_task_could_start_earlier_and_the_critical_chain_accounts_for_the_makespan(seed):
    problem = random_problem(seed, tightness=0, fixtures=seed % 2)
    problem = problem.replace(stations=[station.replace(buffer=None) for station in problem.stations])
    instance = Instance(problem, EMPTY)
    plan = plan_by_priority(instance, "lpt", Random(seed), Deadline(Budget(work=10)))
    schedule = instance.schedule_of(plan)
    assert check(problem, schedule) == []
    assert sum(find_bottlenecks(problem, schedule).chain_time.values()) == schedule.makespan
    # A task that takes no time could jump the order that the builder was given.
    for number, placed in enumerate(plan.placements if all(run.end > run.start for run in schedule.tasks) else ()):
        earlier = [*plan.placements[:number], placed._replace(start=placed.start - 1), *plan.placements[number + 1 :]]
        assert check(problem, instance.schedule_of(plan._replace(placements=earlier)))
