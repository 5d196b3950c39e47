"""The tables and the plot of planners.py."""

from collections import defaultdict
from pathlib import Path
from statistics import fmean, median

CATEGORIES = ("cat1", "cat2", "cat3")
STYLES = {
    "auto": ("#0072B2", "o"),
    "matheuristic": ("#D55E00", "s"),
    "cpsat": ("#009E73", "^"),
    "heuristic": ("#555555", "D"),
}


def grouped(rows, *keys):
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[key] for key in keys)].append(row)
    return groups


def gap(rows, references=None):
    """The mean percentage above the yardstick, or above other values by problem."""
    return 100 * fmean(row["value"] / (references[row["name"]] if references else row["yardstick"]) - 1 for row in rows)


def by_category(rows, references=None):
    parts = ([row for row in rows if category in row["name"]] for category in CATEGORIES)
    return [f"{gap(part, references):.2f}%" for part in (rows, *parts)]


def least(rows):
    return {name: min(row["value"] for row in own) for (name,), own in grouped(rows, "name").items()}


def table(title, header, rows):
    print(f"\n{title}\n")
    for cells in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, cells)), "|")


def quality(title, rows):
    lines = [
        [
            *key,
            *by_category(own),
            f"{sum(row['status'] == 'optimal' for row in own)} of {len(own)}",
            f"{fmean(row['seconds'] for row in own):.3f}",
            f"{1000 * median(row['first_s'] for row in own):.0f}, {1000 * max(row['first_s'] for row in own):.0f}",
        ]
        for key, own in grouped(rows, "method", "limit", "order").items()
    ]
    figures = ["proved", "mean s", "first plan: median, worst ms"]
    table(f"{title}: above the lower bound", ["method", "limit", "order", "all", *CATEGORIES, *figures], lines)


def each_problem(title, rows, references=None):
    lines = [
        [method, *(f"{row['value']:g}" for row in own), f"{gap(own, references):.2f}%"]
        for (method,), own in grouped(rows, "method").items()
    ]
    table(title, ["method", *least(rows), "above the best known"], lines)


def each_run(title, rows):
    keys = [
        key
        for key in ("name", "tasks", "method", "limit", "cold", "seconds", "first_s", "megabytes", "compiled_s")
        if any(key in row for row in rows)
    ]
    cells = [
        [round(row[key], 3) if isinstance(row.get(key), float) else row.get(key, "") for key in keys] for row in rows
    ]
    gaps = [f"{gap([row]):.2f}%" if "value" in row else "" for row in rows]
    table(title, [*keys, "above the yardstick"], [[*line, above] for line, above in zip(cells, gaps, strict=True)])


def against(title, rows, references):
    lines = [[*key, *by_category(own, references)] for key, own in grouped(rows, "method", "order").items()]
    table(title, ["method", "order", "all", *CATEGORIES], lines)


def idle(rows):
    lines = [
        [*key, *(f"{fmean(row['idle'][agent] for row in own):.0f}" for agent in own[0]["idle"])]
        for key, own in grouped([row | {"category": row["name"][6:10]} for row in rows], "method", "category").items()
    ]
    table("Mean idle time", ["method", "category", *rows[0]["idle"]], lines)


def planners_by_problem(title, rows):
    """A line for each problem, and a column for each planner and time limit."""
    columns = grouped(rows, "method", "limit")
    header = [f"{method}, {limit} s" if limit else method for method, limit in columns]
    cells = {(row["name"], row["method"], row["limit"]): f"{row['value']:g}" for row in rows}
    lines = [
        [name, f"{own[0]['yardstick']:.0f}", max(row.get("bound") or 0 for row in own)]
        + [cells.get((name, *column), "") for column in columns]
        for (name,), own in grouped(rows, "name").items()
    ]
    table(title, ["problem", "split of work", "our bound", *header], lines)
    cells_by_fixtures = [
        [[row for row in own if f"_f{fixtures}" in row["name"]] for fixtures in (1, 2)] for own in columns.values()
    ]
    means = [
        [name, *(f"{gap(own):.1f}%" if own else "" for own in parts)]
        for name, parts in zip(header, cells_by_fixtures, strict=True)
    ]
    table(f"{title}: mean above the split of work", ["planner", "one fixture", "two fixtures"], means)


def planners_by_set(title, rows):
    sets = grouped([row | {"set": row["name"].split("/")[0]} for row in rows], "set", "limit", "method")
    lines = [
        [
            *key,
            len(own),
            f"{gap(own):.2f}%",
            f"{fmean(row['value'] for row in own):.1f}",
            sum(row["status"] == "optimal" for row in own),
            f"{1000 * median(row['first_s'] for row in own):.0f}" if "first_s" in own[0] else "",
        ]
        for key, own in sets.items()
    ]
    figures = ["problems", "above the yardstick", "mean objective", "proved", "first plan: median ms"]
    table(title, ["set", "limit", "planner", *figures], lines)


def print_tables(results):
    for part in ("single", "paper", "orders", "curves"):
        if part in results:
            quality(part, results[part])
    for part, show in {
        "shop": planners_by_problem,
        "boards": planners_by_problem,
        "small": planners_by_set,
        "simulated": lambda title, rows: table(title, ["problem", "makespan"], [row.values() for row in rows]),
        "rules": lambda title, rows: each_problem(title, rows, least(rows)),
        "job_shops": each_problem,
        "scaling": each_run,
        "processes": each_run,
        "stops": each_run,
    }.items():
        if part in results:
            show(part, results[part])
    if rows := results.get("single"):
        against("One board: above the best plan found", grouped(rows, "method")["heuristic",], least(rows))
    if rows := results.get("paper"):
        methods = grouped(rows, "method")
        against("Orders: above the best heuristic", methods["heuristic",], least(methods["heuristic",]))
        against("Orders: above the matheuristic", methods["heuristic",], least(methods["matheuristic",]))
        idle(rows)
    if rows := results.get("orders"):
        against("Orders: above the best matheuristic", rows, least(rows))
    if rows := results.get("doubling"):
        groups = grouped([row | {"boards": row["name"][:2]} for row in rows], "method", "boards")
        lines = [
            [*key, f"{fmean(row['seconds'] for row in own):.3f}", f"{gap(own):.2f}%"] for key, own in groups.items()
        ]
        table("Ten and twenty boards", ["method", "boards", "mean s", "above the split of work"], lines)


def draw(rows, path: Path):
    from matplotlib.figure import Figure

    names = set(least(rows))
    figure = Figure(figsize=(7.2, 4.2), dpi=130, layout="constrained")
    axes = figure.subplots()
    for (method,), own in grouped(rows, "method").items():
        runs = grouped(own, "limit", "order").values()
        points = sorted((fmean(row["seconds"] for row in run), gap(run)) for run in runs)
        colour, marker = STYLES[method]
        axes.plot(*zip(*points, strict=True), color=colour, marker=marker, linewidth=2.5 if method == "auto" else 1.5)
        label = f"{method}, {points[-1][1]:.1f}%"
        axes.annotate(label, points[-1], (8, -3), textcoords="offset points", color=colour, fontweight="bold")
    axes.set(
        xscale="log",
        xlim=(0.015, 70),
        ylim=(0, None),
        xlabel="time to solve (s)",
        ylabel="makespan above the lower bound (%)",
    )
    axes.set_xticks([0.03, 0.1, 0.3, 1, 3, 10], ["0.03", "0.1", "0.3", "1", "3", "10"])
    axes.set_title(
        f"Ten boards, two workers and one robot: mean of {len(names)} problems on 2 cores", loc="left", fontsize=11
    )
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path)
