from random import Random

import pytest

from hrc_scheduler.model import neighbours
from hrc_scheduler.model.neighbours import Neighbours


@pytest.mark.parametrize("limit", [0, 2.54, 12.7, 25.4, 1000])
def test_the_index_agrees_with_measuring_each_pair(monkeypatch, limit):
    """Pads lie on a grid of 2.54 mm, so many distances equal the limit but for rounding."""
    monkeypatch.setattr(neighbours, "LEAF_POINTS", 8)
    rng = Random(1)

    def zone():
        x, y = rng.randrange(30), rng.randrange(15)
        return tuple(((x + pin) * 2.54, y * 2.54) for pin in range(rng.choice([0, 1, 2, 12])))

    zones = [zone() for _ in range(60)] * 2
    index, tasks = Neighbours(zones, limit, apart=[(0, 1), (2, 3)], together=[(2, 3), (4, 64)]), range(len(zones))
    measured = [[index.are_apart(first, second) for second in tasks] for first in tasks]
    assert index.rows(tasks).tolist() == measured
    assert [index.row(task).tolist() for task in tasks] == measured


def test_listed_pairs_keep_apart_and_pairs_that_start_together_do_not():
    here, far = ((0, 0),), ((3, 4),)
    index = Neighbours([here, here, here, far, ()], 5, apart=[(4, 0)], together=[(1, 0)])
    assert index.row(0).tolist() == [False, False, True, False, True]
