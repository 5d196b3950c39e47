"""Our messages, services and action. `python -m hrc_scheduler.ros.interfaces` builds them ahead of their first use."""

from hrc_scheduler.ros.interfaces.loading import ensure_ros, load_interfaces

__all__ = ["ensure_ros", "load_interfaces"]
