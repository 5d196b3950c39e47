"""Imports numba so that a distribution's old packages cannot break it.

numba uses `coverage` and SciPy if it finds them. A stock ROS machine has a `coverage` before 7.6, on which the import
fails, and often a SciPy that was built for NumPy 1, which fails beside NumPy 2. The kernel needs neither.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

__all__ = ["numba"]


@contextmanager
def _hidden(*packages: str) -> Iterator[None]:
    """Importing a name that `sys.modules` maps to None fails as if it were not installed."""
    modules: dict[str, Any] = sys.modules
    loaded = {name: modules[name] for name in packages if name in modules}
    modules.update(dict.fromkeys(packages))
    try:
        yield
    finally:
        for name in packages:
            del modules[name]
        modules.update(loaded)


with _hidden("coverage", "scipy"):
    import numba
    import numba.np.arraymath  # It looks for SciPy, and numba would load it only with the first compilation.
