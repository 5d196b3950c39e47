import math
from itertools import permutations

import pytest
from kernel_lists import chain_of, random_encodings, random_list, written_chain
from planning.small_cells import cell, task

from hrc_scheduler.model.checker import check
from hrc_scheduler.planning.search.chain import Moves
from hrc_scheduler.planning.search.kernel.sweep import anneal

FROZEN, BOILING = 1e-9, 1e9
TOOL_CHANGES = [
    {"agent": "human", "from": first, "to": second, "time": 5} for first, second in permutations(["iron", "cutter"])
]


def only(move, chain):
    chain.use_moves(Moves(*(name == move for name in Moves._fields)))
    return chain


def best_by(move, problem, text):
    """The least cost that this move alone reaches, if it may never make things worse."""
    chain = only(move, written_chain(problem, text))
    chain.sweep(200, FROZEN, surrogate_weight=0)
    return chain.best_cost


def without_rules_that_need_exact_timing(problem):
    """The estimate leaves those to the exact timing that follows it, and takes `after_any` as it stood before."""
    data = problem.to_data()
    for holder, key in ("stations", "buffer"), ("boards", "due"):
        for row in data[holder]:
            row.pop(key, None)
    for step in (step for product in data["products"] for step in product["tasks"]):
        step.pop("after_any", None)
        step["after"] = [{"task": link["task"], "lag": link["lag"]} for link in step["after"]]
    return type(problem).model_validate(data)


@pytest.fixture(scope="module")
def plain_lists():
    encodings = random_encodings(range(60), without_rules_that_need_exact_timing, tasks=7)
    return [(encoding, *listed) for encoding, rng in encodings if (listed := random_list(encoding.instance, rng))]


@pytest.mark.parametrize("move", Moves._fields)
def test_the_estimate_of_a_move_is_the_exact_cost(move, plain_lists):
    """The list that a sweep ends with is the one that its last accepted move made."""
    judged = 0
    for listed in plain_lists:
        chain = only(move, chain_of(*listed))
        chain.search["lookahead"] = len(chain.order)
        for temperature in [BOILING, FROZEN] * 20:
            chain.search["estimated_cost"], chain.search["temperature"] = math.nan, temperature
            exact = anneal(chain.memory, 1)
            if not math.isnan(chain.search["estimated_cost"]):
                assert chain.search["estimated_cost"] == pytest.approx(exact)
                judged += 1
    assert judged > 100


@pytest.mark.parametrize("move", Moves._fields)
def test_a_move_keeps_every_rule(move):
    changed = 0
    for encoding, rng in random_encodings(range(50), tasks=8, tightness=0.5):
        instance = encoding.instance
        if (listed := random_list(instance, rng)) and (chain := chain_of(encoding, *listed)):
            before = chain.best_cost
            only(move, chain).sweep(10, temperature=1, surrogate_weight=0)
            assert check(instance.problem, instance.schedule_of(chain.best().plan(encoding)), instance.snapshot) == []
            changed += chain.best_cost < before
    assert changed > 2


def test_postponing_lets_urgent_work_go_first():
    problem = cell(task("idle", 5), task("urgent", 1), task("long", robot=9, after=["urgent"]))
    assert best_by("postponing", problem, "idle:w1 urgent:w1 long:r1") == 10


def test_postponing_may_hand_work_to_another_agent():
    assert best_by("postponing", cell(task("a", 5), task("b", 5, 6)), "a:w1 b:w1") == 6


def test_advancing_brings_predecessors_along():
    problem = cell(task("idle", 5), task("a", robot=1), task("b", 1, after=["a"]), task("long", robot=9, after=["b"]))
    assert best_by("advancing", problem, "idle:w1 a:r1 b:w1 long:r1") == 11


def test_trading_gains_where_handing_over_one_task_would_lose():
    problem, crossed = cell(task("a", 6, 4), task("b", 4, 6)), "a:w1 b:r1"
    assert (best_by("trading", problem, crossed), best_by("postponing", problem, crossed)) == (4, 6)


def test_swapping_runs_joins_the_runs_of_one_tool():
    tools = ["iron", "iron", "cutter", "cutter", "iron", "iron"]
    problem = cell(*(task(f"t{n}", 1, tool=tool) for n, tool in enumerate(tools)), setups=TOOL_CHANGES)
    assert best_by("swapping_runs", problem, " ".join(f"t{n}:w1" for n in range(6))) == 11


def test_exchanging_finds_work_outside_the_robots_zone():
    near, far = {"position": [0, 0]}, {"position": [100, 0]}
    tasks = [task("joint", robot=4, **near), task("near", 4, **near), task("aside", 0), task("far", 4, **far)]
    assert best_by("exchanging", cell(*tasks, min_distance_mm=50), "joint:r1 near:w1 aside:w1 far:w1") == 8
