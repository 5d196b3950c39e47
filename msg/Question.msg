# Something that waits for the operator to look at the board and call `resolve_dispatch`.

string dispatch_id  # Names the question in the answer.
string agent_id     # Who had the task. May be empty.
string station_id   # Where the board lies.
TaskRef task        # The task in doubt.
string text         # What happened, or what to do.
uint8 kind          # One of WorkerInstruction's constants. Unless it is TASK, do what `text` says and answer DONE.
string face         # With RETURN_BOARD and TURN_BOARD: the face that must be up.
