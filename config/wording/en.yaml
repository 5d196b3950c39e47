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
task.return_board_top: Put board {board} back in the fixture, top side up
task.return_board_bottom: Put board {board} back in the fixture, bottom side up
task.turn_board_top: Turn board {board} so that its top side is up
task.turn_board_bottom: Turn board {board} so that its bottom side is up
task.only: "{text} (only {parts})"
parts.one: "{part} ({value})"
parts.alike: "{count} × {value}"
parts.many: "{parts} and {count} more"

# Why a worker waits. {task} is the name of a task, {agent} a worker or a robot.
wait.halted: "Dispatch has stopped: {detail}"
wait.paused: The cell is paused
wait.common_break: Break until {time}
wait.off_hours: Outside working hours. Work starts again on {date} at {time}
wait.would_be_cut: Holding {task} back until {time}, since its next step could not follow before work stops
wait.never_fits: "{task} and the steps that must follow it fit into no stretch of the working hours"
wait.break: Station {station} is on a break
wait.nobody_signed_in: Nobody is signed in at {station}
wait.no_skill: Board {board} waits for somebody with the skill “{skill}”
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
wait.own_changeover: Change your tool, or rest for a moment
wait.walk: Go to station {station}
wait.remove_board: Waiting for board {board} to be taken out at {station}
wait.return_board: Waiting for board {board} to be put back at {station}
wait.turn_board: Waiting for board {board} to be turned at {station}
wait.operator_at_station: The operator must check station {station}
wait.called_off: Waiting for {agent} to stop work at {station}
wait.robot_failing: "{agent} keeps failing, and is left out for a while"
wait.set_aside: "Board {board} is set aside: {detail}"
wait.parts_missing: Board {board} waits for {parts}
wait.held_back: Holding {task} back, so that the next step can follow it in time
wait.cobots: Waiting for the cobots to finish board {board}
wait.no_valid_plan: "Board {board} has no valid plan: {detail}"
wait.no_board: Waiting for a board to be ordered
wait.plan: Waiting for a plan
wait.all_on_hold: The open boards are on hold, or wait behind one that is
wait.no_task: The plan has no task for {agent}

# What a worker must know at once.
warning.scrapped_stop: Board {board} is scrapped. Stop, leave it in the fixture, and press Done.
warning.scrapped: Board {board} is scrapped.
warning.called_off: "Stop: earlier work on board {board} must be redone first. Take your hands away, and press Done."
warning.left_open: "{person} left this task open. Look at the board: press Done if it is done, and Can't do if it is not."
warning.withdrawn: The supervisor has withdrawn {task} on board {board}. Leave it as it is.
warning.moved: Board {board} now goes to {station}. If you have put it in your fixture, take it there.
warning.leave_out: Leave out {parts}.
warning.replace: "Unsolder and take out {parts} first."
warning.robot_moves: "Keep clear: {agent} is moving at {station}, although its task was called off."
warning.seen_late: "The cell has restarted. If you did not begin this together with {agent}, press Can't do."
warning.partner_stopped: "{agent} has stopped. If you cannot finish alone, press Problem."

# The worker's page.
page.title: Worker
page.board: Board {board}
page.progress: "{done} of {all}"
page.live: Live
page.offline: Offline
page.your_task: Your task
page.please_wait: Please wait
page.waiting_for_cell: Waiting for the cell
page.next: Next
page.nothing_planned: Nothing is planned yet.
page.task_name: “{task}”
page.seconds: About {count} s
page.minutes: About {count} min
page.together: Together with {agent}
page.sent: Sent
page.saved: Saved until the cell answers
page.lost: No connection
page.lost_advice: Do not go by this screen. It reconnects by itself.
page.cell_silent: The cell is not answering. This screen, and the cobot's zone, may be out of date.
page.on_break: You are on a break. No new task comes until you are back.
page.scan_serial: Scan the board's serial number
page.scan_lot: "Now scan the lot for {parts}."
page.stopped: "This station is stopped: {detail}"

part.package: Package
part.bin: Bin
part.lot: Lot
part.on_bottom: Bottom side
part.from_below: From below
part.missing_list: "Still missing on this board: {parts}"
part.pin_1: Pin 1 goes here
part.plus: The plus lead goes here
part.minus: The minus lead goes here
part.anode: The anode goes here
part.cathode: The cathode goes here
part.check_direction: Check its direction against the mark on the board
part.pads: "Pads: {count}"

