"""How long planning an arm's motion takes, for a 40-pin part. Needs the extra [cobot].

    python benchmarks/motion.py [--arm ARM_FILE] [--runs N]

Each run has a new planner, so no move is remembered from an earlier one, and starts at another station with another
tool on the flange. It therefore holds the tool change and the turn. The times are the process's CPU time.
"""

import argparse
import statistics
import sys
import time

from hrc_scheduler.model.problem import Problem
from hrc_scheduler.motion.planner import MotionPlanner
from hrc_scheduler.motion.requests import request_for
from hrc_scheduler.motion.robot import load_robot

TARGET_S = 0.5
PITCH_MM = 2.54
ROWS_APART_MM = 15.24


def cell_with_a_dip_40() -> Problem:
    """Two workers with two fixtures each, as in the demo."""
    row = [20 + PITCH_MM * pin for pin in range(20)]
    pads = [(x, 20) for x in row] + [(x, 20 + ROWS_APART_MM) for x in reversed(row)]
    part = {
        "reference": "U1",
        "position": (44.13, 27.62),
        "rotation_deg": 90,
        "pads": [{"position": pad} for pad in pads],
    }
    tasks = [
        {"id": step, "step": step, "tool": tool, "parts": ["U1"], "durations": {"robot": 60}}
        for step, tool in (("place", "gripper"), ("solder", "iron"), ("cut", "cutter"))
    ]
    workers = [{"id": f"w{name}", "kind": "human", "stations": [f"{name}1", f"{name}2"]} for name in "ab"]
    return Problem(
        stations=[{"id": station} for worker in workers for station in worker["stations"]],
        agents=[*workers, {"id": "cobot", "kind": "robot"}],
        products=[{"id": "board", "size_mm": (100, 60), "parts": [part], "tasks": tasks}],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--arm", default="", help="an arm file; the UR5e by default")
    parser.add_argument("--runs", type=int, default=9)
    options = parser.parse_args()
    cell = cell_with_a_dip_40()
    robot, product, slowest = load_robot(cell, "cobot", arm=options.arm), cell.products[0], 0.0
    print(
        "| Task | Steps | Motion at full speed, s | Planning, median s | Planning, longest s |\n" + "| --- " * 5 + "|"
    )
    for task, before in zip(product.tasks, product.tasks[-1:] + product.tasks[:-1], strict=True):
        request, seconds = request_for(cell, "a1", product, task), []
        for _ in range(options.runs):
            planner = MotionPlanner(cell, robot)
            start = time.process_time()
            plan = planner.plan(request, planner.waiting_at("a2"), before.tool, speed=1)
            seconds.append(time.process_time() - start)
        figures = f"{plan.duration_s:.0f} | {statistics.median(seconds):.3f} | {max(seconds):.3f}"
        print(f"| {task.id} | {len(plan.steps)} | {figures} |")
        slowest = max(slowest, *seconds)
    print(f"\nThe longest took {slowest:.3f} s, and the target is {TARGET_S} s.")
    sys.exit(slowest > TARGET_S)


if __name__ == "__main__":
    main()
