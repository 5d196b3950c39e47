# What the cell is made of, latched on `layout`. It changes only when a product or a revision is added.

std_msgs/Header header    # frame_id is the cell frame.
float64 time_unit_s       # Seconds in one time unit of the cell file.
float64 min_distance_mm   # The radius of the safety zone around a running task.
StationLayout[] stations  # Every station.
string[] robot_ids        # Every robot.
ProductLayout[] products  # Every product that can be ordered, then the superseded revisions that are in use.
