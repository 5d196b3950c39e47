# A board, as the plant knows it, on `board_state`. A new id is a new order. A repeat changes nothing.

uint8 UNKNOWN=0
uint8 ACTIVE=1    # Build it.
uint8 ON_HOLD=2   # Start nothing more on it. If it has begun, it keeps its station.
uint8 SCRAPPED=3  # Give it up, for good.

std_msgs/Header header           # A message stamped before the last one of this board is ignored. Zero means now.
string board_id                  # Never used for another board.
string product_id                # One of the coordinator's products.
uint8 state                      # One of the constants above.
string station_id                # Where it must be built. Empty leaves that to the planner.
string[] done_tasks              # Tasks that were done without a dispatch.
bool rush                        # Put it ahead of the others.
builtin_interfaces/Time release  # Start nothing before this ROS time. Zero means at once.
builtin_interfaces/Time due      # The ROS time by which it should end. Zero means none.
