"""A part is missing: the rest of the board goes on, and the part is fitted later."""

from desk import EXACT, Desk, cell, rounds, task

from hrc_scheduler.execution import events
from hrc_scheduler.execution.events import Verb

ROUNDS = rounds()


def lacking(part, at, problem=ROUNDS, **keys):
    desk = Desk(problem, **keys)
    desk.order("b1")
    desk.work(until=at)
    report = events.PartReported("w1", desk.screens["w1"].dispatch, part)
    desk.hear(report)
    desk.hear(report)
    return desk


def test_the_rest_is_built_and_the_board_waits_off_its_station(tmp_path):
    desk = lacking("R2", at="place.1", journal=tmp_path / "journal")
    screen = desk.screens["w1"]
    assert (screen.parts, screen.missing_parts, desk.alerts.count("R2 for b1 is missing")) == (("R1",), ("R2",), 1)
    assert desk.work() == [
        *("place.1 R1", "place.2 C1", "turn.1", "solder.1 R1 C1", "cut.1 R1 C1"),
        *("turn.2", "place.3 J1", "turn.3", "solder.2 J1", "remove_board"),
    ]
    assert len(desk.goals[0].points) == 2
    desk.restart()
    assert (desk.screens["w1"].reason, desk.observed.counters.boards_done) == ("Board b1 waits for R2", 0)
    desk.order("b2")
    assert len(desk.work()) == 12
    desk.command("b1", Verb.RELEASE)
    assert desk.work() == [
        *("return_board top", "bend.1 R2", "place.1 R2", "turn_board bottom", "solder.1 R2", "cut.1 R2", "unload")
    ]
    assert desk.observed.counters.boards_done == 2


def test_a_task_with_no_part_left_is_withdrawn_and_comes_back_with_the_part():
    desk = lacking("C1", at="place.2")
    assert (desk.shown(), desk.screens["w1"].fitted_parts) == ("b1/turn.1", ("R1", "R2"))
    desk.work(until="place.3")
    desk.command("b1", Verb.REWORK, part="C1")
    assert desk.work() == [
        *("place.3 J1", "place.2 C1", "turn_board bottom", "solder.1 C1", "cut.1 C1", "solder.2 J1", "unload")
    ]


def test_a_part_that_is_found_missing_only_later_is_owed_from_its_first_task():
    desk = lacking("R1", at="cut.1")
    assert desk.screens["w1"].fitted_parts == ("R2", "C1")
    desk.work()
    desk.command("b1", Verb.REWORK, part="R1")
    assert desk.work(until="solder.1") == ["return_board top", "bend.1 R1", "place.1 R1", "turn_board bottom"]


def test_ids_name_the_parts_of_an_older_product_and_a_bad_one_frees_the_buffer():
    tasks = []
    for part in ("R1", "R2"):
        tasks += [
            task(f"{part}.bend", human=1, buffer=1, after=["load"]),
            task(f"{part}.place", human=1, buffer=-1, after=[f"{part}.bend"]),
        ]
    problem = cell(task("load", human=1), *tasks, task("unload", human=1, after=["R1.place", "R2.place"]), buffer=1)
    desk = lacking("R1", at="R1.place", problem=problem, method=EXACT)
    assert desk.work()[-1] == "remove_board"
    assert set(desk.observed.boards["b1"].done) == {"load", "R2.bend", "R2.place"}
    desk.command("b1", Verb.REWORK, task="R1.place")
    assert desk.work() == ["return_board top", "R1.bend R1", "R1.place R1", "unload"]


def test_a_group_whose_points_cannot_be_told_apart_goes_to_the_worker():
    group = {"parts": ["R1", "R2"], "points": [[0, 0], [9, 0]]}
    problem = cell(task("place.1", human=2, **group), task("solder.1", human=90, robot=2, after=["place.1"], **group))
    desk = lacking("R2", at="place.1", problem=problem)
    assert (desk.work(), desk.goals) == (["place.1 R1", "solder.1 R1", "remove_board"], [])


def test_a_partly_done_task_keeps_its_lag_when_the_rest_goes_missing():
    both = {"parts": ["R1", "R2"]}
    solder = task("solder.1", human=2, after=["place.1"], **both)
    cut = task("cut.1", human=2, after=[{"task": "solder.1", "lag": 100}], **both)
    desk = lacking("R1", at="solder.1", problem=cell(task("place.1", human=2, **both), solder, cut))
    desk.command("b1", Verb.REWORK, part="R1")
    desk.report()
    assert (desk.shown(), desk.screens["w1"].parts) == ("b1/place.1", ("R1",))
    desk.hear(events.PartReported("w1", desk.screens["w1"].dispatch, "R1"))
    assert desk.screens["w1"].reason == "Waiting 100 s after solder.1"
