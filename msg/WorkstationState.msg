# A station's state and its heartbeat: publish it about once a second, on `workstation_state`.

uint8 UNKNOWN=0
uint8 READY=1  # Work may be sent here.
uint8 BREAK=2  # The worker is away. Nothing new is sent here.
uint8 FAULT=3  # The station cannot be used. Nothing new is sent here.

std_msgs/Header header  # A message stamped before the last one of this station is ignored. Zero means now.
string station_id       # As in the cell file.
uint8 state             # One of the constants above.
string detail           # The cause of a fault, for the supervisor. May be empty.
