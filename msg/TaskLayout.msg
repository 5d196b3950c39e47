# Where a task is on its board.

string task_id     # As in the product. Ids of the form <reference>.<step> share a part.
string text        # The task in plain words.
bool has_position  # False for a task such as loading the board.
float64 x_mm       # From the board's left edge, seen from the top.
float64 y_mm       # From its lower edge.
bool bottom        # The part sits on the bottom side.
string step        # The step of the process, such as place, solder or turn. May be empty.
string face        # The face that is up: top, bottom, or empty if that does not matter.
string[] parts     # The references of the parts that it works on.
Polyline points    # More places that it touches. The safety distance counts from each, and from its position.
