# All that a worker's screen shows, latched on `hmi/<worker>/instruction`.

std_msgs/Header header  # When it last changed.
string worker_id        # As in the cell file.
string station_id       # The worker's station.
string dispatch_id      # Names this instruction in reports. Empty: wait, for `reason`.
string board_id         # The task's board; while waiting, the board at the station, if any.
string product_id       # That board's product.
string task_id          # Empty while waiting.
string text             # The task in plain words. Empty while waiting.
float64 duration_s      # The task's time in the product file.
bool started            # A STARTED report has been heard.
string partner_id       # The robot that works with the worker on this task. May be empty.
string reason           # What the worker waits for. Empty while there is a task.
string warning          # What the worker must know now, such as a partner that has stopped. May be empty.
TaskRef[] next_tasks    # The next two tasks in the plan.
TaskRef[] other_tasks   # What the rules allow instead at this moment: see TaskReport's PICKED.
string[] done_tasks     # The board's finished tasks.
string[] robot_tasks    # The board's tasks that a robot is at, or may be at: keep clear of them.
