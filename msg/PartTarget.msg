# One part of a cobot's task. Poses are in the frame of the goal's target, and follow a turned board.
# Their z axis points into the board, and their x axis along the x axis of the part's package.

string reference           # Such as R1.
string value               # May be empty.
string package_name        # May be empty.
string bin                 # Where it is taken from. May be empty.
bool has_pose              # False if the product does not say where the part is.
geometry_msgs/Pose pose    # The part's middle, on the face that is up.
float64 rotation_deg       # As in the product: anticlockwise, seen from the top.
float64 height_mm          # 0 if not known.
geometry_msgs/Pose[] pads  # Each of its pads. May be empty.
