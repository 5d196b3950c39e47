"""What `solve` prints about a plan."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from rich.table import Table
from rich.text import Text

from hrc_scheduler.cli.common import out
from hrc_scheduler.model.objective import idle_times, objective_terms
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Run, Schedule
from hrc_scheduler.planning.bottlenecks import WORK, find_bottlenecks
from hrc_scheduler.planning.heuristic.start_cause import SAFETY, SWITCHING, TOOL_CHANGES, WALKING

LISTED_LEGS = 6


def headline(schedule: Schedule) -> str:
    value, bound = schedule.objective or 0, schedule.lower_bound or 0
    parts = [f"makespan {_figure(schedule.makespan)}"]
    if value != schedule.makespan:
        parts.append(f"objective {_figure(value)}")
    parts.append(f"lower bound {_figure(bound)}")
    if schedule.status == "optimal":
        parts.append("proved optimal")
    elif bound:
        parts.append(f"at most {value / bound - 1:.1%} above the optimum")
    return ", ".join(parts)


def print_report(problem: Problem, schedule: Schedule) -> None:
    out.print(headline(schedule), style="bold")
    if not schedule.makespan:
        return
    out.print(
        f"That is {_clock_time(schedule.makespan * problem.time_unit_s)}; one time unit is {problem.time_unit_s:g} s."
    )
    if problem.calendar:
        out.print("The plan takes no account of the calendar, as if work never stopped. `simulate` keeps to it.")
    if schedule.objective != schedule.makespan:
        terms = objective_terms(problem, schedule.tasks, schedule.stations)
        out.print(f"Unweighted terms: {_listed({name: terms[name] for name, weight in problem.objective if weight})}.")
    limits, idle = find_bottlenecks(problem, schedule), idle_times(problem, schedule)
    table = Table("agent", box=None, pad_edge=False)
    losses = [SWITCHING, *([WALKING] if problem.walk_time else []), TOOL_CHANGES, SAFETY]
    for title in (WORK, "idle", f"of that: {losses[0]}", *losses[1:]):
        table.add_column(title, justify="right")
    for agent, times in limits.agents.items():
        table.add_row(Text(agent), *map(_figure, (times[WORK], idle[agent], *(times[kind] for kind in losses))))
    out.print()
    out.print(table)
    share = limits.agents[limits.busiest][WORK] / schedule.makespan
    out.print(f"\nBusiest agent: {limits.busiest}, at work for {share:.0%} of the makespan.")
    out.print(f"Time lost by all agents: {_listed({kind: limits.lost_to(kind) for kind in losses})}.")
    out.print(f"Critical chain: {len(limits.chain)} tasks; {_listed(limits.chain_time)}.")
    _print_legs(limits.chain)


def _print_legs(chain: Sequence[Run]) -> None:
    """The chain's longest stretches on one agent."""
    legs = [list(runs) for _, runs in groupby(chain, key=lambda run: run.agents)]
    longest = sorted(legs, key=lambda leg: leg[0].start - leg[-1].end)[:LISTED_LEGS]
    for leg in sorted(longest, key=lambda leg: leg[0].start):
        first, last = (f"{run.board}/{run.task}" for run in (leg[0], leg[-1]))
        tasks = first if len(leg) == 1 else f"{len(leg)} tasks from {first} to {last}"
        out.print(f"  {_figure(leg[0].start):>6} to {_figure(leg[-1].end):<6} {' with '.join(leg[0].agents)}: {tasks}")
    if len(legs) > len(longest):
        out.print(f"  and {len(legs) - len(longest)} shorter stretches")


def _listed(amounts: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {_figure(amount)}" for name, amount in amounts.items())


def _figure(value: float) -> str:
    return f"{value:.3f}".rstrip("0").rstrip(".")


def _clock_time(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min {seconds} s"
