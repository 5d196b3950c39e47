import csv
import json
import os

import jsonschema
import pytest
import yaml
from commands import run_command, shared_path

from hrc_scheduler.formats import load_problem, require_writable, write_document
from hrc_scheduler.formats.csv_out import write_csv
from hrc_scheduler.formats.schema import SCHEMA_FILE, problem_schema
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.resources import config_path

SCHEMA = json.loads(config_path(SCHEMA_FILE).read_text())


@pytest.mark.parametrize("name", ["007", "09", "no", "y", "1e3", "0o7", "1_000", "null", "12:30", "="])
def test_yaml_quotes_what_any_reader_could_take_for_something_else(tmp_path, name):
    write_document(tmp_path / "x.yaml", {"id": name})
    assert (tmp_path / "x.yaml").read_text() == f'id: "{name}"\n'


def test_a_failed_write_keeps_the_old_file(write, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = write("plan.json", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_document(path, {"new": 1})
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def test_writing_keeps_a_link_and_the_permissions(write, tmp_path):
    target, link = write("target.json", "old"), tmp_path / "link.json"
    target.chmod(0o640)
    link.symlink_to(target)
    write_document(link, {"a": 1})
    assert link.is_symlink() and json.loads(target.read_text()) == {"a": 1}
    assert target.stat().st_mode & 0o777 == 0o640


def test_writing_to_standard_output(capfd):
    write_document("/dev/stdout", {"a": [1, 2]})
    assert json.loads(capfd.readouterr().out) == {"a": [1, 2]}


@pytest.mark.parametrize(
    ("name", "expected"),
    [(".", "is a folder"), ("no/x.json", "no folder"), ("x" * 300, "cannot be")],
    ids=["folder", "missing", "long"],
)
def test_unwritable_paths_are_refused_early(tmp_path, name, expected):
    with pytest.raises(InputError, match=expected):
        require_writable(tmp_path / name)


def test_csv_text_never_becomes_a_formula(tmp_path):
    write_csv(tmp_path / "x.csv", ["=h"], [["=1+1", " +1", "-1", "@a", "\tb", "a;=b", "Zoë", -1, None]])
    text = (tmp_path / "x.csv").read_text("utf-8-sig")
    assert list(csv.reader(text.splitlines())) == [
        ["'=h"],
        ["'=1+1", "' +1", "'-1", "'@a", "'\tb", "a;=b", "Zoë", "-1", ""],
    ]
    assert '"a;=b"' in text


def test_the_shipped_schema_is_current():
    assert problem_schema() == SCHEMA, "run: python -m hrc_scheduler.formats.schema"
    jsonschema.Draft202012Validator.check_schema(SCHEMA)


@pytest.mark.parametrize(
    "task", [{"aftr": []}, {"durations": {"human": -1}}, {"durations": {"human": 1.5}}, {"after": [{}]}]
)
def test_the_schema_marks_mistakes(task):
    jsonschema.validate({"products": [{"id": 7, "tasks": [{"id": "a", "after": ["b", {"task": "c"}]}]}]}, SCHEMA)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"products": [{"id": 7, "tasks": [{"id": "a", **task}]}]}, SCHEMA)


def test_the_schema_takes_every_optional_key():
    jsonschema.validate(json.loads(shared_path("bench/rules/rules-01.json").read_text()), SCHEMA)


@pytest.mark.parametrize("robots", [0, 1, 2])
def test_init_writes_a_cell_that_solves(tmp_path, robots):
    cell = tmp_path / "cell.yaml"
    assert run_command("init", "--output", cell, "--workers", 3, "--robots", robots).status == 0
    jsonschema.validate(yaml.safe_load(cell.read_text()), SCHEMA)
    assert (len(load_problem(cell).worker_at), len(load_problem(cell).robots)) == (3, robots)
    assert run_command("solve", cell, "--method", "heuristic").status == 0


def test_init_takes_the_products_and_their_time_unit(write, tmp_path):
    product = write(
        "in put/p: 1.yaml", "time_unit_s: 20\nproducts: [{id: 007, tasks: [{id: a, durations: {human: 1}}]}]"
    )
    assert run_command("init", product, "--boards", 2, "--output", tmp_path / "cell.yaml").status == 0
    problem = load_problem(tmp_path / "cell.yaml")
    assert (problem.time_unit_s, [board.product for board in problem.boards]) == (20, ["007", "007"])


def test_init_replaces_a_file_only_when_forced(write):
    cell = write("cell.yaml", "mine")
    refused = run_command("init", "--output", cell)
    assert refused.status == 2 and "--force" in refused.err and cell.read_text() == "mine"
    assert run_command("init", "--output", cell, "--force").status == 0
    assert load_problem(cell).boards
