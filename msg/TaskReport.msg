# A worker's answer to an instruction, on `hmi/<worker>/report`.
# Repeat DONE, REFUSED and FAILED until the instruction's dispatch_id changes. Repeats do no harm.

uint8 UNKNOWN=0
uint8 STARTED=1  # Optional. Without it, the task counts from when it was shown.
uint8 DONE=2     # The task is finished.
uint8 REFUSED=3  # The worker will not do it, and has not touched it.
uint8 FAILED=4   # The worker tried, and it is still to be done.
uint8 PICKED=5   # The worker has not begun it, and takes one of `other_tasks` instead.
uint8 UNDO=6     # The DONE for this dispatch was a mistake.
uint8 PART_MISSING=7  # One part of the task is not to hand. The worker goes on with the others.
uint8 PART_BAD=8      # Likewise, for a part that is damaged or wrong.

std_msgs/Header header  # When it happened. The coordinator goes by its own clock.
string dispatch_id      # From the instruction. With PICKED it is empty if the worker was waiting.
uint8 event             # One of the constants above.
string board_id         # With PICKED: the chosen task's board.
string task_id          # With PICKED: the chosen task.
string detail           # Why it was refused or failed. May be empty.
string part             # With PART_MISSING and PART_BAD: its reference.
