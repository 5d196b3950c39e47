"""People sign in and out, take over each other's work, and have skills."""

import json

import pytest
from crews import PEOPLE, chain, crewed
from desk import Desk, cell, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.commands import CancelGoal
from hrc_scheduler.execution.events import Answer, ShownTask, Verb
from hrc_scheduler.execution.handlers import crew
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.person import Person
from hrc_scheduler.ros.coordinator.parameters import Parameters


def done_by(desk):
    return [f"{work.task} {work.person or work.agent}" for work in desk.observed.dispatches.recent]


def at_place():
    """Ana has loaded b1, and `place` is on her screen."""
    desk = crewed(stations=2, w1="ana")
    desk.order("b1")
    desk.work(until="place")
    return desk


def test_work_waits_for_somebody_to_sign_in_and_they_stay_so_through_a_restart():
    desk = crewed()
    desk.order("b1")
    assert (desk.screens["w1"].reason, desk.alerts) == ("Nobody is signed in at ws1", "")
    desk.hear(events.SignedIn("w1", badge=" a-17"))
    shown = desk.screens["w1"]
    desk.restart()
    assert (desk.screens["w1"].dispatch, shown.person_name, shown.task) == (shown.dispatch, "Ana", "load")


def test_one_person_is_in_one_place():
    desk = at_place()
    desk.hear(events.SignedIn("w2", "ana"))
    assert (desk.observed.counters.signed_in, desk.shown("w1")) == ({"w2": "ana"}, None)


def test_a_badge_signs_in_and_out_and_a_double_read_counts_once():
    desk = crewed()
    for pause_s, expected in ((0, "ana"), (1, "ana"), (10, ""), (1, "")):
        desk.wait(pause_s)
        crew.badge_scanned(desk.observed, "w1", desk.observed.crew.with_badge("A-17"))
        assert desk.observed.crew.id_at("w1") == expected


@pytest.mark.parametrize("restarts", [False, True])
@pytest.mark.parametrize(("said", "who"), [(Answer.DONE, "ana"), (Answer.FAILED, "dee"), (Answer.REFUSED, "dee")])
def test_the_next_person_is_asked_about_an_open_task_and_a_stale_tap_does_not_answer(said, who, restarts):
    desk = at_place()
    stale = desk.screens["w1"]
    desk.hear(events.PersonSet(Person(id="dee", skills=["soldering"])))
    desk.hear(events.SignedIn("w1", "cy"))
    asked_of_cy = desk.screens["w1"].dispatch
    desk.hear(events.SignedIn("w1", "dee"))
    if restarts:
        desk.restart()
    for old in (stale.dispatch, asked_of_cy):
        desk.hear(events.WorkerReported("w1", old, Answer.DONE))
    desk.hear(events.WorkerUndid("w1", stale.undo_dispatch))
    asked = desk.screens["w1"]
    assert (asked.task, asked.left_open_by, asked.done_tasks, asked.other_tasks) == ("place", "Ana", ("load",), ())
    desk.report(said=said)
    desk.work()
    assert done_by(desk) == ["load ana", f"place {who}", "solder dee", "unload dee"]


@pytest.mark.parametrize(
    ("outcome", "next_screen"),
    [(ShownTask.DONE, ("solder", "")), (ShownTask.NOT_BEGUN, ("place", "")), (ShownTask.LEFT_OPEN, ("place", "Ana"))],
)
def test_what_is_said_at_signing_out_saves_the_question(outcome, next_screen):
    desk = at_place()
    for _ in range(2):
        desk.hear(events.SignedOut("w1", "ana", desk.screens["w1"].dispatch, outcome))
    desk.hear(events.SignedIn("w1", "ana"))
    desk.hear(events.SignedOut("w1", "ben"))
    assert (desk.screens["w1"].task, desk.screens["w1"].left_open_by) == next_screen


def test_an_untouched_board_does_not_wait_for_somebody_who_has_gone_home():
    desk = crewed(stations=2, w1="ana")
    desk.order("b1", product="plain")
    desk.hear(events.SignedIn("w2", "ben"))
    desk.hear(events.SignedOut("w1", "ana", desk.screens["w1"].dispatch, ShownTask.NOT_BEGUN))
    assert desk.shown("w2") == "b1/fit"


def test_the_operator_may_answer_for_an_open_task_and_scrapping_ends_the_question():
    desk = at_place()
    desk.hear(events.SignedOut("w1"))
    desk.answer(done=True)
    desk.hear(events.SignedIn("w1", "ana"))
    assert (done_by(desk), desk.screens["w1"].undo_dispatch) == (["load ana", "place ana"], "")
    desk.hear(events.SignedOut("w1"))
    desk.command("b1", Verb.SCRAP)
    desk.hear(events.SignedIn("w1", "cy"))
    assert (desk.questions, desk.work(), desk.sent(CancelGoal)) == ([], ["remove_board"], [])


