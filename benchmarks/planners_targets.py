"""Each target of the planner beside the figure that planners.py has measured for it."""

from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from planners_report import table


class Figure(NamedTuple):
    work: str
    measured: float
    most: float
    unit: str = "%"


def values(rows: list[dict], method: str, limit: float | None = None, key: str = "value") -> dict[str, float]:
    """By problem."""
    return {row["name"]: row[key] for row in rows if row["method"] == method and limit in (None, row["limit"])}


def above(these: dict[str, float], those: dict[str, float]) -> list[float]:
    """In percent, for each problem that both have."""
    return [100 * (value / those[name] - 1) for name, value in these.items() if name in those]


def named(rows: list[dict], part: str) -> list[dict]:
    return [row for row in rows if part in row["name"]]


def shop_figures(rows: list[dict]) -> Iterator[Figure]:
    """A comparison whose runs are missing is left out."""
    one, two, whole_board = named(rows, "_f1_"), named(rows, "_f2_"), named(rows, "d1000_")
    quick, release = values(one, "auto", 1), values(one, "release")
    two_fixtures = above(values(two, "auto", 1), values(two, "auto", 1, "yardstick"))
    gaps = above(values(whole_board, "auto", 10), values(whole_board, "auto", 10, "bound"))
    comparisons = [
        ("shop, one fixture, 1 s: above the release's 60 s", above(quick, release), fmean, 2),
        ("shop, one fixture, 1 s: above our own 30 s", above(quick, values(one, "auto", 30)), fmean, 2),
        (
            "shop, one fixture, 1 s: above the rule of thumb, at worst",
            above(quick, values(one, "rule_of_thumb")),
            max,
            0,
        ),
        ("shop, one fixture, 10 s: above the release's 60 s", above(values(one, "auto", 10), release), fmean, 0),
        ("shop, two fixtures, 1 s: above the split of work", two_fixtures, fmean, 10),
        ("shop, d1000, 10 s: the gap that is reported, at worst", gaps, max, 10),
    ]
    yield from (Figure(work, summary(percents), most) for work, percents, summary, most in comparisons if percents)
    yield Figure("shop: the first plan, at worst", max(values(rows, "auto", 1, "first_s").values()), 0.3, " s")


def board_figures(rows: list[dict]) -> Iterator[Figure]:
    quick, slow = values(rows, "auto", 1), values(rows, "auto", 30)
    for name in slow:
        yield Figure(f"{name}, 1 s: above our own 30 s", *above(quick, {name: slow[name]}), 3)


def scaling_figures(rows: list[dict]) -> Iterator[Figure]:
    usual, *larger = (row for row in rows if "first_s" in row)
    for row in larger:
        yield Figure(f"{row['name']}: the first plan's time", row["first_s"] / usual["first_s"], 15, " times")
        yield Figure(f"{row['name']}: memory", row["megabytes"], 1000, " MB")
    overrun = max(row["seconds"] - row["limit"] for row in rows if row["tasks"] <= 10_000)
    yield Figure("A whole solve of up to 10,000 tasks: beyond its limit, at worst", overrun, 2, " s")


def small_figures(rows: list[dict]) -> Iterator[Figure]:
    for group in dict.fromkeys(row["name"].split("/")[0] for row in rows if row["method"] == "release"):
        own = named(rows, f"{group}/")
        difference = fmean(above(values(own, "auto"), values(own, "release")))
        yield Figure(f"{group}, {own[0]['limit']} s: above the release", difference, 0)


def figures(results: dict[str, list[dict]]) -> Iterator[Figure]:
    parts = {"shop": shop_figures, "boards": board_figures, "scaling": scaling_figures, "small": small_figures}
    for part, figures_of in parts.items():
        if part in results:
            yield from figures_of(results[part])
    executed = {row["name"]: row["value"] for row in results.get("simulated", [])}
    if differences := above(executed, values(results.get("shop", []), "auto", 30)):
        yield Figure("shop, simulated with noise 0.25: above our own 30 s", fmean(differences), 5)
    if "stops" in results:
        yield Figure(
            "From a stop to the return, at worst", 1000 * max(row["seconds"] for row in results["stops"]), 100, " ms"
        )


def print_targets(results: dict[str, list[dict]]) -> None:
    lines = [
        [work, f"{measured:.2f}{unit}", f"{most:g}{unit}", "met" if measured <= most else "MISSED"]
        for work, measured, most, unit in figures(results)
    ]
    if lines:
        table("Targets", ["work", "measured", "at most", ""], lines)
