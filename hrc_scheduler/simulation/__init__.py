"""Workers and cobots that take time and make mistakes.

The actors have no clock or I/O, so the virtual shift and the simulated ROS nodes drive the same ones.
"""

from hrc_scheduler.simulation.shift import simulate

__all__ = ["simulate"]
