# What is known of one part of a product. Places are as in TaskLayout.

string reference      # Such as R1.
string value          # May be empty.
string package_name   # May be empty.
string bin            # Where it is taken from. May be empty.
bool bottom           # Its body is on the bottom side.
bool has_position     # False if the product came from a bare list.
float64 x_mm          # Its middle.
float64 y_mm          # Likewise.
float64 rotation_deg  # Anticlockwise, seen from the top.
PadLayout[] pads      # May be empty.
Polyline body         # Its outline, closed. May be empty.
bool polarised        # Its direction matters, or may.
bool has_pin_1        # The place of pin 1 is known.
float64 pin_1_x_mm    # That place.
float64 pin_1_y_mm    # Likewise.
string pin_1_mark     # What that lead is: 1, +, -, A or K.
float64 height_mm     # 0 if not known.
