"""A sweep as a picture: makespan, throughput and utilisation against the number of workers or fixtures."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hrc_scheduler.sizing.study import TrialResult

# Okabe and Ito's hues, and a marker for each, so that colour is never the only cue.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "os^Dv<>"
_AXES = {"workers": "Workers", "fixtures": "Fixtures for each worker"}

_Point = tuple[int, TrialResult]
"""A cell, and its place along the horizontal axis."""


def plot(outcomes: Sequence[TrialResult], time_unit_s: float, file_format: str) -> bytes:
    figure = Figure(figsize=(12, 4.4), layout="constrained")
    makespan, throughput, utilisation = figure.subplots(1, 3)
    longest_s = max((outcome.makespan or 0 for outcome in outcomes), default=0) * time_unit_s
    unit, seconds = ("hours", 3600) if longest_s > 18_000 else ("minutes", 60) if longest_s > 300 else ("seconds", 1)
    varies = {name: len({getattr(outcome, name) for outcome in outcomes}) > 1 for name in ("workers", "fixtures")}
    across = "fixtures" if varies["fixtures"] and not varies["workers"] else "workers"
    lines: dict[str, list[_Point]] = {}
    for outcome in outcomes:
        label = _counted(outcome.robots, "robot")
        if outcome.fixtures and across != "fixtures":
            label += f", {_counted(outcome.fixtures, 'fixture')} each"
        points = lines.setdefault(label, [])
        if outcome.makespan is not None:
            points.append((getattr(outcome, across), outcome))
    legend = []
    for index, (label, points) in enumerate(lines.items()):
        style: dict[str, Any] = {"color": _COLOURS[index % len(_COLOURS)], "marker": _MARKERS[index % len(_MARKERS)]}
        legend.append(Line2D([], [], label=label if points else f"{label}: cannot do the work", **style))
        _draw_makespans(makespan, points, time_unit_s / seconds, style)
        _draw(throughput, points, "boards_per_hour", 1, style)
        _draw(utilisation, points, "worker_utilisation", 100, style)
        _draw(utilisation, points, "robot_utilisation", 100, style | {"linestyle": "--", "markerfacecolor": "white"})
    ticks = sorted({getattr(outcome, across) for outcome in outcomes})
    _frame(makespan, across, ticks, f"Makespan, {unit}", "bars: 10th to 90th percentile at uneven pace")
    _frame(throughput, across, ticks, "Throughput, boards an hour", "as planned")
    _frame(utilisation, across, ticks, "Utilisation, %", "solid: workers; dashed: robots")
    utilisation.set_ylim(0, 105)
    figure.legend(handles=legend, loc="outside lower center", ncols=min(len(legend), 4), frameon=False)
    content = BytesIO()
    figure.savefig(content, format=file_format, dpi=110)
    return content.getvalue()


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _draw(axes: Axes, points: Sequence[_Point], figure: str, scale: float, style: dict[str, Any]) -> None:
    known = [(count, value * scale) for count, cell in points if (value := getattr(cell, figure)) is not None]
    if known:
        axes.plot(*zip(*known, strict=True), markersize=5, **style)


def _draw_makespans(axes: Axes, points: Sequence[_Point], scale: float, style: dict[str, Any]) -> None:
    _draw(axes, points, "makespan", scale, style)
    for count, cell in points:
        if cell.uneven_p10 is not None and cell.uneven_p90 is not None:
            span = (cell.uneven_p10 * scale, cell.uneven_p90 * scale)
            axes.plot([count] * 2, span, color=style["color"], marker="_", markersize=14, linewidth=1.2)


def _frame(axes: Axes, across: str, ticks: Sequence[int], title: str, remark: str) -> None:
    axes.set_title(title, loc="left", weight="bold", pad=20)
    axes.text(0, 1.025, remark, transform=axes.transAxes, size=9, color="#566273")
    axes.set(xlabel=_AXES[across], xlim=(ticks[0] - 0.3, ticks[-1] + 0.3), xticks=ticks[:: len(ticks) // 12 + 1])
    axes.set_ylim(0, axes.get_ylim()[1] * 1.03)
    axes.grid(axis="y", color="#dde2e8")
    axes.spines[["top", "right"]].set_visible(False)
