"""`hrc-scheduler simulate`."""

import time

from hrc_scheduler.cli import runs
from hrc_scheduler.cli.common import ProblemFile, Seed
from hrc_scheduler.cli.live_view import Glance, LiveView, live_view
from hrc_scheduler.execution.dispatcher import Dispatcher
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.formats import load_problem, write_document
from hrc_scheduler.simulation.faults import parse_faults
from hrc_scheduler.simulation.shift import PLAN_SECONDS, Scenario, Shift

REDRAW_S = 0.1


def simulate(
    problem_file: ProblemFile,
    method: runs.MethodName = "auto",
    order: runs.OrderName = None,
    time_limit: runs.TimeLimit = PLAN_SECONDS,
    noise: runs.Noise = 0.0,
    seed: Seed = 0,
    faults: runs.Faults = None,
    output: runs.RunFile = None,
    journal: runs.JournalFile = None,
) -> None:
    """Run the live cell's dispatcher on a virtual clock, with no ROS. A seed repeats the run."""
    problem = load_problem(problem_file)
    planner = Method(method, order, time_limit or PLAN_SECONDS, seed=seed, repeatable=True)
    scenario = Scenario(planner, noise, seed, parse_faults(faults or ()))
    runs.require_runnable(problem, planner, output, journal)
    runs.compile_search(method)
    with live_view(len(problem.boards)) as view:
        run = Shift(problem, scenario, journal).run(_Watcher(view))
    if output is not None:
        write_document(output, run.to_data())
    runs.print_summary(problem, run, output, problem.calendar)


class _Watcher:
    def __init__(self, view: LiveView) -> None:
        self._view, self._drawn_at = view, 0.0

    def __call__(self, shift: Shift) -> None:
        if shift.finished or time.monotonic() > self._drawn_at + REDRAW_S:
            self._drawn_at = time.monotonic()
            self._view.show(_glance(shift.coordinator.controller.dispatcher))


def _glance(dispatcher: Dispatcher) -> Glance:
    observed = dispatcher.observed
    doing = {agent: (False, wait.text) for agent, wait in dispatcher.waits.items()}
    doing |= {work.agent: (True, f"{work.board}: {work.task}") for work in observed.dispatches.values() if work.active}
    boards = list(filter(None, map(observed.board_at, observed.cell.station_by_id)))
    return Glance(
        now_s=observed.now,
        note=observed.halted,
        agents=[(agent, *doing.get(agent, (False, ""))) for agent in observed.cell.agent_by_id],
        boards=[(board.id, board.station or "", len(board.done), len(board.product.tasks)) for board in boards],
        boards_done=observed.counters.boards_done,
        alerts=[alert.text for alert in observed.alerts],
    )
