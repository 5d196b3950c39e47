# What a worker or a robot does, or waits for.

uint8 UNKNOWN=0
uint8 WORKING=1
uint8 WAITING=2  # Able to work, but the rules or the plan give it nothing now.
uint8 AWAY=3     # A break, a fault, a lost heartbeat or no action server.
uint8 IN_DOUBT=4 # Its last task's outcome is unknown; the operator has been asked.

string agent_id     # As in the cell file.
uint8 state         # One of the constants above.
string dispatch_id  # Empty unless WORKING or IN_DOUBT.
TaskRef task        # Likewise.
string reason       # What it waits for, in plain words. While WORKING, empty unless the task is far past its time.
string person_id    # Who is signed in as this worker. Empty if nobody is, and for a robot.
