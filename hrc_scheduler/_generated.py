"""Makes `hrc_scheduler.msg`, `.srv` and `.action` importable where colcon has not put them into the package."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

from hrc_scheduler.model.errors import InputError

GENERATED = ("hrc_scheduler.action", "hrc_scheduler.msg", "hrc_scheduler.srv")


class InterfaceFinder:
    """Python asks this finder last, so it costs nothing until an interface is imported and not found."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in GENERATED:
            return None
        try:
            import_module("hrc_scheduler.ros.interfaces").load_interfaces()
        except InputError as error:
            raise ImportError(str(error), name=name) from None
        return PathFinder.find_spec(name, sys.modules["hrc_scheduler"].__path__)


sys.meta_path.append(InterfaceFinder())
