# A hole in a board, with the copper around it. Places are as in TaskLayout.

string name           # Its number on the part. May be empty.
float64 x_mm          # Its middle.
float64 y_mm          # Likewise.
float64 width_mm      # The copper's size, before rotation_deg. 0 if not known.
float64 height_mm     # Likewise.
float64 drill_mm      # The hole's diameter. 0 if not known.
bool rectangular      # Otherwise round, or with round ends.
float64 rotation_deg  # Anticlockwise, seen from the top.
