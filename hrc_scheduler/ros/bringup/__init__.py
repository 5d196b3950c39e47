"""Starting a cell's nodes, from a launch file or from `demo`."""
