"""The parameters that every simulated node has."""

from rclpy.node import Node

from hrc_scheduler.ros.running import parameter
from hrc_scheduler.simulation.faults import FaultInjector, parse_faults, require_playable_by_nodes


class FaultParameters:
    """Parameters: `faults` as for `--fault`, `seed`, and `task_s`, a mean task's time on the node's clock."""

    def __init__(self, node: Node) -> None:
        self.seed = parameter(node, "seed", 0)
        self.task_s = parameter(node, "task_s", 1.0)
        faults = parameter(node, "faults", "")
        self.rates = parse_faults([faults])
        require_playable_by_nodes(faults)

    def injector(self, actor: str) -> FaultInjector:
        return FaultInjector(self.rates, f"{self.seed}/{actor}", self.task_s)