drawing.top: Top side up
drawing.bottom: Bottom side up
drawing.from_top: Seen from the top
drawing.no_board: No board at this station
drawing.unknown: There is no drawing of this board
drawing.no_places: Find the parts by the references that are printed on the board.
drawing.yours: Your task
drawing.open: To do
drawing.fitted: Fitted
drawing.soldered: Soldered
drawing.zone: "Cobot: keep clear"
drawing.whole: Whole board
drawing.task: Zoom to task
drawing.before: Now
drawing.after: Afterwards
drawing.turn_about_y: "Turn it like a page: the left edge goes to the right."
drawing.turn_about_x: "Turn it away from you: the near edge goes to the back."

fixture.name: Fixture {station}
fixture.change: Change to fixture {station}

button.done: Done
button.undo: Undo
button.part: Part missing
button.refuse: Can't do
button.problem: Problem
button.solved: Problem solved
button.break: Break
button.back: Back to work
button.pick: Another task
button.sign_out: Sign out
button.was_done: It is done
button.still_to_do: Still to do
button.type_serial: Type it
button.enter: Enter
button.cancel: Go back

choice.undo: Did you press Done by mistake?
choice.undo_yes: Yes, “{task}” is not done
choice.part: Which part?
choice.all_parts: All of them
choice.all_missing: Are all {count} missing?
choice.all_missing_yes: Yes, all are missing
choice.part_trouble: What is wrong with {part}?
choice.part_missing: It is missing
choice.part_bad: It is damaged or wrong
choice.refuse: Why can't you do it?
choice.no_part: A part is missing
choice.no_tool: A tool is missing
choice.not_trained: I am not trained for it
choice.other_reason: Another reason
choice.problem: What is the problem?
choice.failed: The task went wrong and must be done again
choice.stop: "Stop the station: {detail}"
choice.tool_broken: a tool is broken
choice.no_material: material has run out
choice.supervisor: a supervisor is needed
choice.pick: Which task instead?
choice.serial: What is the board's serial number?
choice.replace_serial: Yes, {code} is the right one

# Signing in and out.
crew.who: Who is working at {station}?
crew.tap: Tap your name.
crew.tap_or_scan: Scan your badge, or tap your name.
crew.elsewhere: Now signed in as {worker}
crew.sign_out: Sign out {person}?
crew.sign_out_with_task: "Before you go: how far is “{task}”?"
crew.not_begun: Not begun
crew.done: Done
crew.left_open: Begun, or not sure
crew.left_open_by: Left open by {person}
crew.is_it_done: Look at the board. Is this done?

# Why a tap did not count.
tap.lost: No connection. That may not have arrived.
tap.declined: The cell did not take your last report. Tell the supervisor.
tap.changed: The task has changed. Look at the screen again.
tap.answered: This task has been answered already.
tap.double: That was a double tap, so it counted once.
tap.not_offered: That task is not allowed just now. Choose another.
tap.no_task: There is no task to answer.
tap.other_part: That part does not belong to this task.
tap.too_late: That can no longer be undone. Ask the supervisor for a rework.
tap.own_controls: This station has its own controls for breaks and faults. Use those.

# Answers to a scan
scan.signed_in: "{person} has signed in"
scan.signed_out: "{person} has signed out"
scan.unknown_badge: Nobody has this badge. Tap your name, or ask the supervisor
scan.serial: "Serial number {serial}"
scan.lot: "Lot {lot} for {parts}"
scan.lot_cleared: "No lot for {parts}"
scan.bin: "Bin {bin}. Now scan its lot"
scan.no_board: That board is not at this station. Scan when the screen shows it
scan.used: "{code} belongs to board {board}. Take another board, or call the supervisor"
scan.wrong_serial: "{code} is the wrong board. Take {serial}"
scan.has_serial: "This board has been scanned as {serial}, not {code}"
scan.no_serial: "{code} is no serial number. Scan the label of the board"
scan.no_lot: "{code} is no lot. Scan the lot on the label of the parts"
scan.which_part: Scan the bin first, or scan the lot while you place its parts
