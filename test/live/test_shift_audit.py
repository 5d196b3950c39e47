"""The audit passes a shift with a fault, and fails the same shift once the safeguard against it is taken out."""

import math
from collections.abc import Callable
from typing import NamedTuple

import pytest
from desk import cell, task
from shift_audit import AuditedShift

from hrc_scheduler.execution.clock import CellClock
from hrc_scheduler.execution.dispatch import board_flow, goals, policy, preconditions
from hrc_scheduler.execution.dispatch.wait_reasons import WaitCause
from hrc_scheduler.execution.events import BoardCommanded, Verb
from hrc_scheduler.execution.handlers import called_off_goals, restart, rework
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.replanning import horizon
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.execution.state import dispatches
from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.model.errors import NoScheduleError
from hrc_scheduler.model.problem import Board, Problem
from hrc_scheduler.simulation.faults import Fault
from hrc_scheduler.simulation.shift import Scenario, Shift
from hrc_scheduler.simulation.supervisor import Flaw
from hrc_scheduler.simulation.truth.entries import Attempt

# With it the cobot accepts only after the operator has answered, the clock steps ahead, and the backup is old enough.
SEED = 19


def two_boards(*tasks, **keys):
    problem = cell(*tasks, **keys)
    return problem.replace(boards=tuple(Board(id=name, product=problem.products[0].id) for name in ("a", "b")))


BOTH_PARTS = {"parts": ["R1", "R2"], "points": [[10, 10], [20, 10]]}
TURNED = two_boards(
    task("load", human=2, face="top"),
    task("place", human=2, after=["load"], face="top", **BOTH_PARTS),
    task("turn", human=2, after=["place"], step="turn"),
    task("solder", robot=8, after=["turn"], face="bottom", **BOTH_PARTS),
    task("cut", robot=2, after=[{"task": "solder", "lag": 30}], face="bottom", **BOTH_PARTS),
    task("unload", human=2, after=["cut"], face="bottom"),
)
CROWDED = two_boards(
    task("glue", human=3, position=[0, 0]), task("drill", robot=3, position=[5, 0]), min_distance_mm=10
)
BUFFERED = two_boards(
    *(task(f"put{n}", human=1, buffer=1) for n in range(3)),
    *(task(f"take{n}", robot=5, buffer=-1, after=[f"put{n}"]) for n in range(3)),
    buffer=1,
)


def once_begun(board, name, act):
    """The fault strikes as soon as that task of that board has begun."""

    def strike(shift):
        while not any((attempt.board, attempt.task) == (board, name) for attempt in shift.floor.attempts.values()):
            shift.virtual_clock.step()
        act(shift)

    return strike


def force(fault):
    return lambda shift: [injector.forced.add(fault) for injector in shift.injectors]


def find(*flaw):
    return lambda shift: shift.plant.supervisor.find(Flaw(*flaw), shift.virtual_clock.now)


def scrap(shift):
    shift.plant.requests.append(BoardCommanded("a", Verb.SCRAP))


def order_for_tomorrow(shift):
    shift.plant.order_for_tomorrow(0.0)


def nothing(*_, **__):
    return None


def without_rule(name):
    return [(preconditions, "_RULES", tuple(rule for rule in preconditions._RULES if rule.__name__ != name))]


def never_asking_for(kind):
    needed, request = preconditions.handling_needed, board_flow.request_handling

    def other_need(board, entry):
        need = needed(board, entry)
        return None if need and need.kind is kind else need

    def other_request(observed, asked, *details):
        return None if asked is kind else request(observed, asked, *details)

    return [(preconditions, "handling_needed", other_need), (board_flow, "request_handling", other_request)]


def taking_the_latest_revision(observed, fit=restart.fit_to_cell):
    for board in observed.boards.values():
        board.product = observed.products[board.product.id]
    fit(observed)


def reworking_every_part(board, name, part, requested=rework._requested_work):
    return requested(board, name, "")


def claiming_a_break(*arguments, wait=policy._wait):
    return wait(*arguments)._replace(cause=WaitCause.BREAK)


class Case(NamedTuple):
    strike: Callable
    patches: list
    """What takes the safeguard out."""
    finding: str
    problem: Problem = TURNED


