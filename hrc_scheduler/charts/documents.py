"""The Gantt chart as PNG, as SVG with a tip on each bar, and as a page with tables. Each is a single file."""

import warnings
from collections.abc import Iterable, Sequence
from html import escape
from io import BytesIO
from typing import Any
from xml.etree import ElementTree

from matplotlib import rc_context

from hrc_scheduler.charts.figure import TIP_LINK, draw
from hrc_scheduler.charts.lanes import board_stays, chart_lanes
from hrc_scheduler.charts.text import clock, printable
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.schedule import Schedule

SVG, XLINK = "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xlink"
TITLES = {"optimal": "Optimal plan", "feasible": "Plan", "executed": "Work done"}
# `$x$` is no formula, and a browser finds the letters that matplotlib's font lacks.
NAMES_AS_TEXT: Any = {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none"}
STYLE = """
body { font: 15px system-ui, sans-serif; color: #16202c; max-width: 1500px; margin: 1rem auto; padding: 0 1rem }
svg { width: 100%; height: auto } svg text { pointer-events: none } .bar:hover { opacity: .6 }
section { display: flex; flex-wrap: wrap; gap: 1rem 4rem; align-items: start; margin: 0 1.6rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: .3rem 1.6rem .3rem 0; border-bottom: 1px solid #dde2e8 }
"""


def as_png(problem: Problem, schedule: Schedule) -> bytes:
    return _render(problem, schedule, "png")


def as_svg(problem: Problem, schedule: Schedule) -> bytes:
    """matplotlib can wrap a bar in a link but not give it a tip, so the links carry the tips here."""
    chart = ElementTree.fromstring(_render(problem, schedule, "svg"))
    for link in list(chart.iter(f"{{{SVG}}}a")):
        tip = link.get(f"{{{XLINK}}}href", "").removeprefix(TIP_LINK)
        link.tag, link.attrib = f"{{{SVG}}}g", {"class": "bar"}
        ElementTree.SubElement(link, f"{{{SVG}}}title").text = tip
    ElementTree.register_namespace("", SVG)
    ElementTree.register_namespace("xlink", XLINK)
    return ElementTree.tostring(chart, encoding="unicode").encode()


def as_html(problem: Problem, schedule: Schedule) -> bytes:
    stays = board_stays(problem, schedule)
    length = max((stay.end - stays[0].start for stay in stays), default=0) or 1
    agents = [
        (lane.name, len(lane.bars), clock(lane.busy_s), f"{lane.busy_s / length:.0%}")
        for lane in chart_lanes(problem, schedule, stays)
        if not lane.is_station
    ]
    boards = [(stay.board, stay.station, stay.tasks, clock(stay.start), clock(stay.end)) for stay in stays]
    return f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{TITLES[schedule.status]}</title><style>{STYLE}</style>
{as_svg(problem, schedule).decode()}
<section>
{_table(("Agent", "Tasks", "Busy", "Share"), agents)}
{_table(("Board", "Station", "Tasks", "Start", "End"), boards)}
</section></html>
""".encode()


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(printable(str(cell)))}</{tag}>" for cell in cells) + "</tr>\n"

    return f"<table>{line('th', header)}{''.join(line('td', row) for row in rows)}</table>"


def _render(problem: Problem, schedule: Schedule, file_format: str) -> bytes:
    stays = board_stays(problem, schedule)
    summary = (
        f"{len(stays)} board{'s' * (len(stays) != 1)}, {len(schedule.tasks)} task{'s' * (len(schedule.tasks) != 1)}, "
        f"done at {clock(schedule.makespan * problem.time_unit_s)} (h:mm:ss).  "
        "A colour is a station; its shade changes with each board."
    )
    content = BytesIO()
    with rc_context(NAMES_AS_TEXT), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = draw(TITLES[schedule.status], summary, chart_lanes(problem, schedule, stays), stays)
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(content, format=file_format, dpi=130, metadata=no_metadata)
    return content.getvalue()
