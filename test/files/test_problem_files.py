import json

import pytest
import yaml
from commands import run_command, shared_path

from hrc_scheduler.formats import load_cell, load_problem, load_products, load_schedule
from hrc_scheduler.model.errors import InputError

CELL = """\
time_unit_s: 0.5
stations: [{id: ws1}]
agents:
  - {id: Zoë, kind: human, station: ws1}
  - {id: cobot, kind: robot}
"""
PRODUCTS = """\
products:
  - id: psu
    tasks:
      - {id: load, durations: {human: 1}}
      - {id: solder, durations: {robot: 3}, after: [load], position: [1.5, 2]}
"""
BOARDS = "boards: [{id: b1, product: psu}]\n"
PROBLEM = CELL + PRODUCTS + BOARDS
AS_JSON = json.dumps(yaml.safe_load(PROBLEM), indent="\t", ensure_ascii=False)


def refusal(load, path):
    with pytest.raises(InputError) as caught:
        load(path)
    return str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("name", "text"), [("p.yaml", PROBLEM), ("p.JSON", AS_JSON)], ids=["yaml", "json"])
def test_any_way_of_saving_reads_alike(write, name, text, encoding, line_end):
    saved = f"\n{text}\n\n".replace("\n", line_end).encode(encoding)
    assert load_problem(write(name, saved)) == load_problem(write("clean.yaml", PROBLEM))


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("0.5", "0,5"),
        ("time_unit_s", "Cell 4, as of May\n\ntime_unit_s"),
        ("stations:", "Stations:"),
        ("kind: robot", "KIND: Robot"),
        ("after: [load]", "after: load"),
        ("robot: 3", "robot: '3.0'"),
        ("kind: robot", "kind:\xa0robot"),
        ("product: psu", "product: psu, due: null, release: "),
        ("time_unit_s", "---\n$schema: x.json\ntime_unit_s"),
        ("{id: cobot, kind: robot}", "{<<: &base {id: other, kind: robot}, id: cobot}"),
    ],
)
def test_other_spellings_read_alike(write, clean, typed):
    assert load_problem(write("p.yaml", PROBLEM.replace(clean, typed))) == load_problem(write("clean.yaml", PROBLEM))


@pytest.mark.parametrize(
    "name", ["007", "no", "1e3", "1.10", "0x1F", "12:30", "2024-01-02", "null", "~", "true", ".inf"]
)
def test_ids_stay_as_typed(write, name):
    problem = load_problem(
        write("p.yaml", PROBLEM.replace("load", name).replace("cobot", name).replace("robot: 3", f"{name}: 3"))
    )
    solder = problem.task_of("b1", "solder")
    assert (problem.products[0].tasks[0].id, solder.after[0].task, solder.durations) == (name, name, {name: 3})


def test_numeric_ids_in_json_stay_as_typed(write):
    assert load_problem(write("p.json", AS_JSON.replace('"b1"', "1.10"))).boards[0].id == "1.10"


def test_a_guessed_code_page_is_announced(write, caplog):
    load_problem(write("p.yaml", PROBLEM.encode("cp1252")))
    assert "line 4" in caplog.text and "Windows-1252" in caplog.text and "Zoë" in caplog.text


def test_another_code_page_must_be_named(write, monkeypatch):
    path = write("p.yaml", PROBLEM.replace("Zoë", "Мария").encode("cp1251"))
    assert "HRC_ENCODING" in refusal(load_problem, path)
    monkeypatch.setenv("HRC_ENCODING", "cp1251")
    assert load_problem(path).agents[0].id == "Мария"