CASES = {
    "scrap is not removed": Case(
        once_begun("a", "solder", scrap), never_asking_for(Kind.REMOVE_BOARD), "fixture: .* finds a still at"
    ),
    "an ended board is not returned": Case(
        once_begun("b", "load", find("a", "cut")), never_asking_for(Kind.RETURN_BOARD), "fixture: .* finds no board"
    ),
    "the board is not turned back": Case(
        once_begun("a", "solder", find("a", "place")), never_asking_for(Kind.TURN_BOARD), "face: "
    ),
    "rework leaves its dependents": Case(
        once_begun("b", "load", find("a", "solder")),
        [(rework, "with_dependents", lambda graph, work, done: work)],
        "complete: a has ended without cut",
    ),
    "rework of one part takes all": Case(
        once_begun("a", "cut", find("a", "solder", "R1")),
        [(rework, "_requested_work", reworking_every_part)],
        "once: .* solder of R2",
    ),
    "a mistaken tap stays": Case(
        once_begun("a", "load", force(Fault.MISTAP)), [(rework, "redo", lambda *_: [])], "(part|complete): "
    ),
    "a missing part is soldered": Case(
        once_begun("a", "load", force(Fault.MISSING)),
        [(goals, "_aimed_at", lambda product, whole, parts: whole)],
        "part: .* without place",
    ),
    "a late goal is not cancelled again": Case(
        force(Fault.LATE), [(called_off_goals, "showed_life", nothing)], "(once|apart|fixture): .* r's"
    ),
    "tomorrow's board goes first": Case(
        order_for_tomorrow,
        [
            (horizon, "_is_workable", horizon.is_wanted),
            (horizon, "queue", lambda observed: list(observed.boards.values())),
            (policy, "_trouble_from", lambda *_: math.inf),
        ],
        "idle: ",
    ),
    "a lag follows the wall clock": Case(
        once_begun("a", "solder", lambda shift: shift.virtual_clock.after(9, lambda: force(Fault.STEP)(shift))),
        [(CellClock, "_steady_seconds_until", nothing)],
        "after: .* after solder",
    ),
    "an open board takes a revision": Case(
        once_begun("a", "load", force(Fault.REVISION)),
        [(restart, "fit_to_cell", taking_the_latest_revision)],
        "revision: ",
    ),
    "a restored journal is trusted": Case(
        once_begun("a", "cut", force(Fault.RESTORE)), [(Journal, "_pause_on_copy", nothing)], "(once|fixture): "
    ),
    "a restored journal repeats ids": Case(
        once_begun("a", "cut", force(Fault.RESTORE)),
        [(dispatches.secrets, "token_hex", lambda size: "0")],
        "(once|complete|fixture|face|part): ",
    ),
    "the reason is false": Case(nothing, [(policy, "_wait", claiming_a_break)], "idle: .* not so"),
    "lags are forgotten": Case(nothing, without_rule("_after"), "(after|face|fixture|part): "),
    "distances are forgotten": Case(nothing, without_rule("_apart"), "apart: ", CROWDED),
    "buffers are forgotten": Case(nothing, without_rule("_buffer"), "buffer: ", BUFFERED),
}


def play(case):
    scenario = Scenario(Method("heuristic", "given", seconds=0.02, repeatable=True), seed=SEED, latency_s=0.05)
    shift = AuditedShift(case.problem, scenario)
    case.strike(shift)
    shift.run_and_audit()


@pytest.mark.parametrize("name", CASES)
def test_the_audit_notices_when(monkeypatch, name):
    case = CASES[name]
    play(case)
    for patch in case.patches:
        monkeypatch.setattr(*patch)
    with pytest.raises(AssertionError, match=f"^{case.finding}"):
        play(case)


def test_an_error_in_the_dispatcher_fails_the_shift(monkeypatch):
    monkeypatch.setattr(goals, "tool_target", lambda *_: 1 / 0)
    with pytest.raises(NoScheduleError, match="ZeroDivisionError"):
        play(Case(nothing, [], ""))


def test_the_supervisor_leaves_a_board_alone_that_somebody_else_ordered():
    shift = Shift(TURNED, Scenario(Method("heuristic", "given", seconds=0.02, repeatable=True)))
    shift.plant.supervisor.note(Attempt("d", "outside", "load", "w1", "ws1", 0.0, 1.0, mistaken=True))
    assert not list(shift.plant.supervisor.commands(shift.coordinator.sight(), now=1000.0))


def test_a_worker_who_has_just_brought_a_board_takes_it_out_again_when_it_is_moved():
    def move(shift):
        shift.coordinator.hear(BoardCommanded("a", Verb.MOVE, station="ws2"))

    problem = cell(task("load", human=2), task("unload", human=2, after=["load"]), stations=2)
    play(Case(once_begun("a", "load", move), [], "", problem.replace(boards=(Board(id="a", product="p"),))))
