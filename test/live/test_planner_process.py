"""The planner's process, and what the coordinator makes of its death."""

import errno
import os
import pickle
import queue
import signal
import subprocess
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

import pytest
from desk import LINE, QUICK, Desk, rounds

from hrc_scheduler.execution.events import Noticed, PlanFound, PlanningFailed
from hrc_scheduler.execution.replanning import client
from hrc_scheduler.execution.replanning.client import PlannerClient
from hrc_scheduler.execution.replanning.request import Method, PlanRequest
from hrc_scheduler.execution.replanning.request_pickler import RequestPickler
from hrc_scheduler.planning.generator import generate_problem

PATIENCE_S = 300


@pytest.fixture(scope="module")
def plan_request():
    problem = generate_problem(boards=6)
    desk = Desk(problem.replace(boards=()), gather_s=1)
    for board in problem.boards:
        desk.order(board.id, product=board.product)
    desk.wait(1)
    return desk.sent(PlanRequest)[-1]


@pytest.fixture
def start(monkeypatch):
    """Gives a client, and a function that waits for its next event of a kind."""
    monkeypatch.setattr(client, "RESTART_PAUSE_S", 0.01)
    heard = queue.Queue()

    def expect(kind):
        while not isinstance(event := heard.get(timeout=PATIENCE_S), kind):
            pass
        return event

    with ExitStack() as cleanup:
        yield lambda method: (cleanup.enter_context(closing(PlannerClient(method, heard.put))), expect)


def test_it_sends_plans_as_it_goes_stops_on_request_and_comes_back_from_a_kill(start, plan_request):
    planner, expect = start(Method("auto", seconds=600))
    planner.request(plan_request)
    assert not expect(PlanFound).plan.final
    planner.stop_solving()
    while not (plan := expect(PlanFound).plan).final:
        pass
    assert len({entry.board for entry in plan.entries}) == 6
    planner.request(plan_request)
    expect(PlanFound)
    os.kill(planner.process.pid, signal.SIGKILL)
    assert "was killed" in expect(Noticed).text
    assert expect(PlanningFailed).request == plan_request.number
    planner.request(plan_request)
    assert expect(PlanFound).plan.entries
    planner.close()
    with pytest.raises(ProcessLookupError):
        os.kill(planner.process.pid, 0)


def test_a_broken_library_is_named_and_the_heuristic_stands_in(start, plan_request, tmp_path, monkeypatch, capsys):
    (tmp_path / "numba.py").write_text("raise AttributeError('too old a library')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    planner, expect = start(Method("auto"))
    planner.request(plan_request)
    assert "ended with status 1: AttributeError: too old a library" in expect(Noticed).text
    assert "auto cannot be used" in expect(Noticed).text
    assert (bool(expect(PlanFound).plan.entries), planner.method_in_use.name) == (True, "heuristic")
    assert "Traceback" in capsys.readouterr().err


def test_a_failed_spawn_and_a_hang_in_warm_up_are_reported_and_survived(start, plan_request, monkeypatch):
    real_popen, patience_s, fates = subprocess.Popen, client.HANG_S, ["fails", "fails", "hangs", "works"]

    def popen(*arguments, **options):
        if (fate := fates.pop(0)) == "fails":
            raise OSError(errno.ENOMEM, "Cannot allocate memory")
        process = real_popen(*arguments, **options)
        if fate == "hangs":
            process.send_signal(signal.SIGSTOP)
        monkeypatch.setattr(client, "HANG_S", 0.05 if fate == "hangs" else patience_s)
        return process

    monkeypatch.setattr(subprocess, "Popen", popen)
    planner, expect = start(Method("heuristic"))
    planner.request(plan_request)
    assert "cannot be started: [Errno 12]" in expect(Noticed).text
    assert "hangs while it warms up" in expect(Noticed).text
    assert expect(PlanFound).plan.entries


@pytest.mark.skipif(not Path("/proc/self/autogroup").exists(), reason="this kernel does not schedule by session")
def test_the_planner_gives_way_to_other_sessions_too(start, plan_request):
    planner, expect = start(Method("heuristic"))
    planner.request(plan_request)
    expect(PlanFound)
    assert Path(f"/proc/{planner.process.pid}/autogroup").read_text().split()[-2:] == ["nice", "5"]


def test_a_request_arrives_whole_though_its_products_were_pickled_before():
    pickler, desk = RequestPickler(), Desk(LINE)
    desk.planning = False
    desk.order("b1")
    desk.deliver_plan()
    desk.order("b2")
    (first,) = desk.requests
    other = replace(first, boards=(replace(first.boards[0], product=rounds().products[0]),))
    for request in (first, first, other, first):
        arrived, method = pickle.loads(pickler.dumps(request, QUICK))
        assert (arrived.boards, arrived.previous, method) == (request.boards, request.previous, QUICK)
