"""Files that the release wrote open with every value, and its process file gives the same tasks."""

import json

import pytest
from release_surface import DATA, import_board, load_product, losses, plain, released, run_cli

from hrc_scheduler import check, load_problem, load_schedule

OPENED = released("opened_files.json")


def unused_keys(model, entries):
    """The keys of a model, and of those within it, that no entry gives."""
    for field in model["all"].values():
        values = [entry[field["key"]] for entry in entries if isinstance(entry, dict) and field["key"] in entry]
        if not values:
            yield field["key"]
        elif "fields" in field and field["key"] != "pose":
            inner = [item for value in values for item in (value if isinstance(value, list) else [value])]
            yield from unused_keys(field["fields"], inner)


@pytest.mark.parametrize(("name", "load"), [("problem", load_problem), ("schedule", load_schedule)])
def test_a_file_with_every_key_opens_whole(name, load):
    written, model = released(f"{name}.json"), load(DATA / f"{name}.json")
    assert list(unused_keys(released("python_api.json")[name.title()], [written])) == []
    assert losses(OPENED[name], plain(model)) == []
    assert losses(written, model.to_data()) == []


def test_the_schedule_is_still_valid_and_costs_the_same():
    problem, schedule = load_problem(DATA / "problem.json"), load_schedule(DATA / "schedule.json")
    assert check(problem, schedule) == []
    assert [v.rule for v in check(problem, schedule.replace(objective=schedule.objective + 1))] == ["claim"]


def test_exit_statuses(tmp_path):
    (tmp_path / "wrong.json").write_text(json.dumps(released("schedule.json") | {"makespan": 1}))
    schedules = (DATA / "schedule.json", tmp_path / "wrong.json", tmp_path / "absent.json")
    assert [run_cli("check", DATA / "problem.json", path).returncode for path in schedules] == [0, 1, 2]


def test_the_product_opens_whole(tmp_path):
    assert losses(OPENED["product"], load_product(DATA / "product.yaml", tmp_path)) == []


def test_the_process_file_gives_the_same_tasks(tmp_path):
    import_board(tmp_path / "imported.yaml")
    imported = load_product(tmp_path / "imported.yaml", tmp_path)
    assert losses(OPENED["product"], imported) == []
    # A new key may describe a task. A new entry in one of these tables would change who does it, or when.
    for old, new in zip(OPENED["product"]["products"][0]["tasks"], imported["products"][0]["tasks"], strict=True):
        assert (new["durations"], new["rest"]) == (old["durations"], old["rest"])
