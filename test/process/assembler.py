"""An assembler's view of a plan. It follows the board turn by turn, and does not trust the tasks' links."""

from collections import defaultdict
from itertools import pairwise

OTHER = {"top": "bottom", "bottom": "top"}


def objections(product, runs):
    """`runs` are those of one board."""
    runs, found = sorted(runs, key=lambda run: run.start), []
    face, turns, busy_until, done = product.task_by_id["load"].face, 0, 0, defaultdict(dict)
    tallest_mm = {"top": 0, "bottom": 0}
    for run, following in pairwise([*runs, None]):
        task = product.task_by_id[run.task]
        if not task.parts and (run.start < busy_until or (following and following.start < run.end)):
            found.append(f"somebody else is at the board during {task.id}")
        busy_until = max(busy_until, run.end)
        if task.step == "turn":
            face, turns = OTHER[face], turns + 1
        elif task.face != face:
            found.append(f"{task.id} finds the {face} face up")
        for part in map(product.part_by_reference.get, task.parts):
            if task.step in done[part.reference]:
                found.append(f"{task.id} does {part.reference} again")
            done[part.reference][task.step] = turns
            if (part.side == face) != (task.step in ("bend", "place")):
                found.append(f"{task.id} works on the wrong side of {part.reference}")
            if task.step == "place":
                if part.height_mm < tallest_mm[face]:
                    found.append(f"{part.reference} goes in after a taller part")
                tallest_mm[face] = max(tallest_mm[face], part.height_mm)
    for part in product.parts:
        steps = done[part.reference]
        if list(steps) != [step for step in ("bend", "place", "solder", "cut") if step in steps]:
            found.append(f"{part.reference} has its steps out of order")
        if steps.get("solder") != steps.get("place", -9) + 1:
            found.append(f"{part.reference} is not soldered one turn after it is inserted")
    return found + [f"{turns} turns"] * (turns > 7)
