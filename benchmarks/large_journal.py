"""A trace, a restart, a migration and archiving, with 100,000 ended boards in the journal.

python benchmarks/large_journal.py [--boards 100000] [--folder DIR] [--only trace restart upkeep migration]

A simulated shift builds the demo's products, and its records are copied under other ids and later times. The journal
takes about 45 kB a board.
"""

import argparse
import json
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from statistics import median

from dispatch_latency import round_trip_ms
from long_run import time_restart
from numpy import percentile

from hrc_scheduler import Problem, load_problem
from hrc_scheduler.execution.journal import schema, trace
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.journal.upkeep import DAY_S
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.msg import TaskReport
from hrc_scheduler.resources import config_path
from hrc_scheduler.simulation.shift import Scenario, Shift

sys.path.insert(0, str(Path(__file__).parents[1] / "test" / "ros"))
from live_probe import Probe

REAL_BOARDS = 20
OPEN_BOARDS = 20
PARTS = ("trace", "restart", "upkeep", "migration")
_FORMAT_2_TABLES = ("events", "runs", "register", "bills", "bins", "used_lots")


def simulate(problem: Problem, path: Path) -> None:
    scenario = Scenario(Method("heuristic", "given", repeatable=True), settings=DispatchSettings(drift_tolerance=30))
    shift = Shift(problem, scenario, path)
    while shift.coordinator.observed.counters.boards_done < REAL_BOARDS:
        shift.virtual_clock.step()
    shift.coordinator.journal.close()


def multiply(path: Path, copies: int) -> None:
    """Each copy of the shift follows the last, and the journal's clock ends at the present."""
    with closing(sqlite3.connect(path)) as database:
        counters = schema.stored_counters(database)
        database.executescript(f"""
            PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -200000;
            CREATE TEMP TABLE copies AS WITH RECURSIVE counting (n) AS
                (SELECT 1 UNION ALL SELECT n + 1 FROM counting WHERE n < {copies - 1})
                SELECT n, '"' || n || '-board' AS name, n * {counters["now"]} AS later FROM counting;
            INSERT INTO boards SELECT n || '-' || id, digest, ended_at + later,
                json_set(data, '$.id', n || '-' || id, '$.ended_at', ended_at + later,
                    '$.number', json_extract(data, '$.number') + n * {REAL_BOARDS})
                FROM copies CROSS JOIN boards;
            INSERT INTO register (id, number, digest, state)
                SELECT n || '-' || id, number + n * {REAL_BOARDS}, digest, state FROM copies CROSS JOIN register;
            CREATE TEMP TABLE shift_dispatches AS
                SELECT *, json_extract(data, '$.sent_at') AS sent_at, json_extract(data, '$.ended_at') AS ended_at
                FROM dispatches;
            INSERT INTO dispatches SELECT n || '-' || id, settled, json_set(replace(data, '"board0', name || '0'),
                    '$.id', n || '-' || id, '$.sent_at', sent_at + later, '$.started_at', sent_at + later,
                    '$.ended_at', ended_at + later)
                FROM copies CROSS JOIN shift_dispatches;
            CREATE TEMP TABLE shift_events AS SELECT * FROM events;
            INSERT INTO events (at, board, kind, data)
                SELECT at + later, n || '-' || board, kind, replace(data, '"board0', name || '0')
                FROM copies CROSS JOIN shift_events;
            CREATE TEMP TABLE shift_idle AS SELECT * FROM idle;
            INSERT INTO idle SELECT agent, cause, start + later, end + later FROM copies CROSS JOIN shift_idle;
        """)
        boards = copies * REAL_BOARDS
        ending = {"now": copies * counters["now"], "outside_time": time.time(), "steady_time": None}
        with database:
            schema.write_fact(
                database, "ledger", json.dumps(counters | ending | {"boards": boards, "boards_done": boards})
            )


def as_format_1(path: Path) -> None:
    with closing(sqlite3.connect(path)) as database:
        database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA secure_delete = OFF")
        database.executescript("".join(f"DROP TABLE {table};" for table in _FORMAT_2_TABLES))
        database.executescript("DROP INDEX dispatches_by_board; ALTER TABLE samples DROP at; PRAGMA user_version = 1")


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def command(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "hrc_scheduler", *map(str, arguments)]


