"""What holds for all inputs: a written file reads back, and a damaged one is read or refused but never crashes."""

import csv
import io
import json
from pathlib import Path

import pytest
import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from test_xml_boards import EAGLE, MIRRORED_TWICE

from hrc_scheduler.formats import load_problem, load_schedule, write_document
from hrc_scheduler.formats.importing import Options, import_products
from hrc_scheduler.formats.importing.boards.sexpr import items
from hrc_scheduler.formats.importing.references import expand_range, split_references
from hrc_scheduler.formats.importing.report import in_short
from hrc_scheduler.formats.numbers import parse_number
from hrc_scheduler.formats.starter import starter_cell
from hrc_scheduler.formats.syntax import parse_yaml
from hrc_scheduler.model.errors import InputError

seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=80, suppress_health_check=list(HealthCheck)
)
TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial"

texts = st.text(max_size=12) | st.sampled_from(["007", "no", "1e3", "null", "~", "<<", "a: b", "- x", "#", " a "])


def documents(scalars):
    values = st.recursive(
        scalars, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=3), max_leaves=8
    )
    return st.dictionaries(texts, values, min_size=1, max_size=3)


@seeded
@given(
    data=documents(texts | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.booleans() | st.none())
)
def test_other_readers_get_back_what_we_wrote(tmp_path, data):
    for name, read in (("x.yaml", yaml.safe_load), ("x.json", json.loads)):
        write_document(tmp_path / name, data, comment="a\x1b\u2028b: c")
        assert read((tmp_path / name).read_text("utf-8")) == data


@seeded
@given(data=documents(texts), flow=st.booleans())
def test_we_read_what_pyyaml_wrote(data, flow):
    assert parse_yaml(yaml.safe_dump(data, default_flow_style=flow)) == data


@seeded
@given(st.sets(st.builds("{}{}".format, st.sampled_from(["R", "LED"]), st.integers(1, 25))))
def test_grouped_references_expand_to_the_same_names(names):
    assert sorted(name for word in split_references(in_short(names)) for name in expand_range(word)) == sorted(names)


@seeded
@given(st.integers(-(10**9), 10**9), st.integers(0, 4), st.sampled_from([",.", ".,", " ,", "'."]))
def test_numbers_read_in_any_locale(digits, places, marks):
    value = digits / 10**places
    assert parse_number(f"{value:,.{places}f}".translate(str.maketrans(",.", marks)), marks[1]) == value


@seeded
@given(st.lists(st.text('ab \\"();', max_size=6), max_size=4))
def test_kicad_strings_keep_their_characters(words):
    strings = " ".join(json.dumps(word) for word in words)
    (item,) = items(f"(kicad_pcb (other {strings}) (item (child {strings})))", {"item"})
    assert item.get("child") == words


@seeded
@given(
    times=st.lists(st.integers(1, 9999), min_size=1, max_size=6),
    delimiter=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    case=st.sampled_from([str.upper, str.lower]),
    quoting=st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
    above=st.lists(st.sampled_from([[], ["Étude 7"], ["", ""], ["Name", "Zoë"]]), max_size=3),
)
def test_a_table_reads_alike_however_it_is_saved(imported, times, delimiter, mark, encoding, case, quoting, above):
    names = [f"tâche{number}" for number in range(len(times))]
    rows = [[names[n], f"{time / 10}".replace(".", mark), ", ".join(names[:n])] for n, time in enumerate(times)]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(
        [*above, map(case, ["Task", "Human", "After"]), *rows]
    )
    tasks = imported({"t.csv": text.getvalue().encode(encoding)}, time_unit_s=0.1).product.tasks
    assert [(task.durations["human"], task.predecessors) for task in tasks] == [
        (t, names[:n]) for n, t in enumerate(times)
    ]


def import_file(path):
    return import_products([path], Options())


CELL = starter_cell([], Path(), 2, 1, 1)
RUN = {"board": "b", "task": "t", "agent": "a", "start": 0, "end": 1}
SAMPLES = {
    "cell.yaml": (load_problem, CELL),
    "cell.json": (load_problem, json.dumps(yaml.safe_load(CELL))),
    "shop.fjs": (load_problem, "2 3 1.5\n2 2 1 4 3 5 1 2 6\n1 1 3 7\n"),
    "plan.json": (
        load_schedule,
        json.dumps({"makespan": 1, "stations": {"b": "s"}, "tasks": [RUN]}),
    ),
    "board.kicad_pcb": (
        import_file,
        (TUTORIAL / "blinker.kicad_pcb").read_text()[:1500].rpartition("(footprint")[0] + ")",
    ),
    "board.brd": (import_file, EAGLE),
    "board.xml": (import_file, MIRRORED_TWICE),
    "bom.csv": (import_file, 'Ref,Qty,Footprint,Pins\n"R1-R3, 5 DNP",3,Axial,2\nU1,1,DIP-8,\n'),
    "top.pos": (import_file, "## Unit = mm\n# Ref Val PosX PosY Rot Side\nR1 1k 1.5 -2 0 top\nR2 1k -9 -8 0 bottom\n"),
    "tasks.csv": (import_file, "Task;Human (s);Robot;After\n1;1:30;-1;\n2;2,5;4 min;1\n3;1;;1-2\n"),
}
damage = st.binary(max_size=2) | st.sampled_from([*"()[]{}\"',;:-#&*!\n\t 0.", "1e99", "null", "DNP", "²", "\x85"]).map(
    str.encode
)


@pytest.mark.parametrize("name", SAMPLES)
@seeded
@given(edits=st.lists(st.tuples(st.integers(0, 9999), st.integers(0, 6), damage), min_size=1, max_size=3))
def test_a_damaged_file_is_read_or_refused_by_name(write, name, edits):
    read, text = SAMPLES[name]
    content = bytearray(text.encode())
    for place, length, new in edits:
        content[place % len(content) : place % len(content) + length] = new
    try:
        assert read(write(name, bytes(content)))
    except InputError as error:
        assert Path(error.file).name == name and error.message
