import json
import signal
import subprocess
import sys

import pytest
from commands import run_command
from small_cells import cell, task

from hrc_scheduler.cli.solve import _why_plans_are_weaker
from hrc_scheduler.formats import load_problem, load_schedule, write_document
from hrc_scheduler.model.checker import check
from hrc_scheduler.planning.generator import generate_problem
from hrc_scheduler.planning.search import loading


@pytest.fixture
def problem_file(tmp_path):
    path = tmp_path / "problem.yaml"
    assert run_command("generate", "--boards", 3, "--output", path).status == 0
    return path


def test_generate_prints_a_problem():
    assert json.loads(run_command("generate", "--seed", 5).out) == generate_problem(seed=5).to_data()


def test_generate_draws_an_order_of_real_size():
    data = json.loads(run_command("generate", "--shop", "--fixtures", 2, "--boards", 4).out)
    assert (len(data["stations"]), len(data["boards"])) == (4, 4)
    assert max(len(product["tasks"]) for product in data["products"]) > 300
    assert "add --shop" in run_command("generate", "--fixtures", 2).err


def test_solve_writes_every_file_and_says_what_limits_the_plan(problem_file, tmp_path):
    plan, chart, table = (tmp_path / name for name in ("plan.json", "plan.svg", "plan.csv"))
    result = run_command("solve", problem_file, "--work", 20, "--output", plan, "--gantt", chart, "--csv", table)
    schedule = load_schedule(plan)
    assert result.status == 0
    assert check(load_problem(problem_file), schedule) == []
    assert f"makespan {schedule.makespan}, lower bound {schedule.lower_bound}" in result.out
    assert all(words in result.out for words in ("idle", "Busiest agent", "Critical chain", "safety distance"))
    assert "<svg" in chart.read_text()
    assert len(table.read_text().splitlines()) == len(schedule.tasks) + 1


def test_an_output_ending_in_csv_is_a_work_list(problem_file, tmp_path):
    assert run_command("solve", problem_file, "--method", "heuristic", "--output", tmp_path / "a.CSV").status == 0
    assert "load" in (tmp_path / "a.CSV").read_text()


def test_ids_stay_text(tmp_path):
    write_document(
        tmp_path / "p.json", cell(task("[/b]", robot=1), agents=[{"id": "[red]r", "kind": "robot"}]).to_data()
    )
    result = run_command("solve", tmp_path / "p.json")
    assert "b1/[/b]" in result.out
    assert result.out.count("[red]r") == 3


@pytest.mark.parametrize(
    "options",
    [
        ("--method", "best"),
        ("--order", "abc"),
        ("--time-limit", "-1"),
        ("--time-limit", "nan"),
        ("--gantt", "a.doc"),
        ("--output", "missing/folder/a.json"),
    ],
)
def test_bad_options_are_refused_before_the_solve(problem_file, options, monkeypatch):
    monkeypatch.chdir(problem_file.parent)
    monkeypatch.setattr("hrc_scheduler.planning.solve", lambda *_, **__: pytest.fail("solved"))
    assert run_command("solve", problem_file, *options).status == 2


def test_the_problem_is_never_overwritten(problem_file):
    before = problem_file.read_text()
    assert run_command("solve", problem_file, "--output", problem_file).status == 2
    assert problem_file.read_text() == before


def test_no_schedule_is_exit_1_with_the_clash(tmp_path):
    write_document(tmp_path / "p.json", cell(task("a", 1), task("b", 1), product={"together": [["a", "b"]]}).to_data())
    result = run_command("solve", tmp_path / "p.json")
    assert result.status == 1
    assert "a and b start together" in result.err


def test_ctrl_c_returns_the_best_plan_so_far(tmp_path):
    problem, plan = generate_problem(), tmp_path / "plan.json"
    write_document(tmp_path / "p.json", problem.to_data())
    command = [sys.executable, "-m", "hrc_scheduler", "solve", tmp_path / "p.json", "--time-limit", "9999", "-o", plan]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("makespan" in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0
        finally:
            process.kill()
    assert check(problem, load_schedule(plan)) == []


def test_a_search_that_could_not_be_compiled_is_reported_with_its_cause(monkeypatch, tmp_path):
    def broken():
        raise ImportError("numba is broken")

    monkeypatch.setattr(loading, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(loading, "load_kernel", broken)
    with pytest.raises(ImportError):
        loading._compile_for_others()
    assert "ImportError: numba is broken" in _why_plans_are_weaker()
