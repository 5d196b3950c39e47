import pytest

from hrc_scheduler.formats.document import validate
from hrc_scheduler.model.cell import Cell, Mode
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.product import Product, Task
from hrc_scheduler.model.wording import task_text

STATIONS = [{"id": "ws1"}, {"id": "ws2"}]
W1, W2 = ({"id": f"w{n}", "kind": "human", "station": f"ws{n}"} for n in (1, 2))
WALKER = {"id": "w1", "kind": "human", "stations": ["ws1", "ws2"]}
ROBOT = {"id": "r", "kind": "robot"}
SETUP = {"agent": "r", "from": "a", "to": "b"}


def cell_of(**keys):
    return validate(Cell, {"stations": STATIONS, "agents": [W1, W2, ROBOT], **keys})


def product_of(tasks, **keys):
    return validate(Product, {"id": "p", "tasks": [{"id": name, **task} for name, task in tasks.items()], **keys})


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"agents": [W1 | {"station": None}]}, "has no station"),
        ({"agents": [W1 | {"station": "ws3"}]}, "unknown station 'ws3'"),
        ({"agents": [W1, W2 | {"station": "ws1"}]}, "works there too"),
        ({"agents": [ROBOT | {"station": "ws1"}]}, "every station"),
        ({"agents": [W1 | {"stations": ["ws2"]}]}, "keep one of the two keys"),
        ({"agents": [WALKER, W2]}, r"stations\[1\]: 'w2' works there too"),
        ({"agents": [ROBOT | {"stations": []}]}, "could work nowhere"),
        ({"agents": [ROBOT | {"stations": ["ws1", "ws1"]}]}, "listed twice"),
        ({"agents": [ROBOT | {"stations": ["ws1", "ws3"]}]}, r"stations\[1\]: unknown station 'ws3'"),
        ({"agents": [WALKER], "walk_time": {"ws1": {"ws2": 1}}}, "walk_time: no time from 'ws2' to 'ws1'"),
        ({"walk_time": {"ws3": {}}}, "unknown station 'ws3'"),
        ({"setups": [SETUP | {"agent": "arm"}]}, "unknown agent or kind 'arm'"),
        ({"setups": [SETUP, SETUP | {"time": 1}]}, "the same tool change"),
        ({"switch_time": {"ws1": {"ws2": 1}}}, "no time from 'ws2' to 'ws1'"),
        ({"switch_time": {"ws1": {"ws3": 1}}}, "unknown station 'ws3'"),
    ],
)
def test_impossible_cells(keys, expected):
    with pytest.raises(InputError, match=expected):
        cell_of(**keys)


@pytest.mark.parametrize(
    ("second", "keys", "expected"),
    [
        ({"after": [{"task": "a", "lag": 2, "max_lag": 1}]}, {}, "below the lag"),
        ({"after": ["b"]}, {}, "cycle: b after b"),
        ({"after_any": [{"tasks": ["a"], "count": 2}]}, {}, "asks for 2 of 1"),
        ({"after_any": [{"tasks": ["a", "a"]}]}, {}, "listed twice"),
        ({"after_any": [{"tasks": ["a", "b"], "count": 2}]}, {}, "cycle"),
        ({"buffer": 2}, {}, "write 1 or less"),
        ({}, {"apart": [["a", "c"]]}, r"apart\[0\]\[1\]: unknown task 'c'"),
        ({}, {"together": [["a", "a"]]}, "with itself"),
    ],
)
def test_impossible_products(second, keys, expected):
    with pytest.raises(InputError, match=expected):
        product_of({"a": {}, "b": second}, **keys)


def test_a_loop_with_a_way_out_is_no_cycle():
    product = product_of({"a": {"after": ["b"]}, "b": {"after_any": [{"tasks": ["a", "c"]}]}, "c": {}})
    assert [task.id for task in product.in_order] == ["c", "b", "a"]


def test_a_long_cycle_is_named_briefly():
    with pytest.raises(InputError) as caught:
        product_of({str(n): {"after": [str((n + 1) % 3000)]} for n in range(3000)})
    assert "0 after 1 after 2" in str(caught.value) and len(str(caught.value)) < 400


def test_chains_of_pairs_start_together():
    partners = product_of({name: {} for name in "abcd"}, together=[["a", "b"], ["c", "b"]]).partners
    assert (set(partners["a"]), partners["d"]) == (set("abc"), ("d",))


def test_the_modes_of_a_task_depend_on_the_station():
    task, cell = Task(id="t", durations={"w1": 3, "robot": 5}, joint_duration=2), cell_of(agents=[W1, ROBOT])
    assert cell.modes(task, "ws1") == [Mode(("w1",), 3), Mode(("r",), 5), Mode(("w1", "r"), 2)]
    assert cell.modes(task, "ws2") == [Mode(("r",), 5)]


def test_a_robot_has_no_modes_beyond_its_reach():
    task = Task(id="t", durations={"human": 3, "robot": 5}, joint_duration=2)
    cell = cell_of(agents=[WALKER, ROBOT | {"stations": ["ws2"]}])
    assert cell.modes(task, "ws1") == [Mode(("w1",), 3)]
    assert cell.modes(task, "ws2") == [Mode(("w1",), 3), Mode(("r",), 5), Mode(("w1", "r"), 2)]


def test_a_product_must_be_buildable_at_one_station():
    with pytest.raises(InputError, match="workers of different stations"):
        cell_of().require_buildable(product_of({"a": {"durations": {"w1": 1}}, "b": {"durations": {"w2": 1}}}))


def test_a_changed_copy_is_validated_and_forgets_what_was_cached():
    cell = cell_of()
    assert cell.robots and not cell.replace(agents=[W1]).robots
    with pytest.raises(ValueError, match="used twice"):
        cell.replace(agents=[ROBOT, ROBOT])


def test_tasks_in_words():
    tasks = [Task(id="R1.solder"), Task(id="R1.solder", text="Use flux"), Task(id="R1.glue")]
    assert list(map(task_text, tasks)) == ["Solder R1", "Use flux", "R1.glue"]
