"""The problems that planners.py runs: generated ones, or outside samples in their place."""

import csv
import runpy
from collections.abc import Iterator
from pathlib import Path

from hrc_scheduler import Problem, Schedule, check, load_problem
from hrc_scheduler.formats.importing import Options, import_products
from hrc_scheduler.planning.generator import CATEGORIES, generate_problem
from hrc_scheduler.planning.shop_generator import generate_shop_order

ROOT = Path(__file__).parents[1]
SHOPS = ((25, 0, 1), (25, 2, 1), (100, 0, 1), (100, 2, 1), (1000, 2, 1), (100, 2, 2), (1000, 2, 2))
"""The safety distance in mm, the rounds, and the fixtures of each worker."""
SCALES = ((100, 2, 1), (100, 8, 3), (20, 2, 1), (30, 3, 1))
"""Boards, workers and robots."""

Problems = dict[str, Problem]


class Generated:
    """Sets of problems that need nothing but this checkout."""

    def problems(self, name: str) -> Problems:
        return {f"{name}/{key}": problem for key, problem in self._generate(name)}

    def known(self, name: str, column: str) -> float | None:
        """A figure that comes with the problem."""
        return None

    def board_files(self) -> dict[str, list[Path]]:
        """Nine boards to import."""
        files = sorted(ROOT.glob("config/demo/*.kicad_pcb"))
        return {f"{path.stem}{copy}": [path] for copy in range(3) for path in files}

    def imported(self, group: bool, fixtures: int) -> Problem:
        """One of each board, in the cell of a generated shop order."""
        products = [
            import_products(files, Options(group=group, product_id=name))[0].product
            for name, files in self.board_files().items()
        ]
        boards = [{"id": product.id, "product": product.id} for product in products]
        return generate_shop_order(boards=0, fixtures=fixtures).replace(products=products, boards=boards)

    def faults(self, problem: Problem, schedule: dict) -> list:
        return check(problem, Schedule.model_validate(schedule))

    def _generate(self, name: str) -> Iterator[tuple[str, Problem]]:
        if name == "shop":
            for seed in (1, 2):
                for distance, rounds, fixtures in SHOPS:
                    order = generate_shop_order(min_distance_mm=distance, rounds=rounds, fixtures=fixtures, seed=seed)
                    yield f"d{distance}_r{rounds}_f{fixtures}_{seed}", order
        elif name in ("single", "multi"):
            for category in CATEGORIES:
                for seed in range(1, 11):
                    boards = 1 if name == "single" else 10
                    yield f"cat{category}-{seed:02}", generate_problem(boards, category=category, seed=seed)
        elif name == "scale":
            for boards, workers, robots in SCALES:
                yield f"b{boards}-h{workers}-r{robots}", generate_problem(boards, workers, robots)


class Samples(Generated):
    """A folder with shop/, bench/, data/boards/, data/fjsp/ and referee.py, which judges every schedule."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._judge = runpy.run_path(str(folder / "referee.py"))["judge"]
        tables = {
            "shop": "shop/yardsticks.csv",
            "single": "bench/single.csv",
            "multi": "bench/multi.csv",
            "fjsp": "data/fjsp/bounds.csv",
        }
        self._rows = {
            f"{name}/{Path(row.get('name') or row['problem']).stem}": row
            for name, table in tables.items()
            for row in csv.DictReader((folder / table).read_text().splitlines())
        }

    def paths(self, name: str) -> list[Path]:
        patterns = {"shop": "shop/*.json", "fjsp": "data/fjsp/Mk*.fjs"}
        return sorted(self.folder.glob(patterns.get(name, f"bench/{name}/*.json")))

    def problems(self, name: str) -> Problems:
        return {f"{name}/{path.stem}": load_problem(path) for path in self.paths(name)}

    def known(self, name: str, column: str) -> float | None:
        figure = self._rows.get(name, {}).get(column)
        return float(figure) if figure else None

    def board_files(self) -> dict[str, list[Path]]:
        folders = sorted(self.folder.glob("data/boards/[!_]*"))
        return {folder.name: sorted(path for path in folder.iterdir() if path.suffix != ".json") for folder in folders}

    def faults(self, problem: Problem, schedule: dict) -> list:
        return self._judge(problem.to_data(), schedule)[0]