def time_traces(label: str, path: Path, copies: int, samples: int) -> None:
    def in_process(board: str) -> None:
        with trace.reading(path) as database:
            assert all(part.installed for part in trace.Trace.from_json(trace.trace_json(database, path, board)).parts)

    def as_command(board: str) -> None:
        subprocess.run(command("trace", path, board), stdout=subprocess.DEVNULL, check=True)

    for way, run in (("in the process", in_process), ("the whole command", as_command)):
        boards = [f"{random.randrange(1, copies)}-board0{random.randrange(REAL_BOARDS)}" for _ in range(samples)]
        times = [1000 * seconds(lambda board=board, run=run: run(board)) for board in boards]
        print(f"{label}, {way}: median {median(times):.0f} ms, longest {max(times):.0f} ms", flush=True)


def order_open_boards(problem: Problem, folder: Path) -> None:
    with ExitStack() as cleanup:
        probe = Probe(folder, cleanup)
        probe.start(problem.replace(boards=()).to_data())
        for number in range(OPEN_BOARDS):
            probe.order(f"open{number}", product_id=problem.products[number % len(problem.products)].id)


def time_upkeep(folder: Path, span_days: float, samples: int) -> None:
    """Dispatch while the older half is archived, and while its people expire, beside dispatch alone."""
    chain = [{"id": f"t{n}", "durations": {"human": 1}, "after": [f"t{n - 1}"] if n else []} for n in range(50)]
    demo = load_problem(config_path("demo.yaml"))
    worker = {"id": "w1", "kind": "human", "station": "ws1"}
    cell = {"time_unit_s": demo.time_unit_s, "stations": [{"id": "ws1"}], "agents": [worker]}
    with ExitStack() as cleanup:
        probe = Probe(folder, cleanup)
        probe.start(cell | {"products": [{"id": "p", "tasks": chain}]})
        for number in range(3 * samples // len(chain) + 3):
            probe.order(f"timed{number}")
        print("| Dispatch | Median | 99th percentile | Longest | Samples |\n| --- | --- | --- | --- | --- |")
        for name in ("alone", "archive", "forget"):
            arguments = command(name, folder / "journal", "--older-than", 0.5 * span_days)
            upkeep = None if name == "alone" else subprocess.Popen(arguments, stdout=subprocess.DEVNULL)
            times: list[float] = []
            while len(times) < samples and (upkeep is None or upkeep.poll() is None):
                probe.until(lambda: probe.screen.dispatch_id)
                report = TaskReport(dispatch_id=probe.screen.dispatch_id, event=TaskReport.DONE)
                times.append(
                    round_trip_ms(
                        probe,
                        lambda report=report: probe.reports.publish(report),
                        lambda report=report: probe.screen.dispatch_id != report.dispatch_id,
                    )
                )
            if upkeep is not None:
                upkeep.terminate()
                upkeep.wait()
                (folder / "journal.request").unlink(missing_ok=True)
            figures = " | ".join(f"{value:.1f} ms" for value in percentile(times, [50, 99, 100]))
            print(f"| {name} | {figures} | {len(times)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--boards", type=int, default=100_000)
    parser.add_argument("--folder", type=Path, help="Where to put the journal for the run. It needs a real disk.")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--samples", type=int, default=500, help="Dispatches to time during upkeep.")
    options = parser.parse_args()
    demo, copies = load_problem(config_path("demo.yaml")), max(2, options.boards // REAL_BOARDS)
    products = list(demo.product_by_id)
    problem = demo.replace(
        boards=[{"id": f"board0{n}", "product": products[n % len(products)]} for n in range(REAL_BOARDS)]
    )
    with tempfile.TemporaryDirectory(dir=options.folder) as name:
        folder, journal = Path(name), Path(name, "journal")
        simulate(problem, journal)
        multiply(journal, copies)
        with trace.reading(journal) as database:
            dispatches, events = (
                database.execute(f"SELECT max(rowid) FROM {table}").fetchone()[0] for table in ("dispatches", "events")
            )
            span_days = schema.stored_counters(database)["now"] / DAY_S
        size = f"{journal.stat().st_size / 2**30:.2f} GB"
        print(f"{copies * REAL_BOARDS} boards, {dispatches} dispatches, {events} events, {size}", flush=True)
        if "trace" in options.only:
            time_traces("Trace", journal, copies, samples=20)
        if "migration" in options.only:
            as_format_1(older := shutil.copy(journal, folder / "older"))
            time_traces("Trace in format 1", Path(older), copies, samples=2)
            print(f"Migration: {seconds(lambda: Journal(Path(older)).close()):.1f} s", flush=True)
            time_traces("Trace after the migration", Path(older), copies, samples=20)
            Path(older).unlink()
        if "restart" in options.only:
            order_open_boards(problem, folder)
            time_restart(problem, folder)
        if "upkeep" in options.only:
            time_upkeep(folder, span_days, options.samples)


if __name__ == "__main__":
    main()
