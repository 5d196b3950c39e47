"""Random numbers (xorshift64*). Each search has its own state, so that threads do not disturb each other."""

import numpy as np

from hrc_scheduler.planning.search.kernel.jit import inlined
from hrc_scheduler.planning.search.kernel.records import Record


@inlined
def _bits(state: Record) -> int:
    """32 random bits."""
    value = state.random
    value ^= value >> np.uint64(12)
    value ^= value << np.uint64(25)
    value ^= value >> np.uint64(27)
    state.random = value
    return np.int64((value * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def below(state: Record, count: int) -> int:
    return (_bits(state) * count) >> 32


@inlined
def fraction(state: Record) -> float:
    return (_bits(state) + 0.5) / 2**32


@inlined
def acceptance_threshold(state: Record, temperature: float) -> float:
    """How much worse the next move may make things."""
    return -temperature * float(np.log(fraction(state)))
