# Somebody who may work in the cell. Badge codes are never published.

string person_id  # As in the cell file's `people`. In a cell that names none, a worker's own id.
string name       # What the screens call them.
string[] skills   # What they are trained for.
bool has_badge    # They can sign in by a scan.
string worker_id  # The worker whose stations they are signed in at. Empty: they are not here.
