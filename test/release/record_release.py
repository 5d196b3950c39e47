"""Wrote the files in data/, run on the released commit c608d3f. Its inputs are the board, parts list and process file.

Never run it on later code to make a test pass: the data would no longer be the release's. To record more, copy this
folder into a checkout of that commit, and run `python test/release/record_release.py` there.
"""

import json
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from release_plant import report_figures, restore_journal, running_plant
from release_surface import DATA, PARTS, import_board, load_product, plain, run_cli
from std_srvs.srv import Trigger

from hrc_scheduler import Problem, load_problem, load_schedule
from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.msg import BoardState, TaskReport
from hrc_scheduler.srv import LoadProducts

EVERY_KEY = {
    "version": 1,
    "time_unit_s": 2.5,
    "stations": [
        {"id": "left", "buffer": 2, "pose": {"xyz_m": [0.7, -0.1, 0.8], "rpy_deg": [5, 10, 90]}},
        {"id": "007"},
    ],
    "agents": [
        {"id": "ana", "kind": "human", "station": "left"},
        {"id": "Zoë", "kind": "human", "station": "007"},
        {"id": "arm", "kind": "robot", "pose": {"xyz_m": [0.1, 0.2, 0.75]}},
    ],
    "switch_time": {"left": {"007": 2}, "007": {"left": 3}},
    "min_distance_mm": 30.5,
    "setups": [{"agent": "robot", "from": "gripper", "to": "iron", "time": 2, "cost": 1.5}],
    "objective": {
        "makespan": 2,
        "robot_tasks": 0.5,
        "strenuous_tasks": 3,
        "switches": 0.25,
        "setup_cost": 4,
        "tardiness": 1.5,
    },
    "products": [
        {
            "id": "lamp",
            "size_mm": [80, 50.5],
            "apart": [["D1.place", "glue"]],
            "together": [["hold", "screw"]],
            "tasks": [
                {"id": "load", "durations": {"human": 2}, "strenuous": True, "rest": {"human": 1, "ana": 2}},
                {"id": "D1.bend", "durations": {"robot": 2}, "after": ["load"], "buffer": 1, "tool": "gripper"},
                {"id": "D1.place", "durations": {"human": 1}, "after": ["D1.bend"], "buffer": -1, "position": [12, 40]},
                {
                    "id": "D1.solder",
                    "durations": {"robot": 2, "ana": 9},
                    "after": [{"task": "D1.place", "lag": 1, "max_lag": 40}],
                    "position": [12, 40.5],
                    "side": "bottom",
                    "tool": "iron",
                },
                {"id": "glue", "durations": {"human": 2}, "after": ["load"], "text": "Glue the foot"},
                {
                    "id": "hold",
                    "durations": {"robot": 3},
                    "after_any": [{"tasks": ["glue", "D1.solder", "D1.place"], "count": 2, "lag": 1}],
                },
                {"id": "screw", "durations": {"human": 3}, "after": ["load"]},
                {"id": "lid", "joint_duration": 3, "after": ["hold", "screw", "glue", "D1.solder"]},
            ],
        }
    ],
    "boards": [{"id": "lamp-1", "product": "lamp"}, {"id": "lamp-2", "product": "lamp", "release": 4, "due": 12}],
}


def product(name, robot):
    tasks = [
        {"id": "load", "durations": {"human": 20}, "buffer": 1},
        {"id": "R1.place", "durations": {"human": 40}, "after": ["load"], "position": [10, 20], "buffer": -1},
        {"id": "C1.solder", "durations": {robot: 60}, "after": ["load"], "position": [90, 50], "tool": "iron"},
        {"id": "unload", "durations": {"human": 10}, "after": ["R1.place", "C1.solder"], "text": f"Pack the {name}"},
    ]
    return {"id": name, "tasks": tasks}


CELL = {
    "time_unit_s": 2,
    "stations": [{"id": f"ws{number}", "buffer": 1} for number in (1, 2, 3)],
    "agents": [
        *({"id": name, "kind": "human", "station": f"ws{n}"} for n, name in enumerate(("w1", "Zoë", "7"), 1)),
        *({"id": name, "kind": "robot"} for name in ("cobot", "arm")),
    ],
    "min_distance_mm": 25,
    "products": [product("psu", "cobot")],
}


def write(name, data):
    (DATA / name).write_text(json.dumps(data, indent=1, ensure_ascii=False) + "\n", "utf-8")


