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
string time_zone          # The IANA name of the calendar's zone. Without a calendar, this and the rest are empty.
float64 time_zero_s       # The POSIX time of cell time 0, by the calendar's clock.
TimeSpan[] breaks         # The common breaks, from a day ago to a week ahead. Nothing is dispatched in them.
TimeSpan[] off_hours      # The same for the time between shifts.
TimeSpan[] overtime       # The overtime that is under way or still to come. It is left out of the two above.
