# One agent's part in one task. Times are seconds of cell time: see CellState's now_s.

uint8 UNKNOWN=0
uint8 PLANNED=1
uint8 RUNNING=2
uint8 DONE=3
uint8 IN_DOUBT=4  # Nobody knows whether it was done; the operator has been asked.

string board_id     # The board.
string task_id      # The task, as in its product.
string agent_id     # The worker or robot.
string station_id   # Where the board lies.
string dispatch_id  # Empty while planned.
uint8 state         # One of the constants above.
float64 start_s     # When it started, or is planned to.
float64 end_s       # When it ended, or is expected to.
string person_id    # Who had it, if a worker did. Empty while planned.
