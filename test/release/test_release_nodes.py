"""Running nodes keep their names, and go on from a journal that the release wrote.

The journal's cell is paused. Three boards are done and one is scrapped. `half` has a goal in flight and a task on a
worker's screen, `held` is on hold, `doubt` is of a product added at run time and waits for the operator, and `queued`
has not begun. The tests share one coordinator, and only the last lets it dispatch.
"""

import json
import sqlite3
from contextlib import closing

import pytest
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from release_plant import report_figures, restore_journal, running_plant
from release_surface import losses, released
from std_srvs.srv import Trigger

from hrc_scheduler.srv import ResolveDispatch

OPENED = released("opened_journal.json")
SETS = ("counted", "missed", "reworked", "requests")  # A board's, which are stored in any order.
METHODS = ("auto", "cpsat", "heuristic", "matheuristic")
ORDERS = ("lpt", "spt", "alt", "gain-a", "gain-b", "gain-c", "rnd1", "rnd10", "given", "")


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    with running_plant(tmp_path_factory.mktemp("cell"), OPENED["clock_s"]) as plant:
        restore_journal(plant.journal)
        plant.start_other_nodes()
        plant.start_coordinator()
        yield plant


@pytest.fixture
def journal(tmp_path):
    restore_journal(tmp_path / "journal")
    return tmp_path / "journal"


def records(journal, table, *left_out):
    """Format 1, as stored. A release that migrates journals must map its own tables back to this here."""
    with closing(sqlite3.connect(journal)) as database:
        rows = database.execute(f"SELECT {'key' if table == 'facts' else 'id'}, data FROM {table}").fetchall()
    return {
        name: {key: sorted(v) if key in SETS else v for key, v in json.loads(data).items() if key not in left_out}
        for name, data in rows
    }


def test_parameters_topics_services_actions_and_pages(plant):
    assert losses(released("nodes.json"), plant.node_surface()) == []


def test_every_method_and_order_is_accepted(plant):
    choices = [("method", name) for name in METHODS] + [("order", name) for name in ORDERS] + [("method", "no such")]
    parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in choices]
    results = plant.call(SetParameters, "bare/cell_coordinator/set_parameters", parameters=parameters).results
    refused = [choice for choice, result in zip(choices, results, strict=True) if not result.successful]
    assert refused == [("method", "no such")]


def test_the_report_gives_the_same_figures(journal):
    figures = report_figures(journal)
    assert [line for line in OPENED["report"] if line not in figures] == []


def test_the_journal_opens_whole(plant):
    assert losses(OPENED["view"], plant.restored_view()) == []


def test_plans_use_the_learnt_times(plant):
    assert plant.planned_seconds("queued") == pytest.approx(OPENED["planned_seconds"], rel=0.03)


def test_records_that_are_written_again_keep_every_value(plant, journal):
    """No topic shows some of these values, and a renamed field would quietly take its default."""
    for board in ("half", "held", "doubt", "queued"):
        for verb in ("UNRUSH", "RUSH") if board == "queued" else ("RUSH", "UNRUSH"):
            plant.command(verb, board)
    assert losses(records(journal, "boards"), records(plant.journal, "boards")) == []
    assert losses(records(journal, "facts", "now", "outside_time", "revision"), records(plant.journal, "facts")) == []


def test_the_open_boards_are_finished_with_nothing_redone(plant, journal):
    [question] = plant.state.questions
    answer = {"dispatch_id": question.dispatch_id, "outcome": ResolveDispatch.Request.DONE}
    assert plant.call(ResolveDispatch, "resolve_dispatch", **answer).success
    plant.command("RELEASE", "held")
    assert plant.call(Trigger, "resume").success
    shown = {}

    def work():
        for uuid in (OPENED["goal_in_flight"], *plant.goals):
            plant.end_goal(uuid)
        for worker, screen in plant.screens.items():
            if screen.dispatch_id:
                shown[screen.dispatch_id] = f"{screen.board_id}/{screen.task_id}"
                plant.report(worker)

    plant.until(lambda: plant.state.boards_open == 0, work)
    assert plant.state.boards_done == 7
    assert sorted(f"{goal.board_id}/{goal.task_id}" for goal in plant.goals.values()) == [
        "held/C1.solder",
        "queued/C1.solder",
    ]
    assert sorted(shown.values()) == [
        "doubt/unload",
        "half/R1.place",
        "half/unload",
        "held/R1.place",
        "held/unload",
        "queued/R1.place",
        "queued/load",
        "queued/unload",
    ]
    before, after = records(journal, "dispatches"), records(plant.journal, "dispatches")
    assert [name for name in shown if name in before] == [OPENED["view"]["screens"]["w1"]["dispatch_id"]]
    for name, dispatch in before.items():
        unset = [key for key, value in dispatch.items() if value is None]
        moved_on = () if dispatch["settled"] else ("stage", "timed", "settled", "question", "answered", *unset)
        assert dispatch.keys() <= after[name].keys()
        assert losses({key: value for key, value in dispatch.items() if key not in moved_on}, after[name]) == []
