# Every parameter of the cell's nodes, at its default. Copy this file, change what you need, and pass it as
# `params_file`. Times are in seconds.

/**/cell_coordinator:
  ros__parameters:
    # Files
    cell_file: ""             # Stations and agents, and any products. Its boards are ignored: those arrive by topic.
    product_files: [""]       # More products.
    journal: ""               # Empty: $ROS_HOME/hrc_scheduler/<namespace>/journal.sqlite. Keep it on a local disk.
    autostart: true           # Configure and activate without a lifecycle manager.

    # Planning. These five can be changed while the cell runs.
    method: auto              # auto, cpsat, heuristic or matheuristic.
    order: ""                 # lpt, spt, alt, gain-a, gain-b, gain-c, rnd1, rnd10 or given. Empty: the method's own.
    time_budget_s: 1.0        # For each replan. A first plan comes after 0.2 s at most.
    planner_threads: 2
    seed: 0

    # Replanning
    horizon_boards: 20        # How many boards a plan covers; fewer if they average over 150 tasks.
    drift_tolerance: 0.5      # Replan when a task ends off the plan by this many mean tasks, or 200ths of a long plan.
    change_threshold_s: 10.0  # Change a worker's announced task only if that gains more than this.
    idle_cpu_share: 0.25      # The share of one core that goes into improving the plan between events. 0: none.

    # Faults
    heartbeat_timeout_s: 10.0 # A station that is silent this long gets no work. 0 turns the check off.
    cobot_timeout_s: 10.0     # A cobot that is silent this long about its goal is in doubt.
    retry_limit: 2            # Further tries of a task by an agent that failed at it.
    retry_pause_s: 10.0       # The wait before another try.

    # Learning
    learn_durations: true     # Plan with observed durations, pooled over all workers.
    learn_per_person: false   # Keep a pace for each worker. See docs/live-cell.md before you turn this on.

    # Scanning: see docs/traceability.md. A pattern is a regular expression; if it has a group, only that is kept.
    require_serial_scan: false # A worker's Done counts only once the board's serial number has been scanned.
    serial_pattern: ""        # What a serial number looks like, such as 'SN[0-9]{8}'. Empty: any text.
    lot_pattern: ""           # What a lot looks like. Empty: any text.

    # How long the journal keeps things: see docs/journal.md. 0 means for ever.
    archive_after_days: 0.0   # Move boards that ended this long ago to the archive.
    archive_file: ""          # Empty: beside the journal, such as journal.archive.sqlite.
    forget_people_after_days: 0.0 # Take people's ids out of records of this age, in the archive too.

    speed: 1.0                # For simulations: seconds of cell time in one second of ROS time.

/**/hmi_web:
  ros__parameters:
    host: 127.0.0.1           # The address to listen on. Any but loopback needs token_file.
    port: 8080                # 0 picks a free one.
    token_file: ""            # Holds the supervisor's token; created if missing. Once set, pages and API need a token.
    allowed_hosts: [""]       # Names that browsers use for this machine, beside its addresses and its own host name.
    # page_stations: [ws1]    # Stations whose state comes from the worker's page. Left out: all of them. [""]: none.
    wording: en               # The workers' language: en, de, or the path of your own copy of wording/en.yaml.
    address_file: ""          # The pages' address is written here once they are served.

/**/cfx_bridge:               # Runs with the launch argument cfx:=true. See docs/cfx.md.
  ros__parameters:
    broker: amqp://127.0.0.1:5672  # Or amqps://host:5671, with TLS. It must hold no password.
    virtual_host: ""          # For RabbitMQ: vhost:<name>. Empty: the broker's default.
    credentials_file: ""      # Holds one line, user:password. Empty: connect anonymously.
    ca_file: ""               # With amqps, the authority that signed the broker's certificate. Empty: the system's.
    handle: ""                # The cell's name in the plant. Empty: hrc_scheduler.cell.<namespace>.
    orders_address: /queue/{handle}.orders  # A queue that only this cell reads.
    events_address: /queue/{handle}.events  # A queue or an exchange.
    work_area: ""             # Build only the orders that are scheduled in this work area. Empty: all that arrive.
    product_id: "{PartNumber}"  # An order's product in the cell. It may also use {PartRevision}.
    send_history: true        # At the first start, also send the events that are in the journal already.
    state_file: ""            # Empty: $ROS_HOME/hrc_scheduler/<namespace>/cfx.sqlite. Keep it on a local disk.

/**/trajectory_cobot:         # Runs with the launch argument cobots:=<robot>. See docs/cobot.md.
  ros__parameters:
    robot_id: cobot           # As in the cell file.

    # Files
    cell_file: ""             # The same as the coordinator's. The launch argument sets both.
    arm: ""                   # A shipped arm, or an arm file. Empty: the robot's `arm` in the cell file, else ur5e.
    tool_file: ""             # Empty: the robot's `tools` in the cell file, else the example.
    state_file: ""            # Keeps the mounted tool. Empty: $ROS_HOME/hrc_scheduler/<namespace>/<robot>.json.

    # The URDF comes from the first of these that is set. With none set, it is that of the arm file.
    urdf_file: ""             # A URDF or xacro file.
    robot_description: ""     # The URDF's text.
    description_topic: robot_description  # Where the driver publishes it, with the arm's own calibration.

    # The arm's driver
    trajectory_action: joint_trajectory_controller/follow_joint_trajectory
    trajectory_topic: ""      # If set, trajectories go to this topic, and the action is not used.
    joint_states_topic: joint_states
    program_running_topic: "" # A std_msgs/Bool. If set, the arm moves only while it is true.
    safety_mode_topic: ""     # A ur_dashboard_msgs/SafetyMode. If set, the arm moves only in NORMAL and REDUCED.
    dashboard: dashboard_client  # For taught programs: the node that has UR's dashboard services.
    control_program: ""       # For taught programs: the program that gives the arm back to the driver.

    # These three can be changed while the node runs.
    speed_scale: 0.25         # The share of the arm file's speeds, from 0.01 to 1.
    dry_run: false            # Hover over every place with the tools off, and report each task as not done.
    mounted_tool: ""          # A tool's id, or none. At the start it counts only if there is no state file yet.

    # Faults
    tolerance_mm: 0.3         # A move has ended when the tip is this near its goal.
    joint_states_timeout_s: 1.0  # Joint states that are older than this stop the arm.
    progress_timeout_s: 3.0   # A move that gets no further for this long is given up.
