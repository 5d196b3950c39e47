# The order that `hrc-scheduler demo` builds: two workers and one cobot make six boards of three products.
# All times are estimates. docs/format.md explains every key.
version: 1
time_unit_s: 1

# Each worker has two fixtures, and fills one board while the cobot solders the other.
stations: [{id: ws1}, {id: ws1b}, {id: ws2}, {id: ws2b}]
agents:
  - {id: w1, kind: human, stations: [ws1, ws1b]}
  - {id: w2, kind: human, stations: [ws2, ws2b]}
  - {id: cobot, kind: robot}
switch_time: 6
walk_time: 3
min_distance_mm: 100
objective: {makespan: 1, tardiness: 1}
setups:
  - {agent: human, from: gripper, to: iron, time: 4}
  - {agent: human, from: gripper, to: cutter, time: 4}
  - {agent: human, from: iron, to: gripper, time: 4}
  - {agent: human, from: iron, to: cutter, time: 4}
  - {agent: human, from: cutter, to: gripper, time: 4}
  - {agent: human, from: cutter, to: iron, time: 4}
  - {agent: robot, from: gripper, to: iron, time: 15}
  - {agent: robot, from: gripper, to: cutter, time: 15}
  - {agent: robot, from: iron, to: gripper, time: 15}
  - {agent: robot, from: iron, to: cutter, time: 15}
  - {agent: robot, from: cutter, to: gripper, time: 15}
  - {agent: robot, from: cutter, to: iron, time: 15}

# Made from the board files in config/demo/, with:
#   hrc-scheduler import config/demo/*.kicad_pcb --group --process config/demo/process.yaml -o config/demo/products.yaml
include: [demo/products.yaml]

boards:
  - {id: psu-1, product: psu}
  - {id: psu-2, product: psu}
  - {id: timer-1, product: timer}
  - {id: timer-2, product: timer}
  - {id: relay-1, product: relay}
  - {id: relay-2, product: relay, release: 200}
