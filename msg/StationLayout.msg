# Where a station is.

string station_id        # As in the cell file.
string worker_id         # Its worker. Empty if it has none.
geometry_msgs/Pose pose  # The lower left corner of its board, in the cell frame.
string turn_axis         # x or y: a board is turned about its middle line along this axis.
