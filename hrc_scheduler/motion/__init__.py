"""An arm's motion for a task, with no ROS: reach, limits, collisions and timing. docs/arm.md explains it.

`planner` and the modules that it builds on need the extra `[cobot]`: call `require_cobot_extra` before importing them.
`robot`, which reads the files, and `plan`, `layout` and `teach` work without it.
"""

from importlib.util import find_spec

from hrc_scheduler.model.errors import InputError

_LIBRARIES = ("pinocchio", "coal", "ruckig", "scipy", "xacrodoc")


def require_cobot_extra() -> None:
    if missing := [name for name in _LIBRARIES if find_spec(name) is None]:
        remedy = "in the checkout, run pip install '.[cobot]'"
        raise InputError(f"planning an arm's motion needs {', '.join(missing)}; {remedy}")
