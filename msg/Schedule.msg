# The plan in force, latched on `schedule`. It advises: a task goes out when the rules hold, not when its time comes.

std_msgs/Header header  # When it was adopted.
uint32 revision         # Rises with every adopted plan.
string reason           # Why it changed.
string method           # The planner that made it.
float64 end_s           # When its last task ends, in cell time.
float64 objective       # What it costs from when it was asked for on, with times in the cell file's units.
float64 lower_bound     # No plan for the same boards costs less.
ScheduledTask[] tasks   # The tasks that had not started when it was adopted, in time order.
