"""How the kernel's functions are compiled."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from hrc_scheduler.planning.search.kernel.cache import cache_folder, lasting_copy
from hrc_scheduler.planning.search.numba_import import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

_numba: Any = numba  # its type stubs lack the options below

# The kernel allocates nothing, so it needs no reference counts (_nrt), which would take most of its time.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inlined(function: _Function) -> _Function:
    """A function that only the kernel calls."""
    return cast(_Function, _numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def shared(function: _Function) -> _Function:
    """A function that only the kernel calls, and that is too large to copy into each caller.

    LLVM's time grows steeply with a function's size: with a whole sweep inlined, compiling takes five times as long.
    """
    return cast(_Function, _numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def entry(function: _Function) -> _Function:
    """A function that Python calls. It is cached on disk, and lets other threads run."""
    folder, usual = cache_folder(), _numba.config.CACHE_DIR
    if folder:
        code = function.__code__
        function.__code__ = code.replace(co_filename=str(lasting_copy(Path(code.co_filename), folder)))
    _numba.config.CACHE_DIR = str(folder)
    try:
        return cast(_Function, _numba.njit(nogil=True, cache=folder is not None, **_OPTIONS)(function))
    finally:
        _numba.config.CACHE_DIR = usual
