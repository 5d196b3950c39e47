"""Draws the lanes. A long schedule wraps into strips, like lines of text, so that its bars stay wide enough to read."""

import math
from collections import Counter
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MultipleLocator

from hrc_scheduler.charts.lanes import Bar, Lane, Stay
from hrc_scheduler.charts.text import clock, printable, shorten

INK, MUTED, RULE = "#16202c", "#566273", "#dde2e8"
# Okabe and Ito's hues, which colour-blind people can tell apart: one for each station, each in two shades.
SHADES = (
    ("#56b4e9", "#b5def5"),
    ("#e69f00", "#f7d795"),
    ("#3dbf9b", "#b0e5d6"),
    ("#cc79a7", "#eac9dc"),
    ("#e3d52b", "#f6f1b0"),
    ("#ec8440", "#f8cdb1"),
    ("#7d9be0", "#ccd8f3"),
    ("#c4a183", "#e7d9cd"),
)
TIP_LINK = "#tip:"

# Lengths are inches.
WIDTH, LEFT, RIGHT, HEAD, LANE, AXIS = 14.0, 1.5, 0.4, 1.0, 0.3, 0.55
LETTER, LABEL_POINTS, NAME_LETTERS = 0.07, 7.5, 16
BOARDS_IN_STRIP, TASKS_IN_STRIP, LABELLED_TASKS_IN_STRIP = 10, 250, 18
FEW_TASKS, MAX_STRIPS, MAX_HEIGHT = 72, 12, 60.0
TICK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 28800, 86400)
MAX_TICKS = 12


class Window(NamedTuple):
    """The seconds that one strip shows."""

    start: float
    end: float


def draw(title: str, summary: str, lanes: list[Lane], stays: list[Stay]) -> Figure:
    strip_height = LANE * len(lanes) + AXIS
    windows = _windows(lanes, stays, most=max(1, min(MAX_STRIPS, int(MAX_HEIGHT / strip_height))))
    height = HEAD + strip_height * len(windows)
    figure = Figure(figsize=(WIDTH, height), facecolor="white")
    figure.text(0.25 / WIDTH, 1 - 0.4 / height, title, size=15, weight="bold", color=INK)
    figure.text(0.25 / WIDTH, 1 - 0.68 / height, summary, size=9.5, color=MUTED)
    colours = _board_colours(lanes)
    for index, window in enumerate(windows):
        bottom = height - HEAD - strip_height * (index + 1) + AXIS
        box = (LEFT / WIDTH, bottom / height, (WIDTH - LEFT - RIGHT) / WIDTH, LANE * len(lanes) / height)
        axes = figure.add_axes(box)
        _draw_frame(axes, lanes, window)
        for row, lane in enumerate(lanes):
            _draw_lane(axes, row, lane, window, colours)
    return figure


def _windows(lanes: list[Lane], stays: list[Stay], most: int) -> list[Window]:
    start = min((stay.start for stay in stays), default=0)
    length = max((stay.end - start for stay in stays), default=0) or 1
    boards = max(Counter(stay.station for stay in stays).values(), default=1)
    tasks = max(len(lane.bars) for lane in lanes)
    tasks_in_strip = LABELLED_TASKS_IN_STRIP if boards == 1 or tasks <= FEW_TASKS else TASKS_IN_STRIP
    count = min(most, math.ceil(max(boards / BOARDS_IN_STRIP, tasks / tasks_in_strip)))
    return [Window(start + length * index / count, start + length * (index + 1) / count) for index in range(count)]


def _board_colours(lanes: list[Lane]) -> dict[str, str]:
    stations = [lane for lane in lanes if lane.is_station]
    return {
        bar.board: SHADES[number % len(SHADES)][turn % 2]
        for number, station in enumerate(stations)
        for turn, bar in enumerate(station.bars)
    }


def _draw_frame(axes: Axes, lanes: list[Lane], window: Window) -> None:
    least_step = (window.end - window.start) / MAX_TICKS
    step = next((step for step in TICK_STEPS_S if step >= least_step), math.ceil(least_step / 86400) * 86400)
    axes.set(xlim=window, ylim=(len(lanes) - 0.5, -0.5), axisbelow=True, frame_on=False, yticks=[])
    axes.xaxis.set_major_locator(MultipleLocator(step))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: clock(seconds)))
    axes.tick_params(length=0, labelsize=8.5, labelcolor=MUTED)
    axes.grid(axis="x", color=RULE, linewidth=0.7)
    for row, lane in enumerate(lanes):
        weight, place = "bold" if lane.is_station else "normal", axes.get_yaxis_transform()
        name = shorten(lane.name, NAME_LETTERS)
        axes.text(-0.008, row, name, transform=place, ha="right", va="center", size=9, weight=weight, color=INK)


def _draw_lane(axes: Axes, row: int, lane: Lane, window: Window, colours: dict[str, str]) -> None:
    bars = [bar for bar in lane.bars if bar.end >= window.start and bar.start <= window.end]
    top, bottom = (row - 0.2, row + 0.44) if lane.is_station else (row - 0.42, row + 0.4)
    boxes = PolyCollection(
        [[(bar.start, top), (bar.end, top), (bar.end, bottom), (bar.start, bottom)] for bar in bars],
        facecolors=[colours[bar.board] for bar in bars],
        edgecolors=INK if lane.is_station else "white",
        linewidths=0.5 if len(bars) <= 2 * TASKS_IN_STRIP else 0,
    )
    boxes.set_urls([TIP_LINK + printable(bar.tip) for bar in bars] or [""])
    axes.add_collection(boxes, autolim=False)
    for bar in bars:
        _label_if_it_fits(axes, bar, (top + bottom) / 2, window)


def _label_if_it_fits(axes: Axes, bar: Bar, middle: float, window: Window) -> None:
    start, end = max(bar.start, window.start), min(bar.end, window.end)
    letters = int((end - start) / (window.end - window.start) * (WIDTH - LEFT - RIGHT) / LETTER)
    fitting = (name for name in bar.labels if letters >= min(len(name), NAME_LETTERS))
    if label := shorten(next(fitting, ""), letters):
        axes.text((start + end) / 2, middle, label, ha="center", va="center", size=LABEL_POINTS, color=INK)
