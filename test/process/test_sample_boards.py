"""The demo's boards, and other people's."""

import json
from statistics import mean

import pytest
from assembler import objections
from commands import referee, run_command, shared_path

from hrc_scheduler import load_problem, solve
from hrc_scheduler.resources import config_path

SAMPLES = (
    *("6502atty", "ac6502_gpio_helper", "ardustack_mcu", "daisy_pedal_1590b", "freemodular_drift"),
    *("plaid_keyboard", "snark_barker", "yellow_msx_rtc", "z80_512k"),
)


@pytest.mark.parametrize("options", [[], ["--group"]], ids=["single", "grouped"])
@pytest.mark.parametrize("sample", SAMPLES)
def test_the_referee_and_an_assembler_accept_the_plan(tmp_path, sample, options):
    files = [path for path in shared_path("data/boards", sample).iterdir() if path.suffix != ".json"]
    products, cell = tmp_path / "products.json", tmp_path / "cell.yaml"
    assert run_command("import", *files, *options, "--output", products).status == 0
    assert run_command("init", products, "--boards", 1, "--output", cell).status == 0
    problem = load_problem(cell)
    (product,), plan = problem.products, solve(problem, method="heuristic")
    assert referee()(problem.to_data() | json.loads(products.read_text()), plan.to_data())[0] == []
    assert objections(product, plan.tasks) == []
    if options:
        assert len(product.tasks) <= 200
        assert mean(min(task.durations.values()) for task in product.tasks) >= 15


def test_the_demos_products_are_what_import_makes_of_its_boards(tmp_path):
    folder, again = config_path("demo"), tmp_path / "products.yaml"
    boards = sorted(folder.glob("*.kicad_pcb"))
    assert run_command("import", *boards, "--group", "--process", folder / "process.yaml", "-o", again).status == 0
    assert again.read_text() == (folder / "products.yaml").read_text(), "run the command in config/demo.yaml"


def test_an_assembler_accepts_the_demos_plan():
    problem = load_problem(config_path("demo.yaml"))
    plan = solve(problem, method="heuristic")
    for board in problem.boards:
        runs = [run for run in plan.tasks if run.board == board.id]
        assert objections(problem.product_by_id[board.product], runs) == []
