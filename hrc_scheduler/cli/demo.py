"""`hrc-scheduler demo`."""

import signal
import socket
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from urllib.parse import quote

import typer

from hrc_scheduler.cli import runs
from hrc_scheduler.cli.common import Seed, out
from hrc_scheduler.cli.live_view import Glance, LiveView, live_view
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.formats import load_problem, load_schedule, write_document
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.resources import config_path
from hrc_scheduler.ros.bringup.processes import private_domain
from hrc_scheduler.ros.bringup.topology import Simulation, simulated_cell
from hrc_scheduler.ros.interfaces import ensure_ros
from hrc_scheduler.simulation.faults import FaultInjector, parse_faults
from hrc_scheduler.simulation.shift import mean_task_s

if TYPE_CHECKING:
    from hrc_scheduler.msg import CellState
    from hrc_scheduler.ros.bringup.demo import Demo

USUAL_PORT = 8080

_SPEED_HELP = "Times faster than life. By default a mean task takes 0.4 s, or its real time with --manual."


def demo(
    problem_file: Annotated[Path | None, typer.Argument(metavar="[PROBLEM]", help="By default, an example.")] = None,
    method: runs.MethodName = "auto",
    order: runs.OrderName = None,
    time_limit: runs.TimeLimit = None,
    speed: Annotated[float | None, typer.Option(min=0.01, max=1e6, callback=runs.finite, help=_SPEED_HELP)] = None,
    noise: runs.Noise = 0.0,
    seed: Seed = 0,
    faults: runs.Faults = None,
    manual: Annotated[str, typer.Option(metavar="WORKER", help="Play this worker yourself, in the browser.")] = "",
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="For the pages; 8080 if that is free.")] = None,
    domain_id: Annotated[int | None, typer.Option(min=0, max=232, help="ROS domain; by default a free one.")] = None,
    output: runs.RunFile = None,
    journal: runs.JournalFile = None,
) -> None:
    """Run the real nodes over DDS, with simulated workers and cobots, until the order is built."""
    problem_file = problem_file or config_path("demo.yaml")
    problem, rates = load_problem(problem_file), parse_faults(faults or ())
    runs.require_runnable(problem, Method(method, order), output, journal)
    ensure_ros()
    runs.compile_search(method)
    from hrc_scheduler.ros.bringup.demo import Demo

    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="hrc-demo-")))
        journal_path = (journal or folder / "journal.sqlite").resolve()
        record, address = folder / "run.json", folder / "address"
        simulation = Simulation(
            problem_file, journal_path, speed, noise, seed, ",".join(faults or ()), manual, str(record)
        )
        planning = {"method": method, "order": order or ""} | ({"time_budget_s": time_limit} if time_limit else {})
        pages = {"port": _free_port() if port is None else port, "address_file": str(address)}
        specs = simulated_cell(problem, simulation, planning, pages)
        speed = simulation.speed_for(problem)
        domain = cleanup.enter_context(private_domain(domain_id))
        out.print(f"Starting {len(specs)} nodes on ROS_DOMAIN_ID={domain}, at {speed:.3g} times the speed of life.")
        running = Demo(specs, folder, FaultInjector(rates, f"{seed}/host", mean_task_s(problem) / speed), cleanup)
        with live_view(len(problem.boards)) as view:
            running.run(_Watcher(view, problem, address, manual))
        run = load_schedule(record)
    if output is not None:
        write_document(output, run.to_data())
    runs.print_summary(problem, run, output)
    if running.restarts:
        out.print(f"Coordinator restarts: {running.restarts}")


def _free_port() -> int:
    """The usual one, else 0, which lets the system pick."""
    try:
        socket.create_server(("127.0.0.1", USUAL_PORT)).close()
    except OSError:
        return 0
    return USUAL_PORT


class _Watcher:
    def __init__(self, view: LiveView, problem: Problem, address_file: Path, manual: str) -> None:
        self._view, self._problem, self._manual = view, problem, manual
        self._address_file: Path | None = address_file
        self._shown: CellState | None = None

    def __call__(self, running: "Demo") -> None:
        if self._address_file and self._address_file.exists() and (address := self._address_file.read_text().strip()):
            self._address_file = None
            self._print_pages(address.rstrip("/"))
        if running.state is not self._shown:
            self._shown = running.state
            if running.state is None:
                self._view.note("the coordinator has died, and is being restarted")
            elif running.state.agents:
                self._view.show(_glance(running.state))

    def _print_pages(self, address: str) -> None:
        out.print(f"Supervisor: {address}/")
        for worker in self._problem.workers:
            yours = "  <- you: open it to begin" if worker.id == self._manual else ""
            out.print(f"Worker {worker.id}: {address}/worker/{quote(worker.id, safe='')}{yours}")


def _glance(state: "CellState") -> Glance:
    at_stations = {station.board_id for station in state.stations}
    return Glance(
        now_s=state.now_s,
        note=state.halted or ("paused" if state.paused else ""),
        agents=[(a.agent_id, not a.reason, a.reason or f"{a.task.board_id}: {a.task.text}") for a in state.agents],
        boards=[
            (b.board_id, b.station_id, len(b.done_tasks), b.task_count)
            for b in state.boards
            if b.board_id in at_stations
        ],
        boards_done=state.boards_done,
        alerts=[alert.text for alert in state.alerts],
    )
