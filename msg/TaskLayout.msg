# Where a task is on its board.

string task_id     # As in the product. Ids of the form <reference>.<step> share a part.
string text        # The task in plain words.
bool has_position  # False for a task such as loading the board.
float64 x_mm       # From the board's left edge, seen from the top.
float64 y_mm       # From its lower edge.
bool bottom        # The part sits on the bottom side.