def test_the_cobot_takes_what_the_next_person_is_not_trained_for():
    desk = crewed({"robot": 50}, w1="ana")
    desk.order("b1")
    desk.work(until="place")
    assert desk.screens["w1"].next_tasks[0].task == "solder"
    desk.planning = False
    desk.hear(events.SignedIn("w1", "ben"))
    assert desk.work() == ["place"], "the old plan has the worker solder"
    desk.planning = True
    desk.wait(1)
    desk.work()
    assert done_by(desk) == ["load ana", "place ana", "solder r", "unload ben"]


def test_a_board_goes_to_whoever_can_finish_it():
    desk = crewed(stations=2, w1="ben", w2="ana")
    desk.order("b1", "b2")
    desk.work()
    assert {work.person for work in desk.observed.dispatches.recent} == {"ana"}


def test_boards_that_nobody_present_can_finish_wait_with_one_alert_and_others_go_on():
    desk = crewed(w1="ben")
    desk.order("b1", "b2")
    assert desk.screens["w1"].reason == "Board b1 waits for somebody with the skill “soldering”"
    assert "nobody who is signed in can do solder" in desk.observed.boards["b2"].set_aside
    desk.order("other", product="plain")
    assert (desk.work(), len(list(desk.observed.alerts))) == (["fit"], 1)
    desk.hear(events.PersonSet(Person(id="ben", skills=["soldering"])))
    assert len(desk.work()) == 8


def test_a_begun_board_goes_as_far_as_it_can_and_leaves_its_fixture_only_for_another():
    desk = at_place()
    desk.hear(events.SignedOut("w1", "ana", desk.screens["w1"].dispatch, ShownTask.NOT_BEGUN))
    desk.hear(events.SignedIn("w1", "cy"))
    assert (desk.work(), desk.observed.boards["b1"].station) == (["place"], "ws1")
    desk.order("other", product="plain")
    assert desk.work() == ["remove_board", "fit"]
    desk.hear(events.SignedIn("w2", "ana"))
    assert desk.work() == ["return_board top", "solder", "unload"]


def test_a_board_that_needs_two_people_is_passed_on():
    desk = crewed(stations=2, extra=[("coat", {"skill": "coating"})], w1="ben", w2="ana")
    desk.order("b1")
    assert desk.work() == ["load", "place", "solder", "remove_board", "return_board top", "coat", "unload"]
    assert (done_by(desk)[2:4], desk.observed.counters.boards_done) == (["solder ana", "coat ben"], 1)


def test_somebody_without_the_skill_is_still_asked_and_a_task_that_is_not_done_then_waits():
    desk = Desk(cell(*chain(("solder", {"skill": "soldering"}), ("unload", {})), robots=(), people=PEOPLE))
    desk.hear(events.SignedIn("w1", "ana"))
    desk.order("b1")
    desk.hear(events.SignedIn("w1", "ben"))
    desk.report(said=Answer.FAILED)
    assert desk.screens["w1"].reason == "Board b1 waits for somebody with the skill “soldering”"


def test_no_max_lag_is_begun_that_nobody_present_could_meet():
    tasks = [*chain(("load", {}), ("fit", {}), ("glue", {})), task("coat", 1, after=[{"task": "glue", "max_lag": 5}])]
    tasks[-1]["skill"] = "coating"
    desk = Desk(cell(*tasks, people=PEOPLE))
    desk.hear(events.SignedIn("w1", "ana"))
    desk.order("b1", station="ws1")
    assert desk.work() == ["load", "fit"]
    desk.hear(events.SignedIn("w1", "ben"))
    assert desk.work() == ["glue", "coat"]


def test_a_refusal_follows_the_person():
    desk = Desk(cell(*chain(("a", {}), ("b", {"robot": 50})), task("slow", robot=9), people=PEOPLE))
    desk.hear(events.SignedIn("w1", "ana"))
    desk.order("b1")
    desk.report()
    desk.report(said=Answer.REFUSED)
    desk.hear(events.SignedIn("w1", "ben"))
    assert desk.shown() == "b1/b"
    desk.hear(events.SignedOut("w1", "ben", desk.screens["w1"].dispatch, ShownTask.NOT_BEGUN))
    desk.hear(events.SignedIn("w1", "ana"))
    desk.work()
    assert done_by(desk)[-1] == "b r"


def test_the_learnt_pace_follows_the_person():
    desk = Desk(cell(task("a", human=10), stations=2, people=PEOPLE), learn_per_person=True)
    desk.hear(events.SignedIn("w1", "ana"))
    for number in range(5):
        desk.order(f"b{number}")
        desk.wait(20)
        desk.report()
    desk.hear(events.SignedIn("w2", "ana"))
    desk.hear(events.SignedIn("w1", "ben"))
    first, second = map(desk.observed.pace.excerpt([]).general, desk.problem.workers)
    assert first == 1 < second


def test_a_board_stays_for_the_whole_share_of_a_station_that_cannot_finish_it():
    soldering = [task(name, 1, after=["load"], skill="soldering") for name in ("tin", "solder")]
    only_at_ws2 = {"id": "press", "durations": {"w2": 1}, "after": ["load"]}
    desk = Desk(cell(task("load", 1), *soldering, only_at_ws2, stations=2, people=PEOPLE))
    desk.hear(events.SignedIn("w1", "ana"))
    desk.hear(events.SignedIn("w2", "cy"))
    desk.order("b1")
    desk.report()
    desk.hear(events.WorkerPicked("w1", desk.screens["w1"].dispatch, "b1", "solder"))
    assert desk.work() == ["solder", "tin", "remove_board", "return_board top", "press", "remove_board"]


