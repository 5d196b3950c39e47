# The order that `hrc-scheduler demo` builds: two workers and one cobot make six boards of three made-up products.
# The durations are estimates. docs/format.md explains every key.
version: 1
time_unit_s: 5

stations: [{id: ws1}, {id: ws2}]
agents:
  - {id: w1, kind: human, station: ws1}
  - {id: w2, kind: human, station: ws2}
  - {id: cobot, kind: robot}
switch_time: 2
min_distance_mm: 25
objective: {makespan: 1, tardiness: 1}
setups:
  - {agent: robot, from: gripper, to: iron, time: 1}
  - {agent: robot, from: iron, to: gripper, time: 1}

boards:
  - {id: psu-1, product: psu}
  - {id: psu-2, product: psu}
  - {id: timer-1, product: timer}
  - {id: timer-2, product: timer}
  - {id: relay-1, product: relay}
  - {id: relay-2, product: relay, release: 40}

products:
  - id: psu
    size_mm: [120, 80]
    tasks:
      - {id: load, durations: {human: 1}}
      - {id: J1.place, durations: {human: 2}, after: [load], position: [12, 40], tool: gripper}
      - {id: J1.solder, durations: {human: 5, robot: 4}, after: [J1.place], position: [12, 40], tool: iron}
      - {id: D1.place, durations: {human: 2, robot: 3}, after: [load], position: [35, 62], tool: gripper}
      - {id: D1.solder, durations: {human: 3, robot: 2}, after: [D1.place], position: [35, 62], tool: iron}
      - {id: D1.cut, durations: {human: 1, robot: 2}, after: [{task: D1.solder, lag: 1}], position: [35, 62], tool: cutter}
      - {id: D2.place, durations: {human: 2, robot: 3}, after: [load], position: [35, 20], tool: gripper}
      - {id: D2.solder, durations: {human: 3, robot: 2}, after: [D2.place], position: [35, 20], tool: iron}
      - {id: D2.cut, durations: {human: 1, robot: 2}, after: [{task: D2.solder, lag: 1}], position: [35, 20], tool: cutter}
      - {id: C1.place, durations: {human: 2, robot: 2}, after: [load], position: [58, 40], tool: gripper}
      - {id: C1.solder, durations: {human: 3, robot: 2}, after: [C1.place], position: [58, 40], tool: iron}
      - {id: C1.cut, durations: {human: 1, robot: 3}, after: [{task: C1.solder, lag: 1}], position: [58, 40], tool: cutter}
      - {id: U1.place, durations: {human: 3}, after: [load], position: [82, 55], tool: gripper}
      - {id: U1.solder, durations: {human: 4, robot: 3}, after: [U1.place], position: [82, 55], tool: iron}
      - {id: U1.cut, durations: {human: 1}, after: [{task: U1.solder, lag: 1}], position: [82, 55], tool: cutter}
      - {id: C2.place, durations: {human: 2, robot: 2}, after: [load], position: [85, 18], tool: gripper}
      - {id: C2.solder, durations: {human: 3, robot: 2}, after: [C2.place], position: [85, 18], tool: iron}
      - {id: C2.cut, durations: {human: 1, robot: 3}, after: [{task: C2.solder, lag: 1}], position: [85, 18], tool: cutter}
      - {id: J2.place, durations: {human: 2}, after: [load], position: [108, 35], tool: gripper}
      - {id: J2.solder, durations: {human: 5, robot: 4}, after: [J2.place], position: [108, 35], tool: iron}
      # A joint task: the cobot holds the heat sink while the worker screws it on.
      - {id: HS1.hold, text: Hold the heat sink, durations: {robot: 3}, after: [U1.cut], position: [82, 68], tool: gripper}
      - {id: HS1.screw, text: Screw the heat sink on, durations: {human: 3}, after: [U1.cut], position: [82, 68]}
      - id: unload
        durations: {human: 1}
        after: [J1.solder, D1.cut, D2.cut, C1.cut, C2.cut, J2.solder, HS1.hold, HS1.screw]
    together: [[HS1.hold, HS1.screw]]
  - id: timer
    size_mm: [100, 70]
    tasks:
      - {id: load, durations: {human: 1}}
      - {id: R1.place, durations: {human: 2, robot: 3}, after: [load], position: [20, 55], tool: gripper}
      - {id: R1.solder, durations: {human: 3, robot: 2}, after: [R1.place], position: [20, 55], tool: iron}
      - {id: R1.cut, durations: {human: 1, robot: 2}, after: [{task: R1.solder, lag: 1}], position: [20, 55], tool: cutter}
      - {id: R2.place, durations: {human: 2, robot: 3}, after: [load], position: [20, 18], tool: gripper}
      - {id: R2.solder, durations: {human: 3, robot: 2}, after: [R2.place], position: [20, 18], tool: iron}
      - {id: R2.cut, durations: {human: 1, robot: 2}, after: [{task: R2.solder, lag: 1}], position: [20, 18], tool: cutter}
      - {id: U1.place, durations: {human: 3}, after: [R1.cut], position: [48, 36], tool: gripper}
      - {id: U1.solder, durations: {human: 9, robot: 5}, after: [U1.place], position: [48, 36], tool: iron}
      - {id: C1.place, durations: {human: 2, robot: 2}, after: [load], position: [55, 10], tool: gripper}
      - {id: C1.solder, durations: {human: 3, robot: 2}, after: [C1.place], position: [55, 10], tool: iron}
      - {id: C1.cut, durations: {human: 1, robot: 3}, after: [{task: C1.solder, lag: 1}], position: [55, 10], tool: cutter}
      - {id: LED1.place, durations: {human: 2, robot: 2}, after: [load], position: [80, 56], tool: gripper}
      - {id: LED1.solder, durations: {human: 3, robot: 2}, after: [LED1.place], position: [80, 56], tool: iron}
      - {id: LED1.cut, durations: {human: 1, robot: 3}, after: [{task: LED1.solder, lag: 1}], position: [80, 56], tool: cutter}
      - {id: J1.place, durations: {human: 2}, after: [load], position: [88, 22], tool: gripper}
      - {id: J1.solder, durations: {human: 5, robot: 4}, after: [J1.place], position: [88, 22], tool: iron}
      - id: unload
        durations: {human: 1}
        after: [R1.cut, R2.cut, U1.solder, C1.cut, LED1.cut, J1.solder]
  - id: relay
    size_mm: [100, 70]
    tasks:
      - {id: load, durations: {human: 1}}
      - {id: J1.place, durations: {human: 2}, after: [load], position: [12, 35], tool: gripper}
      - {id: J1.solder, durations: {human: 5, robot: 4}, after: [J1.place], position: [12, 35], tool: iron}
      - {id: R1.place, durations: {human: 2, robot: 3}, after: [load], position: [32, 58], tool: gripper}
      - {id: R1.solder, durations: {human: 3, robot: 2}, after: [R1.place], position: [32, 58], tool: iron}
      - {id: R1.cut, durations: {human: 1, robot: 2}, after: [{task: R1.solder, lag: 1}], position: [32, 58], tool: cutter}
      - {id: D1.place, durations: {human: 2, robot: 3}, after: [load], position: [38, 14], tool: gripper}
      - {id: D1.solder, durations: {human: 3, robot: 2}, after: [D1.place], position: [38, 14], tool: iron}
      - {id: D1.cut, durations: {human: 1, robot: 2}, after: [{task: D1.solder, lag: 1}], position: [38, 14], tool: cutter}
      - {id: K1.place, durations: {human: 3}, after: [D1.cut], position: [62, 38], tool: gripper}
      - {id: K1.solder, durations: {human: 9, robot: 5}, after: [K1.place], position: [62, 38], tool: iron}
      - {id: J2.place, durations: {human: 2}, after: [load], position: [88, 35], tool: gripper}
      - {id: J2.solder, durations: {human: 5, robot: 4}, after: [J2.place], position: [88, 35], tool: iron}
      - id: unload
        durations: {human: 1}
        after: [J1.solder, R1.cut, D1.cut, K1.solder, J2.solder]
