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

    def joined_with(self, taller: "Round") -> "Round":
        return Round(self.side, self.fittings + taller.fittings)


def split_into_rounds(fittings: Sequence[Fitting], process: Process) -> list[Round]:
    """Low rounds come first on both sides, since a tall part is in the way of the iron for the other side's parts."""
    limits_mm = sorted(process.round_heights_mm)
    classes: dict[tuple[Side, int], list[Fitting]] = defaultdict(list)
    for fitting in sorted(fittings, key=lambda fitting: fitting.height_mm):
        classes[fitting.part.side, bisect_left(limits_mm, fitting.height_mm)].append(fitting)
    rounds = [Round(side, tuple(members)) for (side, _), members in sorted(classes.items())]
    rounds = _with_similar_joined(rounds, process.join_within_mm)
    while len(rounds) > process.max_rounds:
        _join_two(rounds)
    return sorted(rounds, key=lambda round_: (round_.tallest_mm, round_.side != "top"))


def _with_similar_joined(rounds: Sequence[Round], within_mm: float) -> list[Round]:
    """The rounds of one side come in a row here, from low to tall. Each is compared with the lowest that it joins."""
    joined, lowest = [rounds[0]], rounds[0]
    for round_ in rounds[1:]:
        if round_.side == lowest.side and round_.tallest_mm <= lowest.tallest_mm + within_mm:
            joined[-1] = joined[-1].joined_with(round_)
        else:
            joined.append(round_)
            lowest = round_
    return joined


def _join_two(rounds: list[Round]) -> None:
    neighbours = [(low, tall) for low, tall in pairwise(rounds) if low.side == tall.side]
    if not neighbours:
        raise InputError("has parts on both sides, which takes two rounds; raise the process file's `max_rounds`")
    low, tall = min(neighbours, key=lambda pair: _added_slack_mm(*pair))
    index = rounds.index(low)
    rounds[index : index + 2] = [low.joined_with(tall)]


def _added_slack_mm(low: Round, tall: Round) -> float:
    """The frame's lid rests on the tallest part. This is how far the low ones could then slip out, summed."""
    return len(low.fittings) * (tall.tallest_mm - low.tallest_mm)