def record_files(folder):
    write("problem.json", Problem.model_validate(EVERY_KEY).to_data())
    result = run_cli("solve", DATA / "problem.json", "--method", "cpsat", "--output", DATA / "schedule.json")
    assert result.returncode == 0, result.stderr
    import_board(DATA / "product.yaml")
    opened = {
        "problem": plain(load_problem(DATA / "problem.json")),
        "schedule": plain(load_schedule(DATA / "schedule.json")),
        "product": load_product(DATA / "product.yaml", folder),
    }
    write("opened_files.json", opened)


def work_a_shift(plant):
    """Workers take half as long again as the product says. Returns the UUID of the goal that is left in flight."""
    orders = plant.node.create_publisher(BoardState, "board_state", 10)

    def order(board, product, station, **fields):
        news = BoardState(board_id=board, product_id=product, station_id=station, state=BoardState.ACTIVE, **fields)
        plant.until(lambda: board in [known.board_id for known in plant.state.boards], lambda: orders.publish(news))

    def do(worker, task, event=TaskReport.DONE):
        plant.until(lambda: plant.screens[worker].task_id == task)
        shown = plant.screens[worker]
        plant.clock_s += 1.5 * shown.duration_s
        plant.until(lambda: plant.state.header.stamp.sec >= int(plant.clock_s))
        plant.report(worker, event)
        plant.until(lambda: plant.screens[worker].dispatch_id != shown.dispatch_id)

    def goal(board):
        return plant.until(lambda: [uuid for uuid, goal in plant.goals.items() if goal.board_id == board])[-1]

    plant.start_coordinator()
    for board in ("done-1", "done-2", "done-3"):
        order(board, "psu", "ws1")
        do("w1", "load")
        do("w1", "R1.place")
        plant.end_goal(goal(board))
        do("w1", "unload")
    order("scrapped", "psu", "ws1")
    plant.command("SCRAP", "scrapped")
    (plant.folder / "added.json").write_text(json.dumps({"products": [product("added", "arm")]}))
    assert plant.call(LoadProducts, "load_products", path=str(plant.folder / "added.json")).success
    order("held", "psu", "ws2")
    do("Zoë", "load", TaskReport.FAILED)
    plant.until(lambda: plant.screens["Zoë"].task_id == "load")
    plant.command("HOLD", "held")
    do("Zoë", "load")
    order("doubt", "added", "ws3")
    do("7", "load")
    do("7", "R1.place")
    plant.end_goal(goal("doubt"), ExecuteTask.Result.INTERRUPTED)
    order("half", "psu", "ws1")
    do("w1", "load")
    plant.until(lambda: plant.screens["w1"].task_id == "R1.place")
    plant.report("w1", TaskReport.STARTED)
    in_flight = goal("half")
    stamp = type(plant.state.header.stamp)
    order("queued", "psu", "ws1", rush=True, release=stamp(sec=int(plant.clock_s) + 2), due=stamp(sec=9000))
    assert plant.call(Trigger, "pause").success
    plant.until(lambda: plant.state.paused and plant.state.questions and plant.screens["w1"].started)
    plant.stop("cell_coordinator")
    return in_flight


def record_journal(folder):
    write("cell.json", Problem.model_validate(CELL).to_data())
    with running_plant(folder, 1000) as plant:
        in_flight = work_a_shift(plant)
    with closing(sqlite3.connect(plant.journal)) as database:
        names = ("application_id", "user_version")
        pragmas = [f"PRAGMA {name} = {database.execute(f'PRAGMA {name}').fetchone()[0]};" for name in names]
        (DATA / "journal.sql").write_text("\n".join([*pragmas, *database.iterdump(), ""]), "utf-8")
    opened = {"clock_s": int(plant.clock_s) + 5, "goal_in_flight": in_flight}
    (folder / "again").mkdir()
    with running_plant(folder / "again", opened["clock_s"]) as plant:
        restore_journal(plant.journal)
        opened["report"] = report_figures(plant.journal)
        plant.start_other_nodes()
        plant.start_coordinator()
        opened |= {"view": plant.restored_view(), "planned_seconds": plant.planned_seconds("queued")}
        write("nodes.json", plant.node_surface())
    write("opened_journal.json", opened)


if __name__ == "__main__":
    for name, describe in PARTS.items():
        write(f"{name}.json", describe())
    with tempfile.TemporaryDirectory() as temporary:
        record_files(Path(temporary))
        record_journal(Path(temporary))
