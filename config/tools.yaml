# An example tool file, for the tools that config/process.yaml names. docs/arm.md explains every key.
#
# EVERY LENGTH, PLACE AND NAME HERE IS AN EXAMPLE. Copy the file, and measure your own before a real arm moves.
# `parked` and the feeders are in the frame of the arm's base. A roll of 180 points the z axis down.
version: 1

tools:
  - id: gripper
    tip: {xyz_m: [0, 0, 0.15]}
    radius_mm: 20
    visits: parts # fetches each part from its feeder, and turns it to its rotation on the board
    approach_mm: 15
    dwell_s: 0.3
    start: {gripper: gripper_controller/gripper_cmd, position: 0.0, max_effort: 10}
    stop: {gripper: gripper_controller/gripper_cmd, position: 0.02, max_effort: 10}
    parked: {xyz_m: [0.30, -0.22, 0.17], rpy_deg: [180, 0, 0]}
    steps:
      bend: {visits: feeders, dwell_s: 2} # forms the leads in the feeder
      # For insertion with force control, let your own service or a taught program do the last stretch:
      # place: {hand_over: {service: insert_part, timeout_s: 60}}

  - id: iron
    tip: {xyz_m: [0, 0, 0.15]}
    radius_mm: 12
    visits: pads
    approach_mm: 5
    dwell_s: 1.2
    start: {service: iron/feed_solder, type: std_srvs/srv/SetBool, request: {data: true}}
    stop: {service: iron/feed_solder, type: std_srvs/srv/SetBool, request: {data: false}}
    parked: {xyz_m: [0.30, -0.30, 0.17], rpy_deg: [180, 0, 0]}

  - id: cutter
    tip: {xyz_m: [0, 0, 0.15]}
    radius_mm: 15
    visits: pads
    approach_mm: 8
    dwell_s: 0.2
    start: {service: cutter/cut}
    parked: {xyz_m: [0.22, -0.30, 0.17], rpy_deg: [180, 0, 0]}

changer:
  lock: {service: tool_changer/lock, type: std_srvs/srv/SetBool, request: {data: true}}
  unlock: {service: tool_changer/lock, type: std_srvs/srv/SetBool, request: {data: false}}

# A part comes from the feeder that is named after its bin, else its value, else its package.
feeders:
  - {id: 11, pose: {xyz_m: [0.22, 0.30, 0.02], rpy_deg: [180, 0, 0]}}
  - {id: 12, pose: {xyz_m: [0.25, 0.30, 0.02], rpy_deg: [180, 0, 0]}}
  - {id: 13, pose: {xyz_m: [0.28, 0.30, 0.02], rpy_deg: [180, 0, 0]}}
  - {id: 14, pose: {xyz_m: [0.31, 0.30, 0.02], rpy_deg: [180, 0, 0]}}
  - {id: 15, pose: {xyz_m: [0.34, 0.30, 0.02], rpy_deg: [180, 0, 0]}}
  - {id: 21, pose: {xyz_m: [0.22, 0.26, 0.02], rpy_deg: [180, 0, 0]}}
  - {id: 22, pose: {xyz_m: [0.25, 0.26, 0.02], rpy_deg: [180, 0, 0]}}
  - {id: 23, pose: {xyz_m: [0.28, 0.26, 0.02], rpy_deg: [180, 0, 0]}}
  - {id: 24, pose: {xyz_m: [0.31, 0.26, 0.02], rpy_deg: [180, 0, 0]}}
  - {id: 25, pose: {xyz_m: [0.34, 0.26, 0.02], rpy_deg: [180, 0, 0]}}
  - {id: 26, pose: {xyz_m: [0.25, 0.22, 0.02], rpy_deg: [180, 0, 0]}}
  - {id: 31, pose: {xyz_m: [0.28, 0.22, 0.02], rpy_deg: [180, 0, 0]}}
  - {id: 32, pose: {xyz_m: [0.31, 0.22, 0.02], rpy_deg: [180, 0, 0]}}
  - {id: tray, pose: {xyz_m: [0.34, 0.22, 0.02], rpy_deg: [180, 0, 0]}}
default_feeder: tray # leave this out, and a part with no feeder of its own is refused
