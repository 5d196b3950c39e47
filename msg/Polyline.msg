# A line through points on a board, seen from the top.

float64[] xy_mm  # x and y of each point in turn.
