from collections import Counter

import pytest
from kernel_lists import chain_of, random_encodings, random_list

from hrc_scheduler.planning.heuristic.warm_start import follow


def has_ample_buffer(instance, stations):
    """The builder starts the tasks that touch a buffer in list order. The kernel need not, if it cannot fill up."""
    capacities = {board: instance.problem.station_by_id[at].buffer for board, at in stations.items()}
    return any(
        board.fullest <= (capacities[board.id] or -1) and sum(abs(one.task.buffer) for one in board.operations) > 1
        for board in instance.boards.values()
    )


def test_the_kernel_times_random_lists_as_the_builder_does():
    verdicts = Counter()
    for encoding, rng in random_encodings(range(150), tasks=8):
        instance = encoding.instance
        for stations, entries in filter(None, (random_list(instance, rng) for _ in range(4))):
            builder, chain = follow(instance, stations, entries), chain_of(encoding, stations, entries)
            verdicts[builder is not None] += 1
            assert (chain is None) == (builder is None)
            if chain and not has_ample_buffer(instance, stations):
                assert sorted(chain.best().plan(encoding).placements) == sorted(builder.plan().placements)
                assert chain.best_cost == pytest.approx(instance.schedule_of(builder.plan()).objective)
    assert min(verdicts[True], verdicts[False]) > 40
