"""The parameters that every simulated node has."""

from rclpy.node import Node

from hrc_scheduler.ros.running import parameter
from hrc_scheduler.simulation.faults import Dice, parse_faults


class Luck:
    """Parameters: `faults` as for `--fault`, `seed`, and `task_s`, a mean task's time on the node's clock."""

    def __init__(self, node: Node) -> None:
        self.seed = parameter(node, "seed", 0)
        self.task_s = parameter(node, "task_s", 1.0)
        self.rates = parse_faults([parameter(node, "faults", "")])

    def dice(self, actor: str) -> Dice:
        return Dice(self.rates, f"{self.seed}/{actor}", self.task_s)
