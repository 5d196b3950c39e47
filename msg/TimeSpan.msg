# A span of cell time: see CellState's now_s.

float64 start_s  # It belongs to the span.
float64 end_s    # It does not.