@pytest.mark.parametrize("other_work", [[], [task("label", 1, after=["load"])]])
def test_a_picked_task_that_the_pick_itself_defers_is_not_started(other_work):
    """The glue must not be put on while nobody can solder, for it would set before `press`."""
    solder, glue = task("solder", 1, after=["load"], skill="soldering"), task("glue", 1, after=["load"])
    press = task("press", 1, after=["solder", {"task": "glue", "max_lag": 60}])
    desk = Desk(cell(task("load", 1), solder, glue, press, *other_work, people=PEOPLE))
    desk.hear(events.SignedIn("w1", "ana"))
    desk.order("b1")
    desk.report()
    assert desk.shown() == "b1/solder"
    desk.hear(events.PersonSet(Person(id="ana")))
    desk.hear(events.WorkerPicked("w1", desk.screens["w1"].dispatch, "b1", "glue"))
    assert (desk.observed.fault, desk.work()) == ("", [other["id"] for other in other_work])


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (events.SignedIn("w1", "anna"), "did you mean 'ana'"),
        (events.SignedIn("r", "ana"), "unknown worker"),
        (events.SignedIn("w1", badge="nope"), "nobody has this badge"),
        (events.PersonSet(Person(id="dee", badge="a-17")), "'ana' has this badge"),
        (events.PersonSet(Person(id="r")), "a robot has the id"),
        (events.TaskWithdrawn("old"), "no longer on any screen"),
        (events.BoardCommanded("b1", Verb.MOVE, station="ws9"), "unknown station"),
    ],
)
def test_a_bad_command_changes_nothing(event, words):
    desk = at_place()
    before = dict(desk.screens)
    with pytest.raises(InputError, match=words):
        desk.hear(event)
    desk.wait(0)
    assert (desk.screens, list(desk.observed.crew.people)) == (before, ["ana", "ben", "cy"])


def test_changes_made_while_running_last_until_the_file_changes_that_person():
    desk = crewed(w1="cy")
    for person in (Person(id="dee", badge="7"), Person(id="ana"), Person(id="ben", name="Benno")):
        desk.hear(events.PersonSet(person))
    desk.problem = desk.problem.replace(people=[PEOPLE[0], {"id": "ben", "badge": "7"}])
    desk.restart()
    assert list(desk.observed.crew.people.values()) == [Person(id="ana"), Person(id="ben", badge="7"), Person(id="dee")]
    assert desk.observed.counters.signed_in == {}


def test_workers_who_swap_in_the_cell_file_are_asked_about_each_others_tasks():
    desk = Desk(cell(*chain(("load", {}), ("fit", {})), stations=2))
    desk.order("b1", station="ws1")
    desk.order("b2", station="ws2")
    stale = dict(desk.screens)
    first, second, robot = desk.problem.agents
    desk.problem = desk.problem.replace(agents=[first.replace(station="ws2"), second.replace(station="ws1"), robot])
    desk.restart()
    for worker, screen in stale.items():
        desk.hear(events.WorkerReported(worker, screen.dispatch, Answer.DONE))
    assert (done_by(desk), desk.shown("w1"), desk.screens["w1"].left_open_by) == ([], "b2/load", "w2")
    desk.work()
    done = {(work.board, work.task, work.person) for work in desk.observed.dispatches.recent}
    assert done == {("b1", "load", "w1"), ("b1", "fit", "w2"), ("b2", "load", "w2"), ("b2", "fit", "w1")}


def test_products_and_setups_that_name_a_worker_who_is_gone_stop_only_what_nobody_can_build(tmp_path):
    products = [
        {"id": "p", "tasks": [{"id": "a", "durations": {"w1": 1, "robot": 5}}]},
        {"id": "only", "tasks": [{"id": "a", "durations": {"w1": 1}}]},
    ]
    desk = Desk(cell(products=products, setups=[{"agent": "w1", "from": "x", "to": "y", "time": 1}]))
    desk.hear(events.Paused(True))
    desk.order("b1")
    desk.order("b2", product="only")
    agents = [{"id": "new", "kind": "human", "station": "ws1"}, {"id": "r", "kind": "robot"}]
    (tmp_path / "cell.json").write_text(json.dumps(desk.problem.to_data() | {"agents": agents}))
    parameters = Parameters(cell_file=str(tmp_path / "cell.json"))
    with pytest.raises(InputError, match="unknown agent or kind 'w1'"):
        parameters.cell_to_run(has_run_before=False)
    desk.problem, alert = parameters.cell_to_run(has_run_before=True)
    assert "unknown agent or kind 'w1'" in alert
    desk.restart()
    desk.hear(events.Paused(False))
    assert (desk.work(), "nobody in this cell can do a" in desk.observed.boards["b2"].set_aside) == (["a"], True)