@pytest.mark.parametrize(
    ("good", "bad", "place", "remedy"),
    [
        ("after:", "aftr:", "line 10, products[0].tasks[1].aftr", "did you mean 'after'?"),
        ("[load]", "[lod]", "line 10, products[0].tasks[1].after[0]", "did you mean 'load'?"),
        ("product: psu", "product: PSU", "line 11, boards[0].product", "did you mean 'psu'?"),
        ("robot: 3", "robt: 3", "line 10, products[0].tasks[1].durations.robt", "did you mean 'robot'?"),
        ("human: 1}", "human: 1}, after: [solder]", "line 9, products[0].tasks[0]", "load after solder after load"),
        ("  - {id: cobot, kind: robot}\n", "", "line 9, products[0].tasks[1].durations", "nobody in this cell"),
        ("robot: 3", "robot: -3", "line 10, products[0].tasks[1].durations.robot", "write 0 or more"),
        ("robot: 3", "robot: 2.5", "line 10, products[0].tasks[1].durations.robot", "smaller time_unit_s"),
        ("robot: 3", "robot: 3 s", "line 10, products[0].tasks[1].durations.robot", "without a unit"),
        ("robot: 3", "robot: yes", "line 10, products[0].tasks[1].durations.robot", "not a number"),
        ("robot: 3", "robot: 1e30", "line 10, products[0].tasks[1].durations.robot", "above the limit"),
        ("robot: 3", "robot: 2,5", "line 10, products[0].tasks[1].durations", "decimals with a point"),
        ("[1.5, 2]", "[1,5, 2]", "line 10, products[0].tasks[1].position", "wrong number of entries"),
        ("[1.5, 2]", "[1.5]", "line 10, products[0].tasks[1].position", "wrong number of entries"),
        ("0.5", "1,250", "line 1, time_unit_s", "write 1250 or 1.250"),
        ("0.5", "0", "line 1, time_unit_s", "more than 0"),
        ("id: cobot, ", "", "line 5, agents[1].id", "missing"),
        ("id: cobot", "id: Zoë", "line 5, agents[1].id", "used twice"),
        ("id: cobot", 'id: "a\\e[2J"', "line 5, agents[1].id", "control character"),
        ("kind: robot", "kind: arm", "line 5, agents[1].kind", "'human' or 'robot'"),
        ("kind: robot", "kind: robot, kind: human", "line 5", "'kind' is repeated"),
        ("kind: robot", "kind: robot, Kind: human", "line 5, agents[1].Kind", "repeated"),
        ("[{id: ws1}]", "{id: ws1}", "line 2, stations", "expected a list"),
        ("[{id: ws1}]", "[]", "line 2, stations", "add an entry"),
        ("[{id: ws1}]", "[{id: ws1}", "line 3", "begins on line 2"),
        ("  - {id: cobot", "\t- {id: cobot", "line 5", "needs spaces"),
        ("0.5", "!!python/name:os.getcwd x", "line 1", "not supported"),
        ("time_unit_s: 0.5", "time_unit_s 0.5", "line 2", "not valid YAML"),
        ("0.5", "*unit", "line 1", "define &unit"),
        ("time_unit_s: 0.5", "version: 2", "line 1, version", "write 1"),
        ("time_unit_s: 0.5", "switch_time: {ws1: {ws1: -1}}", "line 1, switch_time.ws1.ws1", "write 0 or more"),
        ("time_unit_s: 0.5", "switch_time: {ws1: 2}", "line 1, switch_time.ws1", "keys with values"),
        ("time_unit_s: 0.5", "switch_time: 1.5", "line 1, switch_time", "whole number"),
        ("boards:", "---\nboards:", "line 13", "second document"),
        (BOARDS, "", "boards", "list what to build"),
    ],
)
def test_bad_input_names_the_file_the_place_and_the_remedy(write, good, bad, place, remedy):
    path = write("p.yaml", PROBLEM.replace(good, bad))
    message = refusal(load_problem, path)
    assert message.startswith(f"{path}: {place}: ")
    assert remedy in message


@pytest.mark.parametrize(
    ("good", "bad", "expected"),
    [
        ('"robot": 3', '"robot": -3', "line 32, products[0].tasks[1].durations.robot: -3 is too low"),
        ('"robot": 3', '"robot": true', "true is not a number"),
        ('"robot": 3', '"robot": NaN', "'NaN' is not a number"),
        ('"robot": 3', '"robot": 3, "robot": 4', "line 32: the key 'robot' is repeated"),
        ('"robot": 3', '"robot": 3,', "not valid JSON"),
        ('"robot": 3', '"robot": ' + "9" * 5000, "is not a number"),
    ],
    ids=lambda text: text[:25],
)
def test_bad_json(write, good, bad, expected):
    assert expected in refusal(load_problem, write("p.json", AS_JSON.replace(good, bad)))


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(40))
PAST_LIMITS = {
    "aliases.yaml": lambda: BOMB,
    "deep.yaml": lambda: "[" * 100_000,
    "deep.json": lambda: "[" * 100_000,
    "many.json": lambda: "[" + "1," * 3_000_001 + "1]",
    "list.json": lambda: '{"boards": [' + "1," * 200_000 + "1]}",
    "large.fjs": lambda: "title\n" * 400_000,
    "large.yaml": lambda: " " * (32 * 2**20 + 1),
    "long_id.yaml": lambda: PROBLEM.replace("b1", "b" * 201),
    "tasks.json": lambda: json.dumps(
        {"products": [{"id": "p", "tasks": [{"id": n} for n in range(20_001)]}]} | yaml.safe_load(CELL)
    ),
    "order.json": lambda: json.dumps(
        yaml.safe_load(CELL)
        | {"products": [{"id": "p", "tasks": [{"id": n, "durations": {"human": 1}} for n in range(500)]}]}
        | {"boards": [{"id": n, "product": "p"} for n in range(401)]}
    ),
}


