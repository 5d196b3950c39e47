"""The `hmi_web` node: ROS around the web pages."""
