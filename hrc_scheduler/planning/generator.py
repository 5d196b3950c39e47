"""Random problems by the recipe of section 6.1 of the paper. The figures that it leaves open are our estimates."""

from random import Random
from typing import Any, NamedTuple

from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem

CATEGORIES = (1, 2, 3)
BOARD_MM = (160, 100)
MAX_DURATION = 40
COLLABORATION_CHANCE = 0.3
COOLING = 1

Data = dict[str, Any]


class Size(NamedTuple):
    """A group of parts. Each range includes both its ends."""

    prefix: str
    pin_pairs: tuple[int, int]
    on_single_board: tuple[int, int]
    on_each_of_many: tuple[int, int]


SIZES = (Size("S", (1, 1), (10, 15), (4, 8)), Size("M", (2, 4), (5, 10), (2, 4)), Size("L", (4, 12), (2, 5), (1, 2)))


def generate_problem(boards: int = 10, workers: int = 2, robots: int = 1, category: int = 2, seed: int = 0) -> Problem:
    """Boards of different products, for a cell with one station for each worker.

    In category 1 the robot does a few tasks that nobody else can; in 2 both can do most tasks, at very different
    speeds; in 3 both can do all, at similar speeds.
    """
    if category not in CATEGORIES:
        raise InputError(f"there is no category {category}; use 1, 2 or 3")
    if boards < 0 or workers < 1 or robots < 0:
        raise InputError("a problem needs at least one worker, and no count can be negative")
    recipe = _Recipe(Random(seed), category, single=boards == 1, has_robot=robots > 0)
    humans = [{"id": f"w{n}", "kind": "human", "station": f"ws{n}"} for n in range(1, workers + 1)]
    return Problem.model_validate(
        {
            "version": 1,
            "time_unit_s": 20,
            "switch_time": 2,
            "min_distance_mm": 30,
            "stations": [{"id": human["station"]} for human in humans],
            "agents": humans + [{"id": f"r{n}", "kind": "robot"} for n in range(1, robots + 1)],
            "products": [recipe.product(f"p{n}") for n in range(1, boards + 1)],
            "boards": [{"id": f"b{n}", "product": f"p{n}"} for n in range(1, boards + 1)],
        }
    )


class _Recipe(NamedTuple):
    rng: Random
    category: int
    single: bool
    has_robot: bool

    def product(self, name: str) -> Data:
        tasks: list[Data] = [{"id": "load", "durations": {"human": 1}}]
        groups: list[list[str]] = []
        for size in SIZES:
            count = self.rng.randint(*(size.on_single_board if self.single else size.on_each_of_many))
            parts = [self._part(f"{size.prefix}{n}", size, groups) for n in range(1, count + 1)]
            tasks += (task for part in parts for task in part)
            groups.append([part[-1]["id"] for part in parts])
        last, together = [task for group in groups for task in group], []
        if self.has_robot and self.rng.random() < COLLABORATION_CHANCE:
            duration = self.rng.randint(2, 6)
            tasks.append({"id": "hold", "durations": {"robot": duration}, "after": last})
            tasks.append({"id": "screw", "durations": {"human": duration}, "after": last})
            last = ["hold", "screw"]
            together.append(last)
        tasks.append({"id": "unload", "durations": {"human": 1}, "after": last})
        return {"id": name, "size_mm": BOARD_MM, "tasks": tasks, "together": together}

    def _part(self, name: str, size: Size, smaller: list[list[str]]) -> list[Data]:
        """With several boards, bending is part of placing."""
        steps = ("bend", "place", "solder", "cut") if self.single else ("place", "solder", "cut")
        pin_pairs = self.rng.randint(*size.pin_pairs)
        position = [self.rng.randint(0, side) for side in BOARD_MM]
        tasks: list[Data] = []
        for step in steps:
            before = tasks[-1]["id"] if tasks else "load"
            after = [{"task": before, "lag": COOLING} if step == "cut" else before]
            durations = {kind: min(MAX_DURATION, pace * pin_pairs) for kind, pace in self._paces().items()}
            tasks.append({"id": f"{name}.{step}", "durations": durations, "after": after, "position": position})
        if smaller:
            candidates = [task for group in smaller for task in group]
            tasks[0]["after"] += self.rng.sample(candidates, self.rng.randint(0, 2))
            if self.rng.random() < 0.3:
                tasks[0]["after_any"] = [{"tasks": self.rng.sample(smaller[0], 4), "count": self.rng.randint(1, 2)}]
        return tasks

    def _paces(self) -> dict[str, int]:
        """Each kind's time for a pair of pins."""
        draw, pace = self.rng.random(), self.rng.randint(1, 3)
        if not self.has_robot:
            return {"human": pace}
        if self.category == 1:
            return {"robot": pace} if draw < 0.25 else {"human": self.rng.randint(1, 4)}
        if self.category == 3:
            return {"human": pace, "robot": max(1, pace + self.rng.randint(-1, 1))}
        if draw < 0.1:
            return {"human": self.rng.randint(1, 6)}
        fast, slow = self.rng.sample(["human", "robot"], 2)
        return {fast: pace, slow: self.rng.randint(pace + 1, 6)}