@pytest.mark.parametrize("name", PAST_LIMITS)
def test_input_past_a_limit_is_refused(write, name):
    assert "the limit of" in refusal(load_problem, write(name, PAST_LIMITS[name]()))


def test_missing_empty_and_binary_files(write, tmp_path):
    assert "no such file" in refusal(load_problem, tmp_path / "none.yaml")
    assert "folder" in refusal(load_problem, tmp_path)
    assert "is empty" in refusal(load_problem, write("p.json", ""))
    assert "no text file" in refusal(load_problem, write("p.yaml", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff"))


def test_included_files_make_one_problem(write):
    write("parts/psu.yaml", "include: [../cell.yaml]\ntime_unit_s: 0.5\n" + PRODUCTS)
    write("cell.yaml", "include: order.yaml\n" + CELL)
    order = write("order.yaml", "include: [cell.yaml, parts\\psu.yaml]\n" + BOARDS)
    assert load_problem(order) == load_problem(write("whole.yaml", PROBLEM))


def test_a_fault_is_traced_to_its_own_file(write):
    write("psu.yaml", PRODUCTS)
    fan = write("fan.yaml", PRODUCTS.replace("psu", "fan").replace("[load]", "[lod]"))
    order = write("order.yaml", CELL + "include: [psu.yaml, fan.yaml]\n" + BOARDS)
    assert refusal(load_problem, order).startswith(f"{fan}: line 5, products[0].tasks[1].after[0]: ")
    assert "line 6, include[1]: there is no file" in refusal(
        load_cell, write("o.yaml", CELL + "include: [psu.yaml, x]")
    )


@pytest.mark.parametrize(("cell", "unit"), [(CELL, "0.5"), (CELL.partition("\n")[2], "1")], ids=["stated", "default"])
def test_time_units_never_mix(write, cell, unit):
    products = write("psu.yaml", "time_unit_s: 20\n" + PRODUCTS)
    by_include = refusal(load_cell, write("order.yaml", cell + "include: [psu.yaml]"))
    by_loading = refusal(lambda path: load_products(path, load_cell(write("cell.yaml", cell))), products)
    for message in (by_include, by_loading):
        assert message.startswith(f"{products}: line 1, time_unit_s: ")
        assert f"--time-unit {unit})" in message


def test_products_are_checked_against_a_cell_only_if_one_is_given(write):
    path, cell = write("psu.yaml", PRODUCTS), load_cell(write("c.yaml", CELL.rpartition("  - ")[0]))
    assert [product.id for product in load_products(path)] == ["psu"]
    assert "line 5, products[0].tasks[1].durations" in refusal(lambda file: load_products(file, cell), path)
    assert "hrc-scheduler init" in refusal(load_problem, path)


def schedule(solder_start):
    runs = [("load", "Zoë", 0, 1), ("solder", "cobot", solder_start, solder_start + 3)]
    tasks = [{"board": "b1", "task": task, "agent": agent, "start": a, "end": b} for task, agent, a, b in runs]
    return json.dumps({"makespan": solder_start + 3, "stations": {"b1": "ws1"}, "tasks": tasks, "solver": "another"})


def test_the_check_command(write):
    problem = write("p.yaml", PROBLEM)
    assert run_command("check", problem, write("s.json", schedule(1))) == (0, "valid: makespan 4, objective 4\n", "")
    broken = run_command("check", problem, write("s.json", schedule(0)))
    assert broken.status == 1 and broken.out.startswith("after: b1/solder")
    swapped = run_command("check", problem, problem)
    assert swapped.status == 2 and "this is a problem, not a schedule" in swapped.err


def test_schedules_keep_fractional_times(write):
    assert load_schedule(write("s.json", schedule(1.25))).tasks[1].start == 1.25


def test_every_benchmark_problem_reads_as_plain_json_does():
    paths = sorted(shared_path("bench").glob("*/*.json"))
    assert paths
    for path in paths:
        problem = load_problem(path)
        assert problem == type(problem).model_validate(json.loads(path.read_text()))
