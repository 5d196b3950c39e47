"""The policy that rollouts start from: each agent does what it does best, and the lines get even loads."""

from collections.abc import Mapping

import numpy as np

from hrc_scheduler.planning.instance import NEVER
from hrc_scheduler.planning.search.families import Features
from hrc_scheduler.planning.search.kernel.records import Array
from hrc_scheduler.planning.search.rollout_tables import RolloutTables

# Handicaps for each feature, in typical durations.
WORKER_HANDICAPS = Features(constant=0, robot_gain=3, robot_loss=0, urgency=-3, crowding=0, is_aside=1)
ROBOT_HANDICAPS = Features(constant=0, robot_gain=-4, robot_loss=12, urgency=-3, crowding=0, is_aside=0)
JOINT_HANDICAPS = Features(constant=0, robot_gain=0, robot_loss=0, urgency=-3, crowding=0, is_aside=0)
DEADLINE_HANDICAP = -20
STICKINESS = (2.0, 2.0, 2.0)
THRIFT = 0.5
BALANCE = 5


def first_policy(tables: RolloutTables, typical_time: float) -> Mapping[str, Array]:
    """The fields of a `POLICY` record."""
    table = tables.families
    handicaps = table["features"] @ np.array([WORKER_HANDICAPS, ROBOT_HANDICAPS, JOINT_HANDICAPS]).T
    handicaps[tables.operations["has_deadline"][table["sample"]]] += DEADLINE_HANDICAP
    sequence, lines = _even_loads(tables)
    return {
        "handicap": typical_time * handicaps,
        "takes_last": np.tile([False, True, False], (len(table), 1)),
        "stickiness": np.array(STICKINESS),
        "thrift": np.array(THRIFT),
        "balance": np.array(BALANCE * typical_time),
        "sequence": sequence,
        "line": lines,
    }


def _even_loads(tables: RolloutTables) -> tuple[Array, Array]:
    """The boards by release, due time and size, largest first. Each goes to the line that is free first."""
    instance, work, line_of = tables.instance, tables.boards["work"], tables.stations["line"]
    boards, problem = list(instance.boards.values()), instance.problem

    def urgency(number: int) -> tuple[bool, int, int, int]:
        board = boards[number].board
        due = board.due if board.due is not None and problem.objective.tardiness else NEVER
        return not boards[number].begun, max(board.release, instance.snapshot.now), due, -work[number]

    free = np.zeros(line_of.max() + 1)
    for line, (station, station_free) in zip(line_of, instance.station_free.items(), strict=True):
        worker = problem.worker_at.get(station)
        free[line] = max(free[line], station_free, instance.snapshot.release_of(worker.id).at if worker else 0)
    sequence, lines = sorted(range(len(boards)), key=urgency), np.zeros(len(boards), int)
    for number in sequence:
        allowed = line_of[tables.can_lie[number]]
        line = lines[number] = allowed[free[allowed].argmin()]
        free[line] = max(free[line], boards[number].board.release) + work[number]
    return np.array(sequence), lines
