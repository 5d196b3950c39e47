# A station, as the coordinator knows it.

string station_id      # As in the cell file.
uint8 state            # One of WorkstationState's constants; UNKNOWN without a heartbeat.
string detail          # From its last WorkstationState.
string board_id        # The board that lies there. May be empty.
string face            # The face of that board that is up: top or bottom. Empty if there is none, or nobody knows.
string[] fitted_parts  # The references of the parts that are on that board.
