"""A sweep as a picture: makespan, throughput and utilisation against the number of workers."""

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


def plot(outcomes: Sequence[TrialResult], time_unit_s: float, file_format: str) -> bytes:
    figure = Figure(figsize=(12, 4.4), layout="constrained")
    makespan, throughput, utilisation = figure.subplots(1, 3)
    longest_s = max((outcome.makespan or 0 for outcome in outcomes), default=0) * time_unit_s
    unit, seconds = ("hours", 3600) if longest_s > 18_000 else ("minutes", 60) if longest_s > 300 else ("seconds", 1)
    legend = []
    for index, robots in enumerate(sorted({outcome.robots for outcome in outcomes})):
        cells = [outcome for outcome in outcomes if outcome.robots == robots and outcome.makespan is not None]
        style: dict[str, Any] = {"color": _COLOURS[index % len(_COLOURS)], "marker": _MARKERS[index % len(_MARKERS)]}
        label = f"{robots} robot{'s' * (robots != 1)}{'' if cells else ': cannot do the work'}"
        legend.append(Line2D([], [], label=label, **style))
        _draw_makespans(makespan, cells, time_unit_s / seconds, style)
        _draw(throughput, cells, "boards_per_hour", 1, style)
        _draw(utilisation, cells, "worker_utilisation", 100, style)
        _draw(utilisation, cells, "robot_utilisation", 100, style | {"linestyle": "--", "markerfacecolor": "white"})
    workers = sorted({outcome.workers for outcome in outcomes})
    _frame(makespan, workers, f"Makespan, {unit}", "bars: 10th to 90th percentile at uneven pace")
    _frame(throughput, workers, "Throughput, boards an hour", "as planned")
    _frame(utilisation, workers, "Utilisation, %", "solid: workers; dashed: robots")
    utilisation.set_ylim(0, 105)
    figure.legend(handles=legend, loc="outside lower center", ncols=min(len(legend), 6), frameon=False)
    content = BytesIO()
    figure.savefig(content, format=file_format, dpi=110)
    return content.getvalue()


def _draw(axes: Axes, cells: Sequence[TrialResult], figure: str, scale: float, style: dict[str, Any]) -> None:
    points = [(cell.workers, value * scale) for cell in cells if (value := getattr(cell, figure)) is not None]
    if points:
        axes.plot(*zip(*points, strict=True), markersize=5, **style)


def _draw_makespans(axes: Axes, cells: Sequence[TrialResult], scale: float, style: dict[str, Any]) -> None:
    _draw(axes, cells, "makespan", scale, style)
    for cell in cells:
        if cell.uneven_p10 is not None and cell.uneven_p90 is not None:
            span = (cell.uneven_p10 * scale, cell.uneven_p90 * scale)
            axes.plot([cell.workers] * 2, span, color=style["color"], marker="_", markersize=14, linewidth=1.2)


def _frame(axes: Axes, workers: Sequence[int], title: str, remark: str) -> None:
    axes.set_title(title, loc="left", weight="bold", pad=20)
    axes.text(0, 1.025, remark, transform=axes.transAxes, size=9, color="#566273")
    axes.set(xlabel="Workers", xlim=(workers[0] - 0.3, workers[-1] + 0.3), xticks=workers[:: len(workers) // 12 + 1])
    axes.set_ylim(0, axes.get_ylim()[1] * 1.03)
    axes.grid(axis="y", color="#dde2e8")
    axes.spines[["top", "right"]].set_visible(False)
