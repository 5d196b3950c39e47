"""Find the bits that are set in a word of 64."""

# mypy: warn-return-any=false

from importlib import import_module

from hrc_scheduler.planning.search.kernel.jit import inlined
from hrc_scheduler.planning.search.numba_import import numba

_counts = import_module("numba.cpython.unsafe.numbers")
_trailing_zeros, _leading_zeros, _signed = _counts.trailing_zeros, _counts.leading_zeros, numba.int64


@inlined
def lowest_bit(word: int) -> int:
    return _signed(_trailing_zeros(word))


@inlined
def highest_bit(word: int) -> int:
    return 63 - _signed(_leading_zeros(word))
