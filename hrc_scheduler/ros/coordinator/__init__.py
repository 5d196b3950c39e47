"""The `cell_coordinator` node: ROS around the dispatcher."""
