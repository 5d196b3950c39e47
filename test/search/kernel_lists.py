"""Lists of operations for the kernel: random ones, and ones written out by hand."""

from contextlib import suppress
from random import Random

import numpy as np
from planning.random_problems import cut, disturbed, random_problem

from hrc_scheduler.model.snapshot import EMPTY
from hrc_scheduler.planning.budget import Budget, Deadline, OverBudgetError
from hrc_scheduler.planning.heuristic.schedule_builder import ScheduleBuilder
from hrc_scheduler.planning.heuristic.warm_start import follow
from hrc_scheduler.planning.instance import Instance
from hrc_scheduler.planning.search.chain import Chain
from hrc_scheduler.planning.search.encoding import Encoding

UNLIMITED = Deadline(Budget(work=1))


def random_encodings(seeds, change=lambda problem: problem, for_rollouts=False, **sizes):
    """Problems with every rule. Every other one has several fixtures, and two in three have begun.

    Half have arcs for `apart`, and half the table of bits.
    """
    for seed in seeds:
        problem, rng = change(random_problem(seed, fixtures=seed % 2, **sizes)), Random(seed)
        instance = Instance(problem, EMPTY)
        if seed % 3 and (listed := random_list(instance, rng)) and (builder := follow(instance, *listed)):
            snapshot = cut(problem, instance.schedule_of(builder.plan()), rng)
            instance = Instance(problem, disturbed(problem, snapshot, rng) if seed % 3 == 2 else snapshot)
        if instance.operations and all(board.stations for board in instance.boards.values()):
            with suppress(OverBudgetError):
                yield Encoding(instance, UNLIMITED, for_rollouts=for_rollouts or seed % 4 < 2), rng


def random_list(instance, rng):
    """Stations in the order of arrival, and groups with their crews. Only `after` and the stations are minded."""
    boards = sorted(instance.boards.values(), key=lambda board: (not board.begun, rng.random()))
    stations = {board.id: rng.choice(board.stations) for board in boards}
    builder, entries, listed = ScheduleBuilder(instance), [], set()
    builder.stations = stations
    while len(listed) < len(instance.operations):
        unfinished = [board for board in boards if any(one.index not in listed for one in board.operations)]
        lying = {stations[board.id]: board for board in reversed(unfinished)}.values()
        groups = [instance.group_of(one) for board in lying for one in board.operations if one.index not in listed]
        ready = [group for group in groups if all(arc.operation in listed for one in group for arc in one.after)]
        if not ready or not (crews := builder.crews(group := rng.choice(ready))):
            return None
        entries.append((group, rng.choice(crews)))
        listed.update(group[0].group)
    return stations, entries


def chain_of(encoding, stations, entries, seed=0):
    """None if the kernel finds that the list breaks a rule."""
    modes = np.zeros((encoding.first_gate, len(encoding.station_number)), int)
    for group, crew in entries:
        for operation, mode in zip(group, crew, strict=True):
            station = stations[operation.board]
            first = encoding.mode_ranges[operation.index, encoding.station_number[station], 0]
            modes[operation.index] = first + operation.modes[station].index(mode)
    chain = Chain(encoding, stations, np.zeros(len(encoding.agent_number)), seed)
    order = np.array([operation.index for group, _ in entries for operation in group])
    return chain if chain.line_up(order, modes) else None


def written_chain(problem, text, seed=0):
    """`text` is like "a:w1 b:r1": the tasks of the board b1 at s1, in order and with their agents."""
    instance, entries = Instance(problem, EMPTY), []
    for name, agent in (word.split(":") for word in text.split()):
        operation = instance.operation_of["b1", name]
        entries.append(([operation], [mode for mode in operation.modes["s1"] if mode.agents == (agent,)]))
    return chain_of(Encoding(instance, UNLIMITED), {"b1": "s1"}, entries, seed)
