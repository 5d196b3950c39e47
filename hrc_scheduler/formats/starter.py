"""The commented cell that `init` writes."""

import os
from collections.abc import Iterable, Sequence
from itertools import permutations
from pathlib import Path
from string import Template, ascii_lowercase

from hrc_scheduler.formats.document import validate
from hrc_scheduler.formats.loading import load_products, stated_time_unit
from hrc_scheduler.formats.schema import SCHEMA_FILE
from hrc_scheduler.formats.writing import yaml_line
from hrc_scheduler.model.cell import MAX_STATIONS, Cell
from hrc_scheduler.model.errors import InputError, quoted
from hrc_scheduler.model.problem import MAX_ORDER_TASKS
from hrc_scheduler.model.product import Product
from hrc_scheduler.resources import config_path

SWITCH_S = 6
WALK_S = 3
TOOL_CHANGE_S = {"human": 4, "robot": 15}
MOST_TOOLS = 6

_CELL = Template("""\
# yaml-language-server: $$schema=$schema
# A cell and an order. Its times and distances are estimates to start from. docs/format.md explains every key.
version: 1
time_unit_s: $unit # seconds in one time unit; all times are whole units

# A station is a fixture, and holds one board at a time.
# For a real robot, add where the board's lower left corner lies, and the axis about which the fixture turns it:
#   {id: ws1, pose: {xyz_m: [0.7, 0, 0.8], rpy_deg: [0, 0, 90]}, turn_axis: y}
stations:$stations

# A worker has one `station` or several `stations`. A robot serves them all, unless it has `stations` too.
agents:$agents

switch_time: $switch # a robot's time from one board to another
walk_time: $walk # a worker's time from one of their stations to another

# Tasks closer than this on a board never overlap. It keeps a hand away from a hot iron, so take the figure from your
# risk assessment. A distance above the board's diagonal keeps the whole board for one agent at a time.
min_distance_mm: 100

# Tool changes, for an agent's id or a kind.
setups:$setups

# What a plan minimises. Other terms: robot_tasks, strenuous_tasks, switches, setup_cost.
objective: {makespan: 1, tardiness: 1}

# When the live cell works. Without a calendar it always does. docs/calendar.md explains it.
# calendar:
#   time_zone: Europe/Berlin
#   shifts:
#     - {days: [mon-fri], from: "06:00", to: "14:00"}
#     - {days: [mon-thu], from: "14:00", to: "22:00"}
#   breaks: [{from: "09:00", to: "09:15"}, {from: "18:00", to: "18:30"}]
#   days_off: ["2027-05-06", "2027-12-24 to 2027-12-31"]

$products

# The order. A board may also have `release` (its earliest start) and `due` (counted by `tardiness`).
boards:$boards
""")
_EXAMPLE = """\
# `hrc-scheduler import` makes products from your own files; name them here with `include: [product.yaml]`.
products:
  - id: example
    size_mm: [80, 50]
    tasks:
      # An agent with no duration cannot do the task. Positions are mm from the lower left corner.
      - {id: load, durations: {human: 8}, face: top}
      - {id: R1.place, durations: {human: 9, robot: 12}, after: [load], face: top, position: [15, 25], tool: gripper}
      - {id: J1.place, durations: {human: 7}, after: [R1.place], face: top, position: [65, 25], text: "Insert J1"}
      - {id: turn.1, step: turn, durations: {human: 10}, after: [J1.place]}
      - {id: R1.solder, durations: {human: 8, robot: 7}, after: [turn.1], face: bottom, position: [15, 25], tool: iron}
      - {id: J1.solder, durations: {human: 11, robot: 9}, after: [turn.1], face: bottom, position: [65, 25], tool: iron}
      # The joints cool for 3 units first.
      - {id: unload, durations: {human: 12}, after: [{task: R1.solder, lag: 3}, {task: J1.solder, lag: 3}]}"""
_INCLUDE = (
    "# Files with products, as `hrc-scheduler import` writes them. Paths count from this file's folder.\ninclude:"
)


def starter_cell(files: Sequence[Path], folder: Path, workers: int, robots: int, boards: int, fixtures: int = 1) -> str:
    """The text of a cell in `folder`, with an order of `boards` of each product in the files."""
    files = list({path.resolve(): path for path in files}.values())
    unit = next(filter(None, map(stated_time_unit, files)), 1)
    if workers * fixtures > MAX_STATIONS:
        raise InputError(f"the cell would pass the limit of {MAX_STATIONS} stations; give fewer", place="--fixtures")
    benches = {f"w{number}": _station_ids(number, fixtures) for number in range(1, workers + 1)}
    stations = [{"id": name} for bench in benches.values() for name in bench]
    agents = [_worker(name, bench) for name, bench in benches.items()]
    agents += [{"id": f"cobot{number}" if robots > 1 else "cobot", "kind": "robot"} for number in range(1, robots + 1)]
    products = _products(files, validate(Cell, {"time_unit_s": unit, "stations": stations, "agents": agents}))
    if boards * sum(len(product.tasks) for product in products) > MAX_ORDER_TASKS:
        raise InputError(f"the order would pass the limit of {MAX_ORDER_TASKS:,} tasks; give fewer", place="--boards")
    order = ([product.id for product in products] or ["example"]) * boards
    paths = [Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix() for path in files]
    return _CELL.substitute(
        schema=config_path(SCHEMA_FILE).as_uri(),
        unit=f"{unit:.10g}",
        stations=_items(stations),
        agents=_items(agents),
        switch=max(round(SWITCH_S / unit), 1),
        walk=max(round(WALK_S / unit), 1),
        setups=_items(_setups(products, unit)),
        products=_INCLUDE + _items(paths) if files else _EXAMPLE,
        boards=_items({"id": f"b{number}", "product": name} for number, name in enumerate(order, 1)),
    )


def _station_ids(worker_number: int, fixtures: int) -> list[str]:
    letters = ascii_lowercase[:fixtures] if fixtures > 1 else [""]
    return [f"ws{worker_number}{letter}" for letter in letters]


def _worker(name: str, stations: list[str]) -> dict[str, object]:
    place = {"stations": stations} if len(stations) > 1 else {"station": stations[0]}
    return {"id": name, "kind": "human", **place}


def _products(files: Sequence[Path], cell: Cell) -> list[Product]:
    products: dict[str, Product] = {}
    for path in files:
        for product in load_products(path, cell):
            if products.setdefault(product.id, product) is not product:
                raise InputError(
                    f"another file has a product {quoted(product.id)} too; import it with --id", file=str(path)
                )
    return list(products.values())


def _setups(products: Sequence[Product], unit_s: float) -> list[dict[str, object]]:
    tools = (
        [task.tool for product in products for task in product.tasks if task.tool] if products else ["gripper", "iron"]
    )
    return [
        {"agent": kind, "from": first, "to": second, "time": max(round(seconds / unit_s), 1)}
        for kind, seconds in TOOL_CHANGE_S.items()
        for first, second in permutations(list(dict.fromkeys(tools))[:MOST_TOOLS], 2)
    ]


def _items(values: Iterable[object]) -> str:
    return "".join(f"\n  - {yaml_line(value)}" for value in values) or " []"
