# Times are in units of 1 s.
# board: 4 parts with 25 pins, 13 tasks, 80.0 x 50.0 mm
#   Left out, marked do-not-populate (1): C2
#   Left out, surface-mount (1): C3
#   Rounded 1 of the times to the nearest unit of 1 s (never to 0), by at most 0.5 s; --time-unit sets a finer one
version: 1
time_unit_s: 1
products:
  - id: board
    tasks:
      - {id: load, durations: {human: 8}, text: Put a blank board in the fixture}
      - {id: C1.place, durations: {human: 5, robot: 7}, after: [load], position: [17.27, 12.0], tool: gripper, text: "Insert C1 (10uF)"}
      - {id: C1.solder, durations: {human: 8, robot: 7}, after: [C1.place], position: [17.27, 12.0], tool: iron, text: "Solder the pins of C1 (10uF)"}
      - {id: C1.cut, durations: {human: 3, robot: 4}, after: [{task: C1.solder, lag: 3}], position: [17.27, 12.0], tool: cutter, text: "Trim the leads of C1 (10uF)"}
      - {id: J1.place, durations: {human: 6, robot: 8}, after: [load], position: [67.54, 10.0], side: bottom, tool: gripper, text: "Insert J1 (header, bottom side)"}
      - {id: J1.solder, durations: {human: 11, robot: 9}, after: [J1.place], position: [67.54, 10.0], side: bottom, tool: iron, text: "Solder the pins of J1 (header, bottom side)"}
      - {id: R1.bend, durations: {human: 5, robot: 10}, after: [load], position: [11.27, 42.0], tool: gripper, text: "Bend the leads of R1 (10k)"}
      - {id: R1.place, durations: {human: 5, robot: 7}, after: [R1.bend], position: [11.27, 42.0], tool: gripper, text: "Insert R1 (10k)"}
      - {id: R1.solder, durations: {human: 8, robot: 7}, after: [R1.place], position: [11.27, 42.0], tool: iron, text: "Solder the pins of R1 (10k)"}
      - {id: R1.cut, durations: {human: 3, robot: 4}, after: [{task: R1.solder, lag: 3}], position: [11.27, 42.0], tool: cutter, text: "Trim the leads of R1 (10k)"}
      - {id: U1.place, durations: {human: 13}, after: [load], position: [50.16, 26.19], tool: gripper, text: "Insert U1 (driver)"}
      - {id: U1.solder, durations: {human: 56, robot: 39}, after: [U1.place], position: [50.16, 26.19], tool: iron, text: "Solder the pins of U1 (driver)"}
      - {id: unload, durations: {human: 12}, after: [C1.cut, J1.solder, R1.cut, U1.solder], text: Inspect the board and set it aside}
    size_mm: [80.0, 50.0]
