"""Which parts are inserted and soldered together, and in which order."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from hrc_scheduler.formats.process.file import Process
from hrc_scheduler.formats.process.fitting import Fitting
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.part import Side


@dataclass(frozen=True)
class Round:
    """Parts that go in from one side, and are then soldered from the other. The lowest comes first."""

    side: Side
    fittings: tuple[Fitting, ...]

    @property
    def tallest_mm(self) -> float:
        return self.fittings[-1].height_mm


def split_into_rounds(fittings: Sequence[Fitting], process: Process) -> list[Round]:
    """Low rounds come first on both sides, since a tall part is in the way of the iron for the other side's parts."""
    limits_mm = sorted(process.round_heights_mm)
    classes: dict[tuple[Side, int], list[Fitting]] = defaultdict(list)
    for fitting in sorted(fittings, key=lambda fitting: fitting.height_mm):
        classes[fitting.part.side, bisect_left(limits_mm, fitting.height_mm)].append(fitting)
    rounds = [Round(side, tuple(members)) for (side, _), members in sorted(classes.items())]
    while joinable := _joinable(rounds, process):
        low, tall = min(joinable, key=lambda pair: _added_slack_mm(*pair))
        index = rounds.index(low)
        rounds[index : index + 2] = [Round(low.side, low.fittings + tall.fittings)]
    if len(rounds) > process.max_rounds:
        raise InputError("has parts on both sides, which takes two rounds; raise the process file's `max_rounds`")
    return sorted(rounds, key=lambda round_: (round_.tallest_mm, round_.side != "top"))


def _joinable(rounds: Sequence[Round], process: Process) -> list[tuple[Round, Round]]:
    """The rounds of one side come in a row here, from low to tall."""
    neighbours = [(low, tall) for low, tall in pairwise(rounds) if low.side == tall.side]
    if len(rounds) > process.max_rounds:
        return neighbours
    return [(low, tall) for low, tall in neighbours if tall.tallest_mm <= low.tallest_mm + process.join_within_mm]


def _added_slack_mm(low: Round, tall: Round) -> float:
    """The frame's lid rests on the tallest part. This is how far the low ones could then slip out, summed."""
    return len(low.fittings) * (tall.tallest_mm - low.tallest_mm)
