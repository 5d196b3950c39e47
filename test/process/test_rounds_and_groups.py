"""The order in which a board is built, and the size of its tasks."""

import math
import random
from itertools import groupby

import pytest
from assembler import objections

from hrc_scheduler import InputError, Problem, solve

RESISTOR, CHIP, HEADER, CAN = "R_Axial_DIN0207", "DIP-8_W7.62mm", "PinHeader_1x04", "CP_Radial_D10.0mm_H20.0mm"
VERSION_1 = """
load: {human: {seconds: 5}}
unload: {human: {seconds: 5}}
steps: {place: {human: {seconds: 7}}, solder: {human: {seconds: 9}}}
leads: {axial: [place, solder], radial: [place, solder], rigid: [place, solder]}
"""


def placements(*rows):
    """Each row has a reference, a value and a footprint, and may go on with a side, x and y."""
    rows = [(*row, *("top", 10 + 5 * number, 10)[len(row) - 3 :]) for number, row in enumerate(rows)]
    return "\n".join(
        ",".join(map(str, row)) for row in [("Ref", "Value", "Package", "Side", "X (mm)", "Y (mm)"), *rows]
    )


def outline_of(product):
    """The tasks in short: a step, the parts, and the initial of the face that is up."""
    return [" ".join([task.step, *task.parts, (task.face or "")[:1]]).strip() for task in product.tasks]


def plan_for(product):
    agents = [{"id": "w", "kind": "human", "station": "s"}, {"id": "r", "kind": "robot"}]
    order = {"products": [product], "boards": [{"id": "b", "product": product.id}]}
    return solve(Problem.model_validate({"stations": [{"id": "s"}], "agents": agents, **order}), method="heuristic")


def test_low_parts_come_first_and_the_other_side_needs_no_turn_back(import_text):
    rows = [("C1", "1000u", CAN), ("J1", "in", HEADER, "bottom"), ("R1", "1k", RESISTOR), ("R2", "1k", RESISTOR)]
    assert outline_of(import_text(placements(*rows), group=True).product) == [
        *("load t", "bend R1 R2 t", "place R1 R2 t", "turn", "solder R1 R2 b", "cut R1 R2 b"),
        *("place J1 b", "turn", "solder J1 t"),
        *("place C1 t", "turn", "solder C1 b", "cut C1 b", "unload b"),
    ]


def test_a_board_is_loaded_with_the_side_of_its_lowest_parts_up(import_text):
    product, _, report = import_text(placements(("J1", "in", HEADER, "bottom")))
    assert any("correct `size_mm` before a real robot" in line for line in report.lines())
    assert [task.id for task in product.tasks] == ["load", "J1.place", "turn.1", "J1.solder", "unload"]
    assert [task.face for task in product.tasks] == ["bottom", "bottom", None, "top", "top"]


@pytest.mark.parametrize(
    ("keys", "turns"),
    [("", 7), ("max_rounds: 2", 3), ("max_rounds: 1", 1), ("round_heights_mm: [5]", 3), ("join_within_mm: 4", 5)],
)
def test_the_process_file_sets_the_rounds_and_the_turning_time(import_text, keys, turns):
    rows = [("R1", "1k", RESISTOR), ("S1", "go", "SW_H5.5mm"), ("J1", "in", HEADER), ("C1", "1000u", CAN)]
    product = import_text(placements(*rows), keys + "\nturn: {human: {seconds: 25}}", assume="through-hole").product
    assert [task.durations for task in product.tasks if task.step == "turn"] == [{"human": 25}] * turns


def test_an_open_fixture_is_never_turned_and_its_joints_are_soldered_from_below(import_text):
    rows = [("R1", "1k", RESISTOR), ("J1", "in", HEADER, "bottom")]
    product = import_text(placements(*rows), "fixture: open").product
    assert {task.face for task in product.tasks} == {"top"}
    assert [task.id for task in product.tasks if task.from_below] == ["R1.solder", "R1.cut", "J1.place"]
    assert [task.predecessors for task in product.tasks[1:]] == [[task.id] for task in product.tasks[:-1]]


def test_a_group_takes_its_parts_time_and_the_cobot_only_what_it_can_do_of_each(import_text):
    rows = [(f"U{n}", "555", CHIP) for n in (1, 2, 3)] + [(f"U{n}", "Z80", "DIP-40_W15.24mm") for n in (4, 5)]
    tasks = import_text(placements(*rows), group=True).product.task_by_id
    assert (tasks["place.1"].parts, tasks["place.1"].durations) == (("U1", "U2", "U3"), {"human": 24, "robot": 39})
    assert (tasks["place.2"].parts, tasks["place.2"].durations) == (("U4", "U5"), {"human": 48})
    assert tasks["place.1"].points == ((10, 10), (15, 10), (20, 10))


