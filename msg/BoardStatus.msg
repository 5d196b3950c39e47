# A board, as the coordinator knows it. Times are seconds of cell time.

uint8 UNKNOWN=0
uint8 QUEUED=1
uint8 IN_PROGRESS=2
uint8 ON_HOLD=3
uint8 DONE=4
uint8 SCRAPPED=5

string board_id         # The board.
string product_id       # Its product.
uint8 state             # One of the constants above.
string station_id       # Where it lies or is planned to. May be empty.
bool rush               # It goes ahead of the others.
uint32 task_count       # How many tasks it has.
string[] done_tasks     # Its finished tasks. Empty once it has ended.
bool has_due            # It has a due time.
float64 due_s           # That time.
float64 expected_end_s  # When it ended or should end; beyond the plan, an estimate. Negative if there is none.
string revision         # The revision of its product that it is built by.
string[] missing_parts  # Parts that were reported missing or bad, and are still to be fitted.
string set_aside        # Why it cannot go on by itself. It is then ON_HOLD, and gives up its station. Mostly empty.
string serial           # Its serial number. Without one, its id.
string order_id         # The order that it belongs to. May be empty.
uint64 number           # Its place in the order of arrival, from 1.
float64 release_s       # Nothing starts on it before this time.
bool started            # Work on it has begun.
bool archived           # Its record has moved to an archive, and it can no longer be reworked or scrapped.
float64 late_s          # Working time from due_s to its end, or to now if none is expected. Negative: time to spare.
