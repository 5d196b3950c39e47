"""The wording files, and what a worker is sent in another language."""

import re
from pathlib import Path
from unittest.mock import Mock

import pytest
import yaml
from screens_stage import board, cell_state, grouped_product, instruction, layout

import hrc_scheduler
from hrc_scheduler.hmi.cell_view import CellView
from hrc_scheduler.hmi.translation import Languages
from hrc_scheduler.hmi.worker_screen import worker_screen
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.wording import PLACEHOLDER, english
from hrc_scheduler.resources import config_path


def own_file(folder, text, encoding="utf-8"):
    (folder / "plant.yaml").write_text(text, encoding=encoding)
    return str(folder / "plant.yaml")


def screen(wording, product, **changes):
    cell = CellView(Mock())
    cell.set_layout(layout(products=[product]))
    cell.set_state(lambda: cell_state(boards=[board("b2")]))
    cell.set_instruction("w1", instruction("d1", **changes))
    return worker_screen(cell, cell.sessions["w1"], wording)["instruction"]


@pytest.mark.parametrize("path", sorted(config_path("wording").glob("*.yaml")), ids=lambda path: path.stem)
def test_a_shipped_language_has_every_text_with_its_placeholders(path):
    def placeholders(texts):
        return {key: set(PLACEHOLDER.findall(text)) for key, text in texts.items()}

    assert placeholders(yaml.safe_load(path.read_text("utf-8"))) == placeholders(english().texts)


def test_every_key_in_the_source_has_a_text():
    groups = "|".join({key.partition(".")[0] for key in english().texts if "." in key})
    sources = [path for path in Path(hrc_scheduler.__file__).parent.rglob("*") if path.suffix in (".py", ".js")]
    key_but_no_selector = re.compile(rf'(?<!h\()(?<!button\()"((?:{groups})\.[a-z_0-9]+)"')
    used = {key for path in sources for key in key_but_no_selector.findall(path.read_text("utf-8"))}
    assert {"button.done", "tap.double"} <= used
    assert used - set(english().texts) == set()


def test_tasks_and_reasons_are_said_in_german_and_a_plants_own_text_stays():
    phrase = {"key": "wait.task_by", "names": ["task", "agent"], "values": ["solder.1", "cobot"]}
    upcoming = [{"board_id": "b2", "task_id": "place.1", "text": "Place 2 × 10k"}]
    changes = {"task_id": "place.2", "reason_phrase": phrase, "warning": "From a newer cell", "next_tasks": upcoming}
    shown = screen(Languages("de").wording(), grouped_product(), **changes)
    assert [shown["text"], shown["note"], shown["reason"], shown["warning"], shown["next_tasks"][0]["text"]] == [
        "C1 (47uF) bestücken",
        "Press it flat",
        "Warten auf „R1, R2 löten“ durch cobot",
        "From a newer cell",
        "2 × 10k bestücken",
    ]


@pytest.mark.parametrize(
    ("task", "changes", "headline"),
    [
        ({"step": "place", "parts": ["R1", "R2"]}, {"parts": ["R2"]}, "R2 (10k) bestücken"),
        ({"id": "R1.place", "text": "Insert R1 (10k)"}, {}, "Insert R1 (10k)"),
        ({"id": "R1.solder"}, {}, "R1 löten"),
        ({"step": "glue", "parts": ["C1"]}, {}, "C1 kleben"),
        ({"step": "test", "text": "Measure 5 V"}, {}, "Measure 5 V"),
        ({}, {"kind": "remove_board", "task_id": "remove_board"}, "Leiterplatte b1 aus dem Rahmen nehmen"),
        ({}, {"kind": "turn_board", "face": "top"}, "Leiterplatte b1 so wenden, dass die Oberseite oben liegt"),
    ],
)
def test_headlines(tmp_path, task, changes, headline):
    wording = Languages(own_file(tmp_path, "language: DE-at\ntask.glue: '{parts} kleben'")).wording()
    product = grouped_product(tasks=[{"id": "one", "durations": {"human": 1}} | task])
    shown = screen(wording, product, **{"task_id": product.tasks[0].id} | changes)
    assert (shown["text"], shown["note"]) == (headline, "")


def test_what_a_plants_file_leaves_out_is_english(tmp_path):
    languages = Languages(own_file(tmp_path, "language: pl\r\nbutton.done: Skończone\r\nbutton.undo:\r\n", "utf-16"))
    assert [languages.wording().say(f"button.{name}") for name in ("done", "undo")] == ["Skończone", "Undo"]
    assert languages.wording("de").say("button.done") == "Fertig"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "language: pl\nbutton.don: Gotowe",
            r"line 2, button.don: unknown key 'button.don'; did you mean 'button.done'",
        ),
        ("page.board: Płytka {płytka}", r"line 1, page.board: nothing fills in '{płytka}' here; use {board}"),
        ("task.place: {parts}", r"line 1, task.place: expected a text; put it in quotes"),
        ("task.place: {parts} bestücken", r"line 1: not valid YAML .* in quotes"),
        ("language: Polski język", "no language code"),
        ("", "holds no lines of `key: text`"),
    ],
)
def test_a_faulty_file_is_refused_with_its_place_and_the_remedy(tmp_path, text, words):
    with pytest.raises(InputError, match=f"plant.yaml: .*{words}"):
        Languages(own_file(tmp_path, text))


@pytest.mark.parametrize(("setting", "words"), [("fr", "use de or en, or the path"), ("no/fr.yaml", "no such file")])
def test_an_unknown_language_is_refused(setting, words):
    with pytest.raises(InputError, match=words):
        Languages(setting)


def test_the_server_speaks_the_cells_language_unless_the_page_asks_for_another(make_stage):
    stage, tap = make_stage(wording="de"), {"event": "done", "dispatch_id": "d0"}
    assert stage.request("/worker/w1/report", tap).text.startswith("Die Aufgabe hat sich geändert")
    assert stage.request("/worker/w1/report?language=en", tap).text.startswith("The task has changed")