def test_neighbours_are_soldered_together(import_text):
    xs = {"R1": 10, "R2": 200, "R3": 14, "R4": 204}
    rows = [(name, "1k", RESISTOR, "top", x, 10) for name, x in xs.items()]
    for keys in ("", "max_group_s: 20\nmax_group_span_mm: 999"):
        tasks = import_text(placements(*rows), keys, group=True).product.tasks
        assert [task.parts for task in tasks if task.step == "solder"] == [("R1", "R3"), ("R2", "R4")]


def test_a_text_of_the_plants_own_names_the_group(import_text):
    keys = VERSION_1.replace("place: {", "place: {text: 'Fit {part}', ").replace(
        "solder: {", "solder: {text: '{part}', "
    )
    rows = [("R1", "1k", RESISTOR), ("R2", "1k", RESISTOR), ("R3", "2k", RESISTOR)]
    tasks = import_text(placements(*rows), keys, group=True).product.tasks
    assert [task.text for task in tasks if task.parts] == ["Fit 2 × 1k (R1, R2)", "Fit R3 (2k)", "R1, R2, R3"]


def test_a_file_of_version_1_has_rounds_only_with_group(import_text):
    rows = placements(("R1", "1k", RESISTOR))
    as_released, grouped = (import_text(rows, VERSION_1, version="", group=group).product for group in (False, True))
    assert as_released.tasks[2].to_data() == {
        "id": "R1.solder",
        "durations": {"human": 9},
        "after": ["R1.place"],
        "position": [10, 10],
    }
    assert [task.id for task in grouped.tasks] == ["load", "place.1", "turn.1", "solder.1", "unload"]


@pytest.mark.parametrize(
    ("version", "keys", "message"),
    [
        ("", VERSION_1 + "max_rounds: 2", "line 6, max_rounds: this key belongs to version 2"),
        ("", "load: {}", "unload: this key is missing"),
        ("version: 3\n", "", "line 1, version: 3 is not possible here"),
        ("version: 2\n", "insert_step: fit", "leads.axial: lacks 'fit'"),
        ("version: 2\n", VERSION_1.replace("solder", "turn"), "'turn' names a task of the whole board"),
        ("version: 2\n", "families: [{name: odd, words: ['*']}]", r"line 2, families\[0\].words\[0\]: this holds no"),
        ("version: 2\n", "max_rounds: 1", "parts.csv: has parts on both sides"),
        ("version: 2\n", "turn: {}", "nobody can do 'turn.1'"),
    ],
)
def test_refusals(import_text, version, keys, message):
    with pytest.raises(InputError, match=message):
        import_text(placements(("R1", "1k", RESISTOR), ("J1", "in", HEADER, "bottom")), keys, version=version)


@pytest.mark.parametrize("seed", range(16))
def test_any_board_is_built_as_an_assembler_would_with_few_links(import_text, seed):
    rng, grouped, by_value = random.Random(seed), bool(seed % 2), bool(seed % 4 // 2)
    kinds = [("R", RESISTOR), ("U", CHIP), ("J", HEADER), ("C", CAN), ("U", "DIP-40"), ("Q", "TO-92")]
    sides = rng.choice([["top"], ["top", "top", "bottom"]])
    rows = [
        (f"{letter}{number}", rng.choice("abc"), package, rng.choice(sides), rng.randint(5, 200), rng.randint(5, 99))
        for number, (letter, package) in enumerate(rng.choices(kinds, k=rng.randint(1, 70)), 1)
    ]
    keys = f"insert_order: {'value' if by_value else 'height'}\nmax_group_s: 40"
    product = import_text(placements(*rows), keys, group=grouped).product
    runs = sorted(plan_for(product).tasks, key=lambda run: run.start)
    assert objections(product, runs) == []
    assert sum(len(task.after) for task in product.tasks) <= 2 * len(product.tasks) + len(rows)
    assert all(max(task.durations.values()) <= 40 for task in product.tasks if len(task.parts) > 1)
    tasks = [product.task_by_id[run.task] for run in runs]
    inserted = [product.part_by_reference[name] for task in tasks if task.step == "place" for name in task.parts]
    kinds_in_turn = [kind for kind, _ in groupby((part.side, part.package, part.value) for part in inserted)]
    assert len(kinds_in_turn) == len(set(kinds_in_turn)) or not by_value
    for task in tasks:
        if task.step in ("solder", "cut"):
            assert all(math.dist(task.points[0], point) <= 100 * math.sqrt(2) for point in task.points)


def test_the_assembler_objects_to_a_plan_in_the_wrong_order(import_text):
    product = import_text(placements(("C1", "1000u", CAN), ("J1", "in", HEADER))).product
    swapped = {"C1.place": "J1.place", "J1.place": "C1.place"}
    runs = [run.replace(task=swapped.get(run.task, run.task)) for run in plan_for(product).tasks]
    assert "J1 goes in after a taller part" in objections(product, runs)
