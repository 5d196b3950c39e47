# One entry of the event log, from `read_events`. docs/traceability.md says which fields each kind has.
# Later releases may add kinds: skip those that you do not know.

string BOARD_ORDERED=board_ordered
string BOARD_STARTED=board_started
string BOARD_HELD=board_held
string BOARD_RELEASED=board_released
string BOARD_DONE=board_done
string BOARD_SCRAPPED=board_scrapped
string BOARD_REWORKED=board_reworked
string SERIAL_TIED=serial_tied
string LOT_SCANNED=lot_scanned
string TASK_STARTED=task_started
string TASK_DONE=task_done
string TASK_NOT_DONE=task_not_done
string TASK_UNDONE=task_undone
string PART_MISSING=part_missing
string STATION_STATE=station_state
string ROBOT_STATE=robot_state
string CELL_STATE=cell_state
string QUESTION_ASKED=question_asked
string QUESTION_CLOSED=question_closed
string ALERT=alert
string SIGNED_IN=signed_in
string SIGNED_OUT=signed_out

uint64 number              # Rises by one with each event. A restored backup uses numbers again.
string cursor              # Names this event and no other, in any journal. Read on from here.
string kind                # One of the constants above.
float64 time_s             # When, in seconds of ROS time: outside simulations, since 1970 in UTC.
float64 at_s               # When, in cell time.
string board_id            # The board, if it is about one. So are the next five.
string serial              # Its serial number at that time. Without one, its id.
string order_id            # May be empty.
string product_id
string revision
uint32 visit               # 0, and one more each time that a rework has brought the finished board back.
string station_id
string agent_id            # The worker or the robot, as in the cell file. Empty for a worker once it has expired.
bool by_robot              # The agent is a robot.
string person_id           # Who was signed in as that worker. Empty if nobody was, and once it has expired.
string dispatch_id         # The try at a task, or the question.
string task_id
string step                # The task's step, such as place or solder.
float64 duration_s         # How long the task took, or the board in this visit.
string[] tasks             # The tasks that are to be done again.
string[] parts             # The parts that are concerned.
InstalledPart[] installed  # With TASK_DONE: the parts that the task has put on the board.
string[] removed           # With a rework, an undo or a missing part: the parts that no longer count as installed.
string lot                 # With LOT_SCANNED.
string state               # The new state. A station: ready, break, fault or silent. A robot: connected or gone.
                           # The cell: running, paused or halted.
string previous            # The state before. With BOARD_SCRAPPED: queued, started or done.
                           # With SERIAL_TIED: the serial number that it replaces, if any.
string detail              # A reason, a question or an alert, in words.
