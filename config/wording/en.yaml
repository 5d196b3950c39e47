# What workers read, in English. To translate it, copy this file and name the copy in hmi_web's parameter `wording`.
#
# Translate the right-hand sides only. A word in {braces} is filled in: keep its spelling, and move it or leave it out
# as the sentence needs. Put quotes around a text that begins with a brace or holds a colon. A key that you leave out
# is shown in English.

language: en

# Tasks. A step of your own process, such as `glue`, can be added as `task.glue`.
task.load: Load the board
task.unload: Unload the board
task.turn: Turn the board over
task.bend: Bend the leads of {parts}
task.place: Place {parts}
task.solder: Solder {parts}
task.cut: Cut the leads of {parts}
task.remove_board: Take board {board} out of the fixture
task.return_board: Put board {board} back in the fixture
parts.one: "{part} ({value})"
parts.alike: "{count} × {value}"
parts.many: "{parts} and {count} more"

# Why a worker waits. {task} is the name of a task, {agent} a worker or a robot.
wait.halted: "Dispatch has stopped: {detail}"
wait.paused: The cell is paused
wait.break: Station {station} is on a break
wait.fault: Station {station} has a fault
wait.fault_with_detail: "Station {station} has a fault: {detail}"
wait.no_heartbeat: Station {station} sends no heartbeat
wait.operator: The operator must check {agent}'s {task} on {board}
wait.not_connected: "{agent} is not connected"
wait.board_on_hold: Board {board} is on hold
wait.board_scrapped: Board {board} is scrapped
wait.board_done: Board {board} is done
wait.plan_for_station: Waiting for a plan for board {board} at another station
wait.plan_for_agent: Waiting for a plan that gives {task} to someone else
wait.retry: Waiting to try {task} again
wait.station_in_use: Waiting for board {board} to be finished at {station}
wait.release: Waiting for board {board} to be released
wait.task: Waiting for {task}
wait.task_by: Waiting for {task} by {agent}
wait.task_in_doubt: Waiting for {task}, which the operator must check
wait.some_tasks: Waiting for {count} of {tasks}
wait.lag: Waiting {seconds} s after {task}
wait.keep_clear: Keeping clear of {task} by {agent}
wait.keep_clear_in_doubt: Keeping clear of {task}, which the operator must check
wait.buffer: Waiting for room in the buffer of {station}
wait.partner_busy: Waiting for {agent} to finish {task}
wait.partner_not_ready: Waiting for {agent} to be ready for {task}
wait.joint_start: Waiting for {agent} to start the joint task {task}
wait.joint_finish: Waiting for {agent} to finish the joint task {task}
wait.changeover: Waiting for {agent} to rest or change over
wait.held_back: Holding {task} back, so that the next step can follow it in time
wait.cobots: Waiting for the cobots to finish board {board}
wait.no_valid_plan: "Board {board} has no valid plan: {detail}"
wait.no_board: Waiting for a board to be ordered
wait.plan: Waiting for a plan
wait.all_on_hold: The open boards are on hold, or wait behind one that is
wait.no_task: The plan has no task for {agent}

# What a worker must know at once.
warning.scrapped_stop: Board {board} is scrapped. Stop, take it away once the cobot is clear, and press Done.
warning.scrapped: Board {board} is scrapped. Take it away once the cobot is clear.
warning.partner_stopped: "{agent} has stopped. If you cannot finish alone, press Problem."
