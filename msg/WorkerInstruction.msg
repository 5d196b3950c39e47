# All that a worker's screen shows, latched on `hmi/<worker>/instruction`.

uint8 TASK=0          # One of the product's tasks, or none.
uint8 REMOVE_BOARD=1  # Take the board out of the fixture. Answer it like a task.
uint8 RETURN_BOARD=2  # Put the board into the fixture, with `face` up. Answer it like a task.
uint8 TURN_BOARD=3    # Turn the board so that `face` is up, as for a rework. Answer it like a task.

std_msgs/Header header  # When it last changed.
string worker_id        # As in the cell file.
string station_id       # Where the task is; while waiting, the worker's station at which the next one is.
string dispatch_id      # Names this instruction in reports. Empty: wait, for `reason`.
string board_id         # The task's board; while waiting, the board at the station, if any.
string product_id       # That board's product, as `layout` names its revision.
string task_id          # Empty while waiting. Unless kind is TASK: remove_board, return_board or turn_board.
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
uint8 kind              # One of the constants above.
string revision         # The revision of the product that the board is built by: see ProductLayout.
string face             # The face that is up, or must be: top or bottom.
string[] parts          # The parts to work on now. After a missing part or a rework, fewer than the task has.
string[] fitted_parts   # The parts that are on the board.
string[] missing_parts  # The board's parts that were reported missing or bad, and are still to be fitted.
string undo_dispatch_id # The worker's last Done, while it can be taken back: see TaskReport's UNDO. May be empty.
TaskRef undo_task       # Its task.
Phrase reason_phrase    # `reason`, for translation.
Phrase warning_phrase   # `warning`, for translation.
string serial           # The board's serial number, once it has been scanned.
bool needs_serial       # DONE does not count until the board's serial number has been scanned: see Scan.
string[] lots           # If the task puts `parts` on the board, the lot of each, or "" if none has been scanned.
string person_id        # Who is signed in as this worker. Empty: nobody, and no work comes until somebody is.
string person_name      # What to call them.
string left_open_by     # If not empty, this is a question: the person of this name left without answering the task.
                        # Report DONE if the board shows it done, and FAILED if it is still to do.
