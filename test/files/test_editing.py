"""`teach --write` and `reach --write` change values in files that people have written."""

import codecs

import pytest

from hrc_scheduler.formats.editing import edit_cell
from hrc_scheduler.model.errors import InputError

STATIONS = "stations: [{id: a}, {id: Zoë}]\n"
ONLY_ZOE = {("agents", 0, "stations"): ["Zoë"]}
PRODUCT = """\
agents: [{id: r, kind: robot}]
products:
  - id: p
    tasks:
      - {id: one, durations: &usual {robot: 5}}
      - {id: two, durations: *usual}
"""


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("agents: [{id: r, kind: robot}] # ü\n", 'agents: [{id: r, kind: robot, stations: ["Zoë"]}] # ü\n'),
        ("agents: [{id: ü, kind: robot, }]", 'agents: [{id: ü, kind: robot, stations: ["Zoë"], }]'),
        ("agents:\n- id: r\n  kind: robot # new", 'agents:\n- id: r\n  kind: robot # new\n  stations: ["Zoë"]'),
        (
            "agents:\n  - id: r\n    Stations:\n      - a\n      - Zoë # both\n    kind: robot\n",
            'agents:\n  - id: r\n    Stations: ["Zoë"] # both\n    kind: robot\n',
        ),
        (
            "agents:\n  - id: r\n    stations: # none yet\n    kind: robot\n",
            'agents:\n  - id: r\n    stations: ["Zoë"] # none yet\n    kind: robot\n',
        ),
        (
            "agents:\n  - id: r\n    kind: robot\n    pose:\n      xyz_m: [0, 0, 0]\n\n# More\n",
            'agents:\n  - id: r\n    kind: robot\n    pose:\n      xyz_m: [0, 0, 0]\n    stations: ["Zoë"]\n\n# More\n',
        ),
    ],
)
@pytest.mark.parametrize("from_windows", [False, True])
def test_only_the_value_changes(tmp_path, before, after, from_windows):
    def saved(text):
        return codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode() if from_windows else text.encode()

    (path := tmp_path / "cell.yaml").write_bytes(saved(STATIONS + before))
    assert edit_cell(path, ONLY_ZOE) == [path]
    assert path.read_bytes() == saved(STATIONS + after)


def test_comments_inside_a_value_that_is_replaced_are_kept(tmp_path):
    text = "agents:\n  - id: r\n    stations: # its reach\n      - a # the old bench\n      - Zoë\n    kind: robot\n"
    (path := tmp_path / "cell.yaml").write_text(STATIONS + text)
    edit_cell(path, ONLY_ZOE)
    assert "# its reach" in path.read_text() and "# the old bench" in path.read_text()


def test_json_stays_json(tmp_path):
    text = '{"stations":[{"id":"Zoë"}],\n\t"agents":[{"id":"r","kind":"robot"}]}'
    (path := tmp_path / "cell.json").write_text(text)
    edit_cell(path, ONLY_ZOE | {("switch_time",): 3})
    assert path.read_text() == text.replace('"robot"}]', '"robot", "stations": ["Zoë"]}], "switch_time": 3')


def test_an_alias_is_spelled_out_where_its_value_changes(tmp_path):
    (path := tmp_path / "cell.yaml").write_text(STATIONS + PRODUCT)
    edit_cell(path, {("products", 0, "tasks", 1, "durations", "robot"): 7})
    assert path.read_text() == STATIONS + PRODUCT.replace("*usual", "{robot: 7}")


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({("products", 0, "tasks", 0, "durations", "robot"): 7}, "cannot be edited without changing more"),
        ({("agents", 0, "stations"): ["b"]}, "nothing is written, since then: .*unknown station 'b'"),
    ],
)
def test_a_change_that_would_do_harm_is_refused(tmp_path, changes, error):
    (path := tmp_path / "cell.yaml").write_text(STATIONS + PRODUCT)
    with pytest.raises(InputError, match=error):
        edit_cell(path, changes)
    assert path.read_text() == STATIONS + PRODUCT
