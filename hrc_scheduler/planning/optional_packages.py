"""Keeps our libraries away from old packages that they would use if they found them.

A ROS environment sees the distribution's packages. Those are often too old, or built for NumPy 1, and then an import
that is merely optional fails or prints a traceback.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def hidden(*packages: str) -> Iterator[None]:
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
