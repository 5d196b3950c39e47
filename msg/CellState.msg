# What is happening in the cell, latched on `cell_state`. It is repeated at least once a second.

std_msgs/Header header    # The ROS time of now_s.
float64 now_s             # Cell time: seconds since the journal began. It never runs backwards.
float64 speed             # Seconds of cell time in one second of ROS time: 1 outside simulations.
bool paused               # By the `pause` service.
string halted             # Why nothing at all is dispatched. Empty while the cell runs.
AgentStatus[] agents      # Every worker and robot.
StationStatus[] stations  # Every station.
BoardStatus[] boards      # The last ones to end, then the open ones in the order of the queue, 200 at most.
uint32 boards_open        # All the boards that have not ended.
uint32 boards_done        # All the boards finished since the journal began.
ScheduledTask[] work      # The last finished tasks, then the running ones.
Question[] questions      # What the operator must answer.
Alert[] alerts            # The latest ones, oldest first.
