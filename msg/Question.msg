# A task that waits for the operator to look at the board and call `resolve_dispatch`.

string dispatch_id  # Names the question in the answer.
string agent_id     # Who had the task.
string station_id   # Where the board lies.
TaskRef task        # The task in doubt.
string text         # What happened.
