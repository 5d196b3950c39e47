"""The two qualities of service of the cell's topics."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# The coordinator's outputs: a late subscriber gets the present state at once.
LATCHED = QoSProfile(depth=1, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL)

# Its inputs: deep enough for a whole order in one burst, and matched by any default publisher.
EVENTS = QoSProfile(depth=2000, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.VOLATILE)
