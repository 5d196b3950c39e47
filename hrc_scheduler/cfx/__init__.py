"""The bridge between the cell and a plant that speaks IPC-CFX. It has no ROS, and only `broker.py` needs proton."""
