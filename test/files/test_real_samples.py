"""Other people's boards, parts lists and task tables."""

import csv
import json
import math

import pytest
from commands import referee, run_command, shared_path

from hrc_scheduler.formats import load_problem
from hrc_scheduler.formats.importing import Options, import_products
from hrc_scheduler.model.checker import check
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.planning import solve
from hrc_scheduler.simulation import simulate

BOARDS = ["ac6502_gpio_helper", "ardustack_mcu", "daisy_pedal_1590b", "freemodular_drift", "snark_barker", "z80_512k"]
# The sum of each list's quantity column, without its hardware rows.
PARTS = {
    "6502atty/bom.csv": 98,
    "6502atty/positions.csv": 98,
    "ac6502_gpio_helper/bom.csv": 10,
    "ac6502_gpio_helper/positions.csv": 34,
    "ardustack_mcu/BOM.csv": 8,
    "daisy_pedal_1590b/*.xlsx": 59,
    "plaid_keyboard/*.csv": 70,
    "snark_barker/*.csv": 192,
    "yellow_msx_rtc/*.csv": 29,
}


def sample(pattern, **options):
    (result,) = import_products(sorted(shared_path("data/boards").glob(pattern)), Options(**options))
    return result


@pytest.mark.parametrize("folder", BOARDS)
def test_a_board_has_the_expected_parts_inside_its_outline(folder):
    expected = json.loads(shared_path("data/boards", folder, "expected.json").read_text())
    result = sample(f"{folder}/*.kicad_pcb")
    assert result.pins == {
        ref: n for ref, n in expected["plated_holes"] if ref not in expected["named_like_mounting_holes"]
    }
    left_out = sum(len(names) for remark, names in result.report.remarks.items() if remark.startswith("Left out"))
    assert len(result.pins) + left_out == expected["footprints"]
    width, height = result.product.size_mm
    assert all(0 < part.position[0] < width and 0 < part.position[1] < height for part in result.product.parts)


@pytest.mark.parametrize("pattern", PARTS)
def test_a_table_has_as_many_parts_as_it_says(pattern):
    assert len(sample(pattern).pins) == PARTS[pattern]


def test_our_positions_agree_with_the_placement_file_of_the_same_board():
    ours, theirs = (
        sample(f"ac6502_gpio_helper/{name}").product.task_by_id for name in ("*.kicad_pcb", "positions.csv")
    )
    shifts = [
        [a - b for a, b in zip(ours[name].position, theirs[name].position, strict=True)]
        for name in ours
        if name.endswith(".place") and name[0] != "J"
    ]
    assert len(shifts) == 32
    assert max(math.dist(shift, shifts[0]) for shift in shifts) < 0.01


@pytest.mark.parametrize(("name", "rows"), [("altium-example.csv", 29), ("kicad-example-F.Cu.pos", 95)])
def test_a_surface_mount_board_is_refused_with_all_its_parts_accounted_for(name, rows):
    with pytest.raises(InputError, match="no through-hole part") as caught:
        sample(f"_format_samples/{name}", assume="smd")
    lines = [line for line in caught.value.message.splitlines() if "Left out" in line]
    assert sum(int(line.partition("): ")[0].rpartition("(")[2]) for line in lines) == rows


def test_the_task_tables_keep_every_time_and_link():
    paths = sorted(shared_path("data/hrc").glob("*/*.csv"))
    assert paths
    for path, result in zip(paths, import_products(paths, Options()), strict=True):
        _, facts, _, *rows = csv.reader(path.read_text().splitlines())
        assert len(result.product.tasks) == int(facts[3])
        for task, row in zip(result.product.tasks, rows, strict=True):
            times = (task.durations.get("human"), task.durations.get("robot"), task.joint_duration)
            assert [task.id, *(str(time or -1) for time in times), ", ".join(task.predecessors)] == row[:5]


@pytest.mark.parametrize(
    "pattern",
    [*(f"boards/{name}/*.kicad_pcb" for name in BOARDS), *(f"boards/{name}" for name in PARTS), "hrc/*/*.csv"],
)
def test_an_imported_product_solves_and_runs(tmp_path, pattern):
    products, cell = tmp_path / "products.json", tmp_path / "cell.yaml"
    assert run_command("import", *shared_path("data").glob(pattern), "--output", products).status == 0
    assert run_command("init", products, "--boards", 1, "--output", cell).status == 0
    problem = load_problem(cell)
    plan = solve(problem, method="heuristic")
    run = simulate(problem, plan=plan, replan=False, noise=0.3)
    assert check(problem, run) == []
    assert {problem.agent_by_id[agent].kind for task in plan.tasks for agent in task.agents} == {"human", "robot"}
    if "hrc" not in pattern:  # The referee does not know the joint mode.
        pasted = problem.to_data() | json.loads(products.read_text())
        assert referee()(pasted, plan.to_data())[0] == referee()(pasted, run.to_data())[0] == []
