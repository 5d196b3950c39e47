"""The node that runs the IPC-CFX bridge."""
