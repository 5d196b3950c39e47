# Times are in units of 1 s.
# psu: 20 parts with 42 pins, 32 tasks, 90.0 x 56.0 mm
#   Left out, a mounting hole (4): H1-H4
#   13 of the heights are estimates, from the process file's `families`
#   Round 1, top side, up to 2.5 mm (9): D1-D6, R1-R3
#   Round 2, top side, up to 6 mm (2): C2, C5
#   Round 3, top side, up to 10 mm (4): D7, J1, J2, RV1
#   Round 4, top side, up to 20 mm (5): C1, C3, C4, F1, U1
#   Rounded 2 of the times to the nearest unit of 1 s (never to 0), by at most 0.5 s; --time-unit sets a finer one
# relay: 20 parts with 57 pins, 27 tasks, 78.0 x 60.0 mm
#   Left out, a mounting hole (4): H1-H4
#   15 of the heights are estimates, from the process file's `families`
#   Round 1, top side, up to 2.5 mm (8): D1, D2, R1-R6
#   Round 2, bottom side, up to 8.5 mm (1): J1
#   Round 3, top side, up to 10 mm (8): D3, D4, J2, J3, Q1, Q2, U1, U2
#   Round 4, top side, up to 15.5 mm (3): C1, K1, K2
#   Rounded 1 of the times to the nearest unit of 1 s (never to 0), by at most 0.5 s; --time-unit sets a finer one
# timer: 29 parts with 80 pins, 33 tasks, 100.0 x 62.0 mm
#   Left out, a mounting hole (4): H1-H4
#   26 of the heights are estimates, from the process file's `families`
#   Round 1, top side, up to 2.5 mm (12): D9, R1-R11
#   Round 2, top side, up to 8 mm (14): C2-C4, D1-D8, SW1, U1, U2
#   Round 3, bottom side, up to 8.5 mm (1): J1
#   Round 4, top side, up to 11 mm (2): C1, C5
version: 1
time_unit_s: 1
products:
  - id: psu
    tasks:
      - {id: load, durations: {human: 8}, face: top, step: load}
      - id: bend.1
        durations: {human: 30, robot: 60}
        after: [load]
        position: [19.12, 37.0]
        points: [[24.2, 37.0], [14.04, 37.0], [24.2, 31.0], [14.04, 31.0], [14.0, 25.0], [24.16, 25.0], [14.0, 19.0], [24.16, 19.0], [50.0, 41.0], [60.16, 41.0], [60.16, 35.0], [50.0, 35.0]]
        face: top
        parts: [D1, D2, D3, D4, D5, D6]
        step: bend
        tool: gripper
      - id: place.1
        durations: {human: 30, robot: 42}
        after: [bend.1]
        position: [19.12, 37.0]
        points: [[24.2, 37.0], [14.04, 37.0], [24.2, 31.0], [14.04, 31.0], [14.0, 25.0], [24.16, 25.0], [14.0, 19.0], [24.16, 19.0], [50.0, 41.0], [60.16, 41.0], [60.16, 35.0], [50.0, 35.0]]
        face: top
        parts: [D1, D2, D3, D4, D5, D6]
        step: place
        tool: gripper
      - {id: bend.2, durations: {human: 5, robot: 10}, after: [place.1], position: [55.08, 29.0], points: [[50.0, 29.0], [60.16, 29.0]], face: top, parts: [R1], step: bend, tool: gripper}
      - {id: place.2, durations: {human: 5, robot: 7}, after: [bend.2], position: [55.08, 29.0], points: [[50.0, 29.0], [60.16, 29.0]], face: top, parts: [R1], step: place, tool: gripper}
      - {id: bend.3, durations: {human: 10, robot: 20}, after: [place.2], position: [19.08, 9.0], points: [[14.0, 9.0], [24.16, 9.0], [62.0, 12.0], [72.16, 12.0]], face: top, parts: [R2, R3], step: bend, tool: gripper}
      - {id: place.3, durations: {human: 10, robot: 14}, after: [bend.3], position: [19.08, 9.0], points: [[14.0, 9.0], [24.16, 9.0], [62.0, 12.0], [72.16, 12.0]], face: top, parts: [R2, R3], step: place, tool: gripper}
      - {id: turn.1, durations: {human: 10}, after: [place.3], step: turn}
      - id: solder.1
        durations: {human: 72, robot: 63}
        after: [turn.1]
        position: [19.12, 37.0]
        points: [[24.2, 37.0], [14.04, 37.0], [24.2, 31.0], [14.04, 31.0], [14.0, 25.0], [24.16, 25.0], [14.0, 19.0], [24.16, 19.0], [50.0, 41.0], [60.16, 41.0], [60.16, 35.0], [50.0, 35.0], [50.0, 29.0], [60.16, 29.0], [14.0, 9.0], [24.16, 9.0], [62.0, 12.0], [72.16, 12.0]]
        face: bottom
        parts: [D1, D2, D3, D4, D5, D6, R1, R2, R3]
        step: solder
        tool: iron
      - id: cut.1
        durations: {human: 27, robot: 36}
        after:
          - {task: solder.1, lag: 3}
        position: [19.12, 37.0]
        points: [[24.2, 37.0], [14.04, 37.0], [24.2, 31.0], [14.04, 31.0], [14.0, 25.0], [24.16, 25.0], [14.0, 19.0], [24.16, 19.0], [50.0, 41.0], [60.16, 41.0], [60.16, 35.0], [50.0, 35.0], [50.0, 29.0], [60.16, 29.0], [14.0, 9.0], [24.16, 9.0], [62.0, 12.0], [72.16, 12.0]]
        face: bottom
        parts: [D1, D2, D3, D4, D5, D6, R1, R2, R3]
        step: cut
        tool: cutter
      - {id: turn.2, durations: {human: 10}, after: [cut.1], step: turn}
      - {id: place.4, durations: {human: 10, robot: 14}, after: [turn.2], position: [45.0, 37.5], points: [[45.0, 40.0], [45.0, 35.0], [74.0, 30.5], [74.0, 25.5]], face: top, parts: [C2, C5], step: place, tool: gripper}
      - {id: turn.3, durations: {human: 10}, after: [place.4], step: turn}
      - {id: solder.2, durations: {human: 16, robot: 14}, after: [turn.3], position: [45.0, 37.5], points: [[45.0, 40.0], [45.0, 35.0], [74.0, 30.5], [74.0, 25.5]], face: bottom, parts: [C2, C5], step: solder, tool: iron}
      - {id: cut.2, durations: {human: 6, robot: 8}, after: [{task: solder.2, lag: 3}], position: [45.0, 37.5], points: [[45.0, 40.0], [45.0, 35.0], [74.0, 30.5], [74.0, 25.5]], face: bottom, parts: [C2, C5], step: cut, tool: cutter}
      - {id: turn.4, durations: {human: 10}, after: [cut.2], step: turn}
      - {id: place.5, durations: {human: 5, robot: 7}, after: [turn.4], position: [32.23, 9.0], points: [[33.5, 9.0], [30.96, 9.0]], face: top, parts: [D7], step: place, tool: gripper}
      - {id: place.6, durations: {human: 5, robot: 7}, after: [place.5], position: [6.0, 27.96], points: [[6.0, 30.5], [6.0, 25.42]], face: top, parts: [J1], step: place, tool: gripper}
      - {id: place.7, durations: {human: 5, robot: 7}, after: [place.6], position: [84.0, 27.94], points: [[84.0, 25.4], [84.0, 30.48]], face: top, parts: [J2], step: place, tool: gripper}
      - {id: place.8, durations: {human: 6, robot: 8}, after: [place.7], position: [46.54, 12.0], points: [[44.0, 12.0], [46.54, 12.0], [49.08, 12.0]], face: top, parts: [RV1], step: place, tool: gripper}
      - {id: turn.5, durations: {human: 10}, after: [place.8], step: turn}
      - id: solder.3
        durations: {human: 35, robot: 30}
        after: [turn.5]
        position: [32.23, 9.0]
        points: [[33.5, 9.0], [30.96, 9.0], [6.0, 30.5], [6.0, 25.42], [84.0, 25.4], [84.0, 30.48], [44.0, 12.0], [46.54, 12.0], [49.08, 12.0]]
        face: bottom
        parts: [D7, J1, J2, RV1]
        step: solder
        tool: iron
      - {id: cut.3, durations: {human: 3, robot: 4}, after: [{task: solder.3, lag: 3}], position: [32.23, 9.0], points: [[33.5, 9.0], [30.96, 9.0]], face: bottom, parts: [D7], step: cut, tool: cutter}
      - {id: turn.6, durations: {human: 10}, after: [cut.3], step: turn}
      - {id: place.9, durations: {human: 10, robot: 14}, after: [turn.6], position: [56.0, 21.0], points: [[55.0, 21.0], [57.0, 21.0], [68.0, 36.0], [68.0, 34.0]], face: top, parts: [C3, C4], step: place, tool: gripper}
      - {id: place.10, durations: {human: 5, robot: 7}, after: [place.9], position: [15.55, 45.0], points: [[13.0, 45.0], [18.1, 45.0]], face: top, parts: [F1], step: place, tool: gripper}
      - {id: place.11, durations: {human: 6, robot: 8}, after: [place.10], position: [53.54, 49.0], points: [[51.0, 49.0], [53.54, 49.0], [56.08, 49.0]], face: top, parts: [U1], step: place, tool: gripper}
      - {id: place.12, durations: {human: 5, robot: 7}, after: [place.11], position: [35.0, 28.0], points: [[35.0, 30.5], [35.0, 25.5]], face: top, parts: [C1], step: place, tool: gripper}
      - {id: turn.7, durations: {human: 10}, after: [place.12], step: turn}
      - id: solder.4
        durations: {human: 43, robot: 37}
        after: [turn.7]
        position: [56.0, 21.0]
        points: [[55.0, 21.0], [57.0, 21.0], [68.0, 36.0], [68.0, 34.0], [13.0, 45.0], [18.1, 45.0], [51.0, 49.0], [53.54, 49.0], [56.08, 49.0], [35.0, 30.5], [35.0, 25.5]]
        face: bottom
        parts: [C3, C4, F1, U1, C1]
        step: solder
        tool: iron
      - id: cut.4
        durations: {human: 16, robot: 21}
        after:
          - {task: solder.4, lag: 3}
        position: [56.0, 21.0]
        points: [[55.0, 21.0], [57.0, 21.0], [68.0, 36.0], [68.0, 34.0], [13.0, 45.0], [18.1, 45.0], [51.0, 49.0], [53.54, 49.0], [56.08, 49.0], [35.0, 30.5], [35.0, 25.5]]
        face: bottom
        parts: [C3, C4, F1, U1, C1]
        step: cut
        tool: cutter
      - {id: unload, durations: {human: 12}, after: [cut.4], face: bottom, step: unload}
    size_mm: [90.0, 56.0]
    outline: [[[0.0, 3.0], [0.0, 53.0], [0.147, 53.927], [0.573, 54.763], [1.237, 55.427], [2.073, 55.853], [3.0, 56.0], [87.0, 56.0], [87.927, 55.853], [88.763, 55.427], [89.427, 54.763], [89.853, 53.927], [90.0, 53.0], [90.0, 3.0], [89.853, 2.073], [89.427, 1.237], [88.763, 0.573], [87.927, 0.147], [87.0, 0.0], [3.0, 0.0], [2.073, 0.147], [1.237, 0.573], [0.573, 1.237], [0.147, 2.073], [0.0, 3.0]]]
    holes:
      - {position: [4.0, 52.0], size_mm: [3.2, 3.2], drill_mm: 3.2}
      - {position: [86.0, 52.0], size_mm: [3.2, 3.2], drill_mm: 3.2}
      - {position: [4.0, 4.0], size_mm: [3.2, 3.2], drill_mm: 3.2}
      - {position: [86.0, 4.0], size_mm: [3.2, 3.2], drill_mm: 3.2}
    parts:
      - reference: C1
        value: "1000uF 25V"
        package: CP_Radial_D12.5mm_H20.0mm_P5.00mm
        position: [35.0, 28.0]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [35.0, 30.5], size_mm: [2.2, 2.2], drill_mm: 1.0, shape: rect}
          - {name: "2", position: [35.0, 25.5], size_mm: [2.2, 2.2], drill_mm: 1.0}
        body: [[35.0, 21.75], [33.609, 21.907], [32.288, 22.369], [31.103, 23.114], [30.114, 24.103], [29.369, 25.288], [28.907, 26.609], [28.75, 28.0], [28.907, 29.391], [29.369, 30.712], [30.114, 31.897], [31.103, 32.886], [32.288, 33.631], [33.609, 34.093], [35.0, 34.25], [36.391, 34.093], [37.712, 33.631], [38.897, 32.886], [39.886, 31.897], [40.631, 30.712], [41.093, 29.391], [41.25, 28.0], [41.093, 26.609], [40.631, 25.288], [39.886, 24.103], [38.897, 23.114], [37.712, 22.369], [36.391, 21.907]]
        pin_1: [35.0, 30.5]
        polarised: true
        pin_1_mark: "+"
        height_mm: 20.0
      - reference: C2
        value: "100nF"
        package: C_Disc_D4.5mm_W2.5mm_P5.00mm
        bin: "32"
        position: [45.0, 37.5]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [45.0, 40.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [45.0, 35.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[46.25, 39.75], [46.25, 35.25], [43.75, 35.25], [43.75, 39.75]]
        pin_1: [45.0, 40.0]
        polarised: false
        height_mm: 6.0
        height_estimated: true
      - reference: C3
        value: "10uF 25V"
        package: CP_Radial_D5.0mm_H11.0mm_P2.00mm
        position: [56.0, 21.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [55.0, 21.0], size_mm: [1.6, 1.6], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [57.0, 21.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[58.499, 20.995], [58.349, 20.145], [57.915, 19.393], [57.25, 18.835], [56.434, 18.538], [56.0, 18.5], [55.566, 18.538], [54.75, 18.835], [54.085, 19.393], [53.651, 20.145], [53.5, 21.0], [53.651, 21.855], [54.085, 22.607], [54.75, 23.165], [55.566, 23.462], [56.0, 23.5], [56.434, 23.462], [57.25, 23.165], [57.915, 22.607], [58.349, 21.855]]
        pin_1: [55.0, 21.0]
        polarised: true
        pin_1_mark: "+"
        height_mm: 11.0
      - reference: C4
        value: "10uF 25V"
        package: CP_Radial_D5.0mm_H11.0mm_P2.00mm
        position: [68.0, 35.0]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [68.0, 36.0], size_mm: [1.6, 1.6], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [68.0, 34.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[67.995, 32.501], [67.145, 32.651], [66.393, 33.085], [65.835, 33.75], [65.538, 34.566], [65.5, 35.0], [65.538, 35.434], [65.835, 36.25], [66.393, 36.915], [67.145, 37.349], [68.0, 37.5], [68.855, 37.349], [69.607, 36.915], [70.165, 36.25], [70.462, 35.434], [70.5, 35.0], [70.462, 34.566], [70.165, 33.75], [69.607, 33.085], [68.855, 32.651]]
        pin_1: [68.0, 36.0]
        polarised: true
        pin_1_mark: "+"
        height_mm: 11.0
      - reference: C5
        value: "100nF"
        package: C_Disc_D4.5mm_W2.5mm_P5.00mm
        bin: "32"
        position: [74.0, 28.0]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [74.0, 30.5], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [74.0, 25.5], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[75.25, 30.25], [75.25, 25.75], [72.75, 25.75], [72.75, 30.25]]
        pin_1: [74.0, 30.5]
        polarised: false
        height_mm: 6.0
        height_estimated: true
      - reference: D1
        value: "1N4007"
        package: D_DO-41_P10.16mm_Horizontal
        bin: "21"
        position: [19.12, 37.0]
        rotation_deg: 180.0
        pins: 2
        pads:
          - {name: "1", position: [24.2, 37.0], size_mm: [2.2, 2.2], drill_mm: 1.1, shape: rect}
          - {name: "2", position: [14.04, 37.0], size_mm: [2.2, 2.2], drill_mm: 1.1}
        body: [[21.72, 35.65], [16.52, 35.65], [16.52, 38.35], [21.72, 38.35]]
        pin_1: [24.2, 37.0]
        polarised: true
        pin_1_mark: K
        height_mm: 2.5
        height_estimated: true
      - reference: D2
        value: "1N4007"
        package: D_DO-41_P10.16mm_Horizontal
        bin: "21"
        position: [19.12, 31.0]
        rotation_deg: 180.0
        pins: 2
        pads:
          - {name: "1", position: [24.2, 31.0], size_mm: [2.2, 2.2], drill_mm: 1.1, shape: rect}
          - {name: "2", position: [14.04, 31.0], size_mm: [2.2, 2.2], drill_mm: 1.1}
        body: [[21.72, 29.65], [16.52, 29.65], [16.52, 32.35], [21.72, 32.35]]
        pin_1: [24.2, 31.0]
        polarised: true
        pin_1_mark: K
        height_mm: 2.5
        height_estimated: true
      - reference: D3
        value: "1N4007"
        package: D_DO-41_P10.16mm_Horizontal
        bin: "21"
        position: [19.08, 25.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [14.0, 25.0], size_mm: [2.2, 2.2], drill_mm: 1.1, shape: rect}
          - {name: "2", position: [24.16, 25.0], size_mm: [2.2, 2.2], drill_mm: 1.1}
        body: [[16.48, 26.35], [21.68, 26.35], [21.68, 23.65], [16.48, 23.65]]
        pin_1: [14.0, 25.0]
        polarised: true
        pin_1_mark: K
        height_mm: 2.5
        height_estimated: true
      - reference: D4
        value: "1N4007"
        package: D_DO-41_P10.16mm_Horizontal
        bin: "21"
        position: [19.08, 19.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [14.0, 19.0], size_mm: [2.2, 2.2], drill_mm: 1.1, shape: rect}
          - {name: "2", position: [24.16, 19.0], size_mm: [2.2, 2.2], drill_mm: 1.1}
        body: [[16.48, 20.35], [21.68, 20.35], [21.68, 17.65], [16.48, 17.65]]
        pin_1: [14.0, 19.0]
        polarised: true
        pin_1_mark: K
        height_mm: 2.5
        height_estimated: true
      - reference: D5
        value: "1N4007"
        package: D_DO-41_P10.16mm_Horizontal
        bin: "21"
        position: [55.08, 41.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [50.0, 41.0], size_mm: [2.2, 2.2], drill_mm: 1.1, shape: rect}
          - {name: "2", position: [60.16, 41.0], size_mm: [2.2, 2.2], drill_mm: 1.1}
        body: [[52.48, 42.35], [57.68, 42.35], [57.68, 39.65], [52.48, 39.65]]
        pin_1: [50.0, 41.0]
        polarised: true
        pin_1_mark: K
        height_mm: 2.5
        height_estimated: true
      - reference: D6
        value: "1N4007"
        package: D_DO-41_P10.16mm_Horizontal
        bin: "21"
        position: [55.08, 35.0]
        rotation_deg: 180.0
        pins: 2
        pads:
          - {name: "1", position: [60.16, 35.0], size_mm: [2.2, 2.2], drill_mm: 1.1, shape: rect}
          - {name: "2", position: [50.0, 35.0], size_mm: [2.2, 2.2], drill_mm: 1.1}
        body: [[57.68, 33.65], [52.48, 33.65], [52.48, 36.35], [57.68, 36.35]]
        pin_1: [60.16, 35.0]
        polarised: true
        pin_1_mark: K
        height_mm: 2.5
        height_estimated: true
      - reference: D7
        value: green
        package: LED_D5.0mm
        bin: "26"
        position: [32.23, 9.0]
        rotation_deg: 180.0
        pins: 2
        pads:
          - {name: "1", position: [33.5, 9.0], size_mm: [1.8, 1.8], drill_mm: 0.9, shape: rect}
          - {name: "2", position: [30.96, 9.0], size_mm: [1.8, 1.8], drill_mm: 0.9}
        body: [[29.331, 9.005], [29.487, 9.942], [29.941, 10.781], [30.644, 11.428], [31.518, 11.811], [32.23, 11.9], [32.469, 11.89], [33.395, 11.656], [34.194, 11.134], [34.78, 10.38], [35.09, 9.477], [35.13, 9.0], [35.09, 8.523], [34.78, 7.62], [34.194, 6.866], [33.395, 6.344], [32.469, 6.11], [32.23, 6.1], [31.518, 6.189], [30.644, 6.572], [29.941, 7.219], [29.487, 8.058]]
        pin_1: [33.5, 9.0]
        polarised: true
        pin_1_mark: K
        height_mm: 8.0
        height_estimated: true
      - reference: F1
        value: PTC 1.1A
        package: Fuse_Radial_P5.10mm_H12.0mm
        position: [15.55, 45.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [13.0, 45.0], size_mm: [1.8, 1.8], drill_mm: 0.9}
          - {name: "2", position: [18.1, 45.0], size_mm: [1.8, 1.8], drill_mm: 0.9}
        body: [[11.8, 46.5], [19.3, 46.5], [19.3, 43.5], [11.8, 43.5]]
        pin_1: [13.0, 45.0]
        polarised: false
        height_mm: 12.0
      - reference: J1
        value: "12 VAC"
        package: TerminalBlock_1x02_P5.08mm_H10.0mm
        position: [6.0, 27.96]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [6.0, 30.5], size_mm: [2.6, 2.6], drill_mm: 1.3, shape: rect}
          - {name: "2", position: [6.0, 25.42], size_mm: [2.6, 2.6], drill_mm: 1.3}
        body: [[9.8, 33.04], [9.8, 22.88], [2.2, 22.88], [2.2, 33.04]]
        pin_1: [6.0, 30.5]
        polarised: true
        height_mm: 10.0
      - reference: J2
        value: DC out
        package: TerminalBlock_1x02_P5.08mm_H10.0mm
        position: [84.0, 27.94]
        rotation_deg: 90.0
        pins: 2
        pads:
          - {name: "1", position: [84.0, 25.4], size_mm: [2.6, 2.6], drill_mm: 1.3, shape: rect}
          - {name: "2", position: [84.0, 30.48], size_mm: [2.6, 2.6], drill_mm: 1.3}
        body: [[80.2, 22.86], [80.2, 33.02], [87.8, 33.02], [87.8, 22.86]]
        pin_1: [84.0, 25.4]
        polarised: true
        height_mm: 10.0
      - reference: R1
        value: "240R"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "11"
        position: [55.08, 29.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [50.0, 29.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [60.16, 29.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[51.93, 30.25], [58.23, 30.25], [58.23, 27.75], [51.93, 27.75]]
        pin_1: [50.0, 29.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R2
        value: "2k2"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "13"
        position: [19.08, 9.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [14.0, 9.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [24.16, 9.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[15.93, 10.25], [22.23, 10.25], [22.23, 7.75], [15.93, 7.75]]
        pin_1: [14.0, 9.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R3
        value: "2k2"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "13"
        position: [67.08, 12.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [62.0, 12.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [72.16, 12.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[63.93, 13.25], [70.23, 13.25], [70.23, 10.75], [63.93, 10.75]]
        pin_1: [62.0, 12.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: RV1
        value: "5k"
        package: Trimmer_3296W_H10.0mm_Vertical
        position: [46.54, 12.0]
        rotation_deg: 0.0
        pins: 3
        pads:
          - {name: "1", position: [44.0, 12.0], size_mm: [1.5, 1.5], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [46.54, 12.0], size_mm: [1.5, 1.5], drill_mm: 0.8}
          - {name: "3", position: [49.08, 12.0], size_mm: [1.5, 1.5], drill_mm: 0.8}
        body: [[51.3, 14.4], [51.3, 9.6], [41.8, 9.6], [41.8, 14.4]]
        pin_1: [44.0, 12.0]
        polarised: true
        height_mm: 10.0
      - reference: U1
        value: LM317T
        package: TO-220-3_Vertical
        position: [53.54, 49.0]
        rotation_deg: 0.0
        pins: 3
        pads:
          - {name: "1", position: [51.0, 49.0], size_mm: [1.9, 1.9], drill_mm: 1.1, shape: rect}
          - {name: "2", position: [53.54, 49.0], size_mm: [1.9, 1.9], drill_mm: 1.1}
          - {name: "3", position: [56.08, 49.0], size_mm: [1.9, 1.9], drill_mm: 1.1}
        body: [[48.5, 52.1], [58.6, 52.1], [58.6, 47.7], [48.5, 47.7]]
        pin_1: [51.0, 49.0]
        polarised: true
        height_mm: 19.0
        height_estimated: true
  - id: relay
    tasks:
      - {id: load, durations: {human: 8}, face: top, step: load}
      - {id: bend.1, durations: {human: 10, robot: 20}, after: [load], position: [40.5, 43.0], points: [[40.5, 46.81], [40.5, 39.19], [40.5, 21.81], [40.5, 14.19]], face: top, parts: [D1, D2], step: bend, tool: gripper}
      - {id: place.1, durations: {human: 10, robot: 14}, after: [bend.1], position: [40.5, 43.0], points: [[40.5, 46.81], [40.5, 39.19], [40.5, 21.81], [40.5, 14.19]], face: top, parts: [D1, D2], step: place, tool: gripper}
      - id: bend.2
        durations: {human: 20, robot: 40}
        after: [place.1]
        position: [16.08, 48.0]
        points: [[11.0, 48.0], [21.16, 48.0], [11.0, 23.0], [21.16, 23.0], [25.0, 37.92], [25.0, 48.08], [25.0, 12.92], [25.0, 23.08]]
        face: top
        parts: [R1, R2, R3, R4]
        step: bend
        tool: gripper
      - id: place.2
        durations: {human: 20, robot: 28}
        after: [bend.2]
        position: [16.08, 48.0]
        points: [[11.0, 48.0], [21.16, 48.0], [11.0, 23.0], [21.16, 23.0], [25.0, 37.92], [25.0, 48.08], [25.0, 12.92], [25.0, 23.08]]
        face: top
        parts: [R1, R2, R3, R4]
        step: place
        tool: gripper
      - {id: bend.3, durations: {human: 10, robot: 20}, after: [place.2], position: [32.08, 52.0], points: [[27.0, 52.0], [37.16, 52.0], [27.0, 27.0], [37.16, 27.0]], face: top, parts: [R5, R6], step: bend, tool: gripper}
      - {id: place.3, durations: {human: 10, robot: 14}, after: [bend.3], position: [32.08, 52.0], points: [[27.0, 52.0], [37.16, 52.0], [27.0, 27.0], [37.16, 27.0]], face: top, parts: [R5, R6], step: place, tool: gripper}
      - {id: turn.1, durations: {human: 10}, after: [place.3], step: turn}
      - id: solder.1
        durations: {human: 64, robot: 56}
        after: [turn.1]
        position: [40.5, 43.0]
        points: [[40.5, 46.81], [40.5, 39.19], [40.5, 21.81], [40.5, 14.19], [11.0, 48.0], [21.16, 48.0], [11.0, 23.0], [21.16, 23.0], [25.0, 37.92], [25.0, 48.08], [25.0, 12.92], [25.0, 23.08], [27.0, 52.0], [37.16, 52.0], [27.0, 27.0], [37.16, 27.0]]
        face: bottom
        parts: [D1, D2, R1, R2, R3, R4, R5, R6]
        step: solder
        tool: iron
      - id: cut.1
        durations: {human: 24, robot: 32}
        after:
          - {task: solder.1, lag: 3}
        position: [40.5, 43.0]
        points: [[40.5, 46.81], [40.5, 39.19], [40.5, 21.81], [40.5, 14.19], [11.0, 48.0], [21.16, 48.0], [11.0, 23.0], [21.16, 23.0], [25.0, 37.92], [25.0, 48.08], [25.0, 12.92], [25.0, 23.08], [27.0, 52.0], [37.16, 52.0], [27.0, 27.0], [37.16, 27.0]]
        face: bottom
        parts: [D1, D2, R1, R2, R3, R4, R5, R6]
        step: cut
        tool: cutter
      - {id: place.4, durations: {human: 7, robot: 10}, after: [cut.1], position: [5.0, 29.92], points: [[5.0, 24.84], [5.0, 27.38], [5.0, 29.92], [5.0, 32.46], [5.0, 35.0]], side: bottom, face: bottom, parts: [J1], step: place, tool: gripper}
      - {id: turn.2, durations: {human: 10}, after: [place.4], step: turn}
      - {id: solder.2, durations: {human: 17, robot: 13}, after: [turn.2], position: [5.0, 29.92], points: [[5.0, 24.84], [5.0, 27.38], [5.0, 29.92], [5.0, 32.46], [5.0, 35.0]], side: bottom, face: top, parts: [J1], step: solder, tool: iron}
      - {id: place.5, durations: {human: 12, robot: 18}, after: [solder.2], position: [16.11, 40.73], points: [[12.3, 42.0], [12.3, 39.46], [19.92, 39.46], [19.92, 42.0], [12.3, 17.0], [12.3, 14.46], [19.92, 14.46], [19.92, 17.0]], face: top, parts: [U1, U2], step: place, tool: gripper}
      - {id: place.6, durations: {human: 10, robot: 14}, after: [place.5], position: [32.27, 46.0], points: [[31.0, 46.0], [33.54, 46.0], [31.0, 21.0], [33.54, 21.0]], face: top, parts: [D3, D4], step: place, tool: gripper}
      - {id: place.7, durations: {human: 11, robot: 16}, after: [place.6], position: [32.04, 39.0], points: [[29.5, 39.0], [32.04, 39.0], [34.58, 39.0], [29.5, 14.0], [32.04, 14.0], [34.58, 14.0]], face: top, parts: [Q1, Q2], step: place, tool: gripper}
      - {id: place.8, durations: {human: 11, robot: 16}, after: [place.7], position: [72.0, 43.0], points: [[72.0, 37.92], [72.0, 43.0], [72.0, 48.08], [72.0, 12.92], [72.0, 18.0], [72.0, 23.08]], face: top, parts: [J2, J3], step: place, tool: gripper}
      - {id: turn.3, durations: {human: 10}, after: [place.8], step: turn}
      - id: solder.3
        durations: {human: 88, robot: 72}
        after: [turn.3]
        position: [16.11, 40.73]
        points: [[12.3, 42.0], [12.3, 39.46], [19.92, 39.46], [19.92, 42.0], [12.3, 17.0], [12.3, 14.46], [19.92, 14.46], [19.92, 17.0], [31.0, 46.0], [33.54, 46.0], [31.0, 21.0], [33.54, 21.0], [29.5, 39.0], [32.04, 39.0], [34.58, 39.0], [29.5, 14.0], [32.04, 14.0], [34.58, 14.0], [72.0, 37.92], [72.0, 43.0], [72.0, 48.08], [72.0, 12.92], [72.0, 18.0], [72.0, 23.08]]
        face: bottom
        parts: [U1, U2, D3, D4, Q1, Q2, J2, J3]
        step: solder
        tool: iron
      - id: cut.2
        durations: {human: 14, robot: 18}
        after:
          - {task: solder.3, lag: 3}
        position: [32.27, 46.0]
        points: [[31.0, 46.0], [33.54, 46.0], [31.0, 21.0], [33.54, 21.0], [29.5, 39.0], [32.04, 39.0], [34.58, 39.0], [29.5, 14.0], [32.04, 14.0], [34.58, 14.0]]
        face: bottom
        parts: [D3, D4, Q1, Q2]
        step: cut
        tool: cutter
      - {id: turn.4, durations: {human: 10}, after: [cut.2], step: turn}
      - {id: place.9, durations: {human: 5, robot: 7}, after: [turn.4], position: [16.25, 31.0], points: [[15.0, 31.0], [17.5, 31.0]], face: top, parts: [C1], step: place, tool: gripper}
      - id: place.10
        durations: {human: 13, robot: 20}
        after: [place.9]
        position: [53.1, 43.0]
        points: [[46.0, 43.0], [48.0, 37.0], [60.2, 37.0], [60.2, 49.0], [48.0, 49.0], [46.0, 18.0], [48.0, 12.0], [60.2, 12.0], [60.2, 24.0], [48.0, 24.0]]
        face: top
        parts: [K1, K2]
        step: place
        tool: gripper
      - {id: turn.5, durations: {human: 10}, after: [place.10], step: turn}
      - id: solder.4
        durations: {human: 42, robot: 33}
        after: [turn.5]
        position: [16.25, 31.0]
        points: [[15.0, 31.0], [17.5, 31.0], [46.0, 43.0], [48.0, 37.0], [60.2, 37.0], [60.2, 49.0], [48.0, 49.0], [46.0, 18.0], [48.0, 12.0], [60.2, 12.0], [60.2, 24.0], [48.0, 24.0]]
        face: bottom
        parts: [C1, K1, K2]
        step: solder
        tool: iron
      - {id: cut.3, durations: {human: 3, robot: 4}, after: [{task: solder.4, lag: 3}], position: [16.25, 31.0], points: [[15.0, 31.0], [17.5, 31.0]], face: bottom, parts: [C1], step: cut, tool: cutter}
      - {id: unload, durations: {human: 12}, after: [cut.3], face: bottom, step: unload}
    size_mm: [78.0, 60.0]
    outline: [[[0.0, 3.0], [0.0, 57.0], [0.147, 57.927], [0.573, 58.763], [1.237, 59.427], [2.073, 59.853], [3.0, 60.0], [75.0, 60.0], [75.927, 59.853], [76.763, 59.427], [77.427, 58.763], [77.853, 57.927], [78.0, 57.0], [78.0, 3.0], [77.853, 2.073], [77.427, 1.237], [76.763, 0.573], [75.927, 0.147], [75.0, 0.0], [3.0, 0.0], [2.073, 0.147], [1.237, 0.573], [0.573, 1.237], [0.147, 2.073], [0.0, 3.0]]]
    holes:
      - {position: [4.0, 56.0], size_mm: [3.2, 3.2], drill_mm: 3.2}
      - {position: [74.0, 56.0], size_mm: [3.2, 3.2], drill_mm: 3.2}
      - {position: [4.0, 4.0], size_mm: [3.2, 3.2], drill_mm: 3.2}
      - {position: [74.0, 4.0], size_mm: [3.2, 3.2], drill_mm: 3.2}
    parts:
      - reference: C1
        value: "100uF 25V"
        package: CP_Radial_D6.3mm_H11.0mm_P2.50mm
        position: [16.25, 31.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [15.0, 31.0], size_mm: [1.6, 1.6], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [17.5, 31.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[19.399, 30.995], [19.246, 30.027], [18.798, 29.148], [18.102, 28.452], [17.223, 28.004], [16.25, 27.85], [15.277, 28.004], [14.398, 28.452], [13.702, 29.148], [13.254, 30.027], [13.1, 31.0], [13.254, 31.973], [13.702, 32.852], [14.398, 33.548], [15.277, 33.996], [16.25, 34.15], [17.223, 33.996], [18.102, 33.548], [18.798, 32.852], [19.246, 31.973]]
        pin_1: [15.0, 31.0]
        polarised: true
        pin_1_mark: "+"
        height_mm: 11.0
      - reference: D1
        value: "1N4148"
        package: D_DO-35_P7.62mm_Horizontal
        bin: "22"
        position: [40.5, 43.0]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [40.5, 46.81], size_mm: [1.6, 1.6], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [40.5, 39.19], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[41.5, 45.0], [41.5, 41.0], [39.5, 41.0], [39.5, 45.0]]
        pin_1: [40.5, 46.81]
        polarised: true
        pin_1_mark: K
        height_mm: 2.5
        height_estimated: true
      - reference: D2
        value: "1N4148"
        package: D_DO-35_P7.62mm_Horizontal
        bin: "22"
        position: [40.5, 18.0]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [40.5, 21.81], size_mm: [1.6, 1.6], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [40.5, 14.19], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[41.5, 20.0], [41.5, 16.0], [39.5, 16.0], [39.5, 20.0]]
        pin_1: [40.5, 21.81]
        polarised: true
        pin_1_mark: K
        height_mm: 2.5
        height_estimated: true
      - reference: D3
        value: red
        package: LED_D3.0mm
        bin: "24"
        position: [32.27, 46.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [31.0, 46.0], size_mm: [1.8, 1.8], drill_mm: 0.9, shape: rect}
          - {name: "2", position: [33.54, 46.0], size_mm: [1.8, 1.8], drill_mm: 0.9}
        body: [[34.17, 46.0], [34.025, 45.273], [33.614, 44.656], [32.997, 44.245], [32.27, 44.1], [31.543, 44.245], [30.926, 44.656], [30.515, 45.273], [30.37, 46.0], [30.515, 46.727], [30.926, 47.344], [31.543, 47.755], [32.27, 47.9], [32.997, 47.755], [33.614, 47.344], [34.025, 46.727]]
        pin_1: [31.0, 46.0]
        polarised: true
        pin_1_mark: K
        height_mm: 6.0
        height_estimated: true
      - reference: D4
        value: red
        package: LED_D3.0mm
        bin: "24"
        position: [32.27, 21.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [31.0, 21.0], size_mm: [1.8, 1.8], drill_mm: 0.9, shape: rect}
          - {name: "2", position: [33.54, 21.0], size_mm: [1.8, 1.8], drill_mm: 0.9}
        body: [[34.17, 21.0], [34.025, 20.273], [33.614, 19.656], [32.997, 19.245], [32.27, 19.1], [31.543, 19.245], [30.926, 19.656], [30.515, 20.273], [30.37, 21.0], [30.515, 21.727], [30.926, 22.344], [31.543, 22.755], [32.27, 22.9], [32.997, 22.755], [33.614, 22.344], [34.025, 21.727]]
        pin_1: [31.0, 21.0]
        polarised: true
        pin_1_mark: K
        height_mm: 6.0
        height_estimated: true
      - reference: J1
        value: Control
        package: PinHeader_1x05_P2.54mm_Vertical
        side: bottom
        position: [5.0, 29.92]
        rotation_deg: 0.0
        pins: 5
        pads:
          - {name: "1", position: [5.0, 24.84], size_mm: [1.7, 1.7], drill_mm: 1.0, shape: rect}
          - {name: "2", position: [5.0, 27.38], size_mm: [1.7, 1.7], drill_mm: 1.0}
          - {name: "3", position: [5.0, 29.92], size_mm: [1.7, 1.7], drill_mm: 1.0}
          - {name: "4", position: [5.0, 32.46], size_mm: [1.7, 1.7], drill_mm: 1.0}
          - {name: "5", position: [5.0, 35.0], size_mm: [1.7, 1.7], drill_mm: 1.0}
        body: [[3.73, 23.57], [3.73, 36.27], [6.27, 36.27], [6.27, 23.57]]
        pin_1: [5.0, 24.84]
        polarised: false
        height_mm: 8.5
        height_estimated: true
      - reference: J2
        value: Load
        package: TerminalBlock_1x03_P5.08mm_H10.0mm
        position: [72.0, 43.0]
        rotation_deg: 90.0
        pins: 3
        pads:
          - {name: "1", position: [72.0, 37.92], size_mm: [2.6, 2.6], drill_mm: 1.3, shape: rect}
          - {name: "2", position: [72.0, 43.0], size_mm: [2.6, 2.6], drill_mm: 1.3}
          - {name: "3", position: [72.0, 48.08], size_mm: [2.6, 2.6], drill_mm: 1.3}
        body: [[68.2, 35.38], [68.2, 50.62], [75.8, 50.62], [75.8, 35.38]]
        pin_1: [72.0, 37.92]
        polarised: true
        height_mm: 10.0
      - reference: J3
        value: Load
        package: TerminalBlock_1x03_P5.08mm_H10.0mm
        position: [72.0, 18.0]
        rotation_deg: 90.0
        pins: 3
        pads:
          - {name: "1", position: [72.0, 12.92], size_mm: [2.6, 2.6], drill_mm: 1.3, shape: rect}
          - {name: "2", position: [72.0, 18.0], size_mm: [2.6, 2.6], drill_mm: 1.3}
          - {name: "3", position: [72.0, 23.08], size_mm: [2.6, 2.6], drill_mm: 1.3}
        body: [[68.2, 10.38], [68.2, 25.62], [75.8, 25.62], [75.8, 10.38]]
        pin_1: [72.0, 12.92]
        polarised: true
        height_mm: 10.0
      - reference: K1
        value: "12 V SPDT"
        package: Relay_SPDT_19x15.5mm_H15.5mm
        position: [53.1, 43.0]
        rotation_deg: 0.0
        pins: 5
        pads:
          - {name: "1", position: [46.0, 43.0], size_mm: [2.6, 2.6], drill_mm: 1.3, shape: rect}
          - {name: "2", position: [48.0, 37.0], size_mm: [2.2, 2.2], drill_mm: 1.0}
          - {name: "3", position: [60.2, 37.0], size_mm: [2.6, 2.6], drill_mm: 1.3}
          - {name: "4", position: [60.2, 49.0], size_mm: [2.6, 2.6], drill_mm: 1.3}
          - {name: "5", position: [48.0, 49.0], size_mm: [2.2, 2.2], drill_mm: 1.0}
        body: [[44.6, 50.75], [63.6, 50.75], [63.6, 35.25], [44.6, 35.25]]
        pin_1: [46.0, 43.0]
        polarised: true
        height_mm: 15.5
      - reference: K2
        value: "12 V SPDT"
        package: Relay_SPDT_19x15.5mm_H15.5mm
        position: [53.1, 18.0]
        rotation_deg: 0.0
        pins: 5
        pads:
          - {name: "1", position: [46.0, 18.0], size_mm: [2.6, 2.6], drill_mm: 1.3, shape: rect}
          - {name: "2", position: [48.0, 12.0], size_mm: [2.2, 2.2], drill_mm: 1.0}
          - {name: "3", position: [60.2, 12.0], size_mm: [2.6, 2.6], drill_mm: 1.3}
          - {name: "4", position: [60.2, 24.0], size_mm: [2.6, 2.6], drill_mm: 1.3}
          - {name: "5", position: [48.0, 24.0], size_mm: [2.2, 2.2], drill_mm: 1.0}
        body: [[44.6, 25.75], [63.6, 25.75], [63.6, 10.25], [44.6, 10.25]]
        pin_1: [46.0, 18.0]
        polarised: true
        height_mm: 15.5
      - reference: Q1
        value: BC337
        package: TO-92_Inline_P2.54mm
        position: [32.04, 39.0]
        rotation_deg: 0.0
        pins: 3
        pads:
          - {name: "1", position: [29.5, 39.0], size_mm: [1.5, 1.5], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [32.04, 39.0], size_mm: [1.5, 1.5], drill_mm: 0.8}
          - {name: "3", position: [34.58, 39.0], size_mm: [1.5, 1.5], drill_mm: 0.8}
        body: [[33.879, 37.457], [30.201, 37.457], [29.711, 38.419], [29.692, 39.499], [30.149, 40.478], [30.988, 41.157], [32.04, 41.4], [33.092, 41.157], [33.931, 40.478], [34.388, 39.499], [34.369, 38.419]]
        pin_1: [29.5, 39.0]
        polarised: true
        height_mm: 7.5
        height_estimated: true
      - reference: Q2
        value: BC337
        package: TO-92_Inline_P2.54mm
        position: [32.04, 14.0]
        rotation_deg: 0.0
        pins: 3
        pads:
          - {name: "1", position: [29.5, 14.0], size_mm: [1.5, 1.5], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [32.04, 14.0], size_mm: [1.5, 1.5], drill_mm: 0.8}
          - {name: "3", position: [34.58, 14.0], size_mm: [1.5, 1.5], drill_mm: 0.8}
        body: [[33.879, 12.457], [30.201, 12.457], [29.711, 13.419], [29.692, 14.499], [30.149, 15.478], [30.988, 16.157], [32.04, 16.4], [33.092, 16.157], [33.931, 15.478], [34.388, 14.499], [34.369, 13.419]]
        pin_1: [29.5, 14.0]
        polarised: true
        height_mm: 7.5
        height_estimated: true
      - reference: R1
        value: "1k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "12"
        position: [16.08, 48.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [11.0, 48.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [21.16, 48.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[12.93, 49.25], [19.23, 49.25], [19.23, 46.75], [12.93, 46.75]]
        pin_1: [11.0, 48.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R2
        value: "1k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "12"
        position: [16.08, 23.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [11.0, 23.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [21.16, 23.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[12.93, 24.25], [19.23, 24.25], [19.23, 21.75], [12.93, 21.75]]
        pin_1: [11.0, 23.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R3
        value: "1k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "12"
        position: [25.0, 43.0]
        rotation_deg: 90.0
        pins: 2
        pads:
          - {name: "1", position: [25.0, 37.92], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [25.0, 48.08], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[23.75, 39.85], [23.75, 46.15], [26.25, 46.15], [26.25, 39.85]]
        pin_1: [25.0, 37.92]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R4
        value: "1k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "12"
        position: [25.0, 18.0]
        rotation_deg: 90.0
        pins: 2
        pads:
          - {name: "1", position: [25.0, 12.92], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [25.0, 23.08], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[23.75, 14.85], [23.75, 21.15], [26.25, 21.15], [26.25, 14.85]]
        pin_1: [25.0, 12.92]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R5
        value: "2k2"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "13"
        position: [32.08, 52.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [27.0, 52.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [37.16, 52.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[28.93, 53.25], [35.23, 53.25], [35.23, 50.75], [28.93, 50.75]]
        pin_1: [27.0, 52.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R6
        value: "2k2"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "13"
        position: [32.08, 27.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [27.0, 27.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [37.16, 27.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[28.93, 28.25], [35.23, 28.25], [35.23, 25.75], [28.93, 25.75]]
        pin_1: [27.0, 27.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: U1
        value: PC817
        package: DIP-4_W7.62mm
        position: [16.11, 40.73]
        rotation_deg: 0.0
        pins: 4
        pads:
          - {name: "1", position: [12.3, 42.0], size_mm: [1.6, 1.6], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [12.3, 39.46], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "3", position: [19.92, 39.46], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "4", position: [19.92, 42.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[12.935, 43.27], [19.285, 43.27], [19.285, 38.19], [12.935, 38.19]]
        pin_1: [12.3, 42.0]
        polarised: true
        height_mm: 4.5
        height_estimated: true
      - reference: U2
        value: PC817
        package: DIP-4_W7.62mm
        position: [16.11, 15.73]
        rotation_deg: 0.0
        pins: 4
        pads:
          - {name: "1", position: [12.3, 17.0], size_mm: [1.6, 1.6], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [12.3, 14.46], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "3", position: [19.92, 14.46], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "4", position: [19.92, 17.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[12.935, 18.27], [19.285, 18.27], [19.285, 13.19], [12.935, 13.19]]
        pin_1: [12.3, 17.0]
        polarised: true
        height_mm: 4.5
        height_estimated: true
  - id: timer
    tasks:
      - {id: load, durations: {human: 8}, face: top, step: load}
      - {id: bend.1, durations: {human: 5, robot: 10}, after: [load], position: [18.92, 8.0], points: [[24.0, 8.0], [13.84, 8.0]], face: top, parts: [D9], step: bend, tool: gripper}
      - {id: place.1, durations: {human: 5, robot: 7}, after: [bend.1], position: [18.92, 8.0], points: [[24.0, 8.0], [13.84, 8.0]], face: top, parts: [D9], step: place, tool: gripper}
      - id: bend.2
        durations: {human: 40, robot: 80}
        after: [place.1]
        position: [15.0, 42.92]
        points: [[15.0, 48.0], [15.0, 37.84], [25.0, 48.0], [25.0, 37.84], [35.0, 48.0], [35.0, 37.84], [45.0, 48.0], [45.0, 37.84], [55.0, 48.0], [55.0, 37.84], [65.0, 48.0], [65.0, 37.84], [75.0, 48.0], [75.0, 37.84], [85.0, 48.0], [85.0, 37.84]]
        face: top
        parts: [R1, R2, R3, R4, R5, R6, R7, R8]
        step: bend
        tool: gripper
      - id: place.2
        durations: {human: 40, robot: 56}
        after: [bend.2]
        position: [15.0, 42.92]
        points: [[15.0, 48.0], [15.0, 37.84], [25.0, 48.0], [25.0, 37.84], [35.0, 48.0], [35.0, 37.84], [45.0, 48.0], [45.0, 37.84], [55.0, 48.0], [55.0, 37.84], [65.0, 48.0], [65.0, 37.84], [75.0, 48.0], [75.0, 37.84], [85.0, 48.0], [85.0, 37.84]]
        face: top
        parts: [R1, R2, R3, R4, R5, R6, R7, R8]
        step: place
        tool: gripper
      - {id: bend.3, durations: {human: 10, robot: 20}, after: [place.2], position: [25.08, 27.0], points: [[20.0, 27.0], [30.16, 27.0], [20.0, 17.0], [30.16, 17.0]], face: top, parts: [R9, R11], step: bend, tool: gripper}
      - {id: place.3, durations: {human: 10, robot: 14}, after: [bend.3], position: [25.08, 27.0], points: [[20.0, 27.0], [30.16, 27.0], [20.0, 17.0], [30.16, 17.0]], face: top, parts: [R9, R11], step: place, tool: gripper}
      - {id: bend.4, durations: {human: 5, robot: 10}, after: [place.3], position: [25.08, 22.0], points: [[20.0, 22.0], [30.16, 22.0]], face: top, parts: [R10], step: bend, tool: gripper}
      - {id: place.4, durations: {human: 5, robot: 7}, after: [bend.4], position: [25.08, 22.0], points: [[20.0, 22.0], [30.16, 22.0]], face: top, parts: [R10], step: place, tool: gripper}
      - {id: turn.1, durations: {human: 10}, after: [place.4], step: turn}
      - id: solder.1
        durations: {human: 48, robot: 42}
        after: [turn.1]
        position: [18.92, 8.0]
        points: [[24.0, 8.0], [13.84, 8.0], [15.0, 48.0], [15.0, 37.84], [25.0, 48.0], [25.0, 37.84], [20.0, 27.0], [30.16, 27.0], [20.0, 22.0], [30.16, 22.0], [20.0, 17.0], [30.16, 17.0]]
        face: bottom
        parts: [D9, R1, R2, R9, R10, R11]
        step: solder
        tool: iron
      - id: solder.2
        durations: {human: 48, robot: 42}
        after: [turn.1]
        position: [35.0, 42.92]
        points: [[35.0, 48.0], [35.0, 37.84], [45.0, 48.0], [45.0, 37.84], [55.0, 48.0], [55.0, 37.84], [65.0, 48.0], [65.0, 37.84], [75.0, 48.0], [75.0, 37.84], [85.0, 48.0], [85.0, 37.84]]
        face: bottom
        parts: [R3, R4, R5, R6, R7, R8]
        step: solder
        tool: iron
      - id: cut.1
        durations: {human: 36, robot: 48}
        after:
          - {task: solder.1, lag: 3}
          - {task: solder.2, lag: 3}
        position: [18.92, 8.0]
        points: [[24.0, 8.0], [13.84, 8.0], [15.0, 48.0], [15.0, 37.84], [25.0, 48.0], [25.0, 37.84], [35.0, 48.0], [35.0, 37.84], [45.0, 48.0], [45.0, 37.84], [55.0, 48.0], [55.0, 37.84], [65.0, 48.0], [65.0, 37.84], [75.0, 48.0], [75.0, 37.84], [85.0, 48.0], [85.0, 37.84], [20.0, 27.0], [30.16, 27.0], [20.0, 22.0], [30.16, 22.0], [20.0, 17.0], [30.16, 17.0]]
        face: bottom
        parts: [D9, R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11]
        step: cut
        tool: cutter
      - {id: turn.2, durations: {human: 10}, after: [cut.1], step: turn}
      - {id: place.5, durations: {human: 8, robot: 13}, after: [turn.2], position: [39.81, 20.19], points: [[36.0, 24.0], [36.0, 21.46], [36.0, 18.92], [36.0, 16.38], [43.62, 16.38], [43.62, 18.92], [43.62, 21.46], [43.62, 24.0]], face: top, parts: [U1], step: place, tool: gripper}
      - id: place.6
        durations: {human: 12, robot: 21}
        after: [place.5]
        position: [70.89, 19.81]
        points: [[62.0, 16.0], [64.54, 16.0], [67.08, 16.0], [69.62, 16.0], [72.16, 16.0], [74.7, 16.0], [77.24, 16.0], [79.78, 16.0], [79.78, 23.62], [77.24, 23.62], [74.7, 23.62], [72.16, 23.62], [69.62, 23.62], [67.08, 23.62], [64.54, 23.62], [62.0, 23.62]]
        face: top
        parts: [U2]
        step: place
        tool: gripper
      - {id: place.7, durations: {human: 6, robot: 9}, after: [place.6], position: [89.25, 20.75], points: [[86.0, 23.0], [92.5, 23.0], [86.0, 18.5], [92.5, 18.5]], face: top, parts: [SW1], step: place, tool: gripper}
      - {id: place.8, durations: {human: 5, robot: 7}, after: [place.7], position: [50.0, 16.5], points: [[50.0, 19.0], [50.0, 14.0]], face: top, parts: [C2], step: place, tool: gripper}
      - {id: place.9, durations: {human: 10, robot: 14}, after: [place.8], position: [39.5, 29.5], points: [[37.0, 29.5], [42.0, 29.5], [56.0, 26.0], [56.0, 21.0]], face: top, parts: [C3, C4], step: place, tool: gripper}
      - id: place.10
        durations: {human: 40, robot: 56}
        after: [place.9]
        position: [15.0, 55.27]
        points: [[15.0, 54.0], [15.0, 56.54], [25.0, 54.0], [25.0, 56.54], [35.0, 54.0], [35.0, 56.54], [45.0, 54.0], [45.0, 56.54], [55.0, 54.0], [55.0, 56.54], [65.0, 54.0], [65.0, 56.54], [75.0, 54.0], [75.0, 56.54], [85.0, 54.0], [85.0, 56.54]]
        face: top
        parts: [D1, D2, D3, D4, D5, D6, D7, D8]
        step: place
        tool: gripper
      - {id: turn.3, durations: {human: 10}, after: [place.10], step: turn}
      - id: solder.3
        durations: {human: 90, robot: 75}
        after: [turn.3]
        position: [39.81, 20.19]
        points: [[36.0, 24.0], [36.0, 21.46], [36.0, 18.92], [36.0, 16.38], [43.62, 16.38], [43.62, 18.92], [43.62, 21.46], [43.62, 24.0], [50.0, 19.0], [50.0, 14.0], [37.0, 29.5], [42.0, 29.5], [56.0, 26.0], [56.0, 21.0], [15.0, 54.0], [15.0, 56.54], [25.0, 54.0], [25.0, 56.54], [35.0, 54.0], [35.0, 56.54], [45.0, 54.0], [45.0, 56.54], [55.0, 54.0], [55.0, 56.54]]
        face: bottom
        parts: [U1, C2, C3, C4, D1, D2, D3, D4, D5]
        step: solder
        tool: iron
      - id: solder.4
        durations: {human: 88, robot: 67}
        after: [turn.3]
        position: [70.89, 19.81]
        points: [[62.0, 16.0], [64.54, 16.0], [67.08, 16.0], [69.62, 16.0], [72.16, 16.0], [74.7, 16.0], [77.24, 16.0], [79.78, 16.0], [79.78, 23.62], [77.24, 23.62], [74.7, 23.62], [72.16, 23.62], [69.62, 23.62], [67.08, 23.62], [64.54, 23.62], [62.0, 23.62], [86.0, 23.0], [92.5, 23.0], [86.0, 18.5], [92.5, 18.5], [65.0, 54.0], [65.0, 56.54], [75.0, 54.0], [75.0, 56.54], [85.0, 54.0], [85.0, 56.54]]
        face: bottom
        parts: [U2, SW1, D6, D7, D8]
        step: solder
        tool: iron
      - id: cut.2
        durations: {human: 33, robot: 44}
        after:
          - {task: solder.3, lag: 3}
          - {task: solder.4, lag: 3}
        position: [50.0, 16.5]
        points: [[50.0, 19.0], [50.0, 14.0], [37.0, 29.5], [42.0, 29.5], [56.0, 26.0], [56.0, 21.0], [15.0, 54.0], [15.0, 56.54], [25.0, 54.0], [25.0, 56.54], [35.0, 54.0], [35.0, 56.54], [45.0, 54.0], [45.0, 56.54], [55.0, 54.0], [55.0, 56.54], [65.0, 54.0], [65.0, 56.54], [75.0, 54.0], [75.0, 56.54], [85.0, 54.0], [85.0, 56.54]]
        face: bottom
        parts: [C2, C3, C4, D1, D2, D3, D4, D5, D6, D7, D8]
        step: cut
        tool: cutter
      - {id: place.11, durations: {human: 5, robot: 7}, after: [cut.2], position: [5.0, 27.73], points: [[5.0, 26.46], [5.0, 29.0]], side: bottom, face: bottom, parts: [J1], step: place, tool: gripper}
      - {id: turn.4, durations: {human: 10}, after: [place.11], step: turn}
      - {id: solder.5, durations: {human: 8, robot: 7}, after: [turn.4], position: [5.0, 27.73], points: [[5.0, 26.46], [5.0, 29.0]], side: bottom, face: top, parts: [J1], step: solder, tool: iron}
      - {id: place.12, durations: {human: 5, robot: 7}, after: [solder.5], position: [39.0, 8.0], points: [[38.0, 8.0], [40.0, 8.0]], face: top, parts: [C1], step: place, tool: gripper}
      - {id: place.13, durations: {human: 5, robot: 7}, after: [place.12], position: [12.0, 17.75], points: [[12.0, 19.0], [12.0, 16.5]], face: top, parts: [C5], step: place, tool: gripper}
      - {id: turn.5, durations: {human: 10}, after: [place.13], step: turn}
      - {id: solder.6, durations: {human: 16, robot: 14}, after: [turn.5], position: [39.0, 8.0], points: [[38.0, 8.0], [40.0, 8.0], [12.0, 19.0], [12.0, 16.5]], face: bottom, parts: [C1, C5], step: solder, tool: iron}
      - {id: cut.3, durations: {human: 6, robot: 8}, after: [{task: solder.6, lag: 3}], position: [39.0, 8.0], points: [[38.0, 8.0], [40.0, 8.0], [12.0, 19.0], [12.0, 16.5]], face: bottom, parts: [C1, C5], step: cut, tool: cutter}
      - {id: unload, durations: {human: 12}, after: [cut.3], face: bottom, step: unload}
    size_mm: [100.0, 62.0]
    outline: [[[0.0, 3.0], [0.0, 59.0], [0.147, 59.927], [0.573, 60.763], [1.237, 61.427], [2.073, 61.853], [3.0, 62.0], [97.0, 62.0], [97.927, 61.853], [98.763, 61.427], [99.427, 60.763], [99.853, 59.927], [100.0, 59.0], [100.0, 3.0], [99.853, 2.073], [99.427, 1.237], [98.763, 0.573], [97.927, 0.147], [97.0, 0.0], [3.0, 0.0], [2.073, 0.147], [1.237, 0.573], [0.573, 1.237], [0.147, 2.073], [0.0, 3.0]]]
    holes:
      - {position: [4.0, 58.0], size_mm: [3.2, 3.2], drill_mm: 3.2}
      - {position: [96.0, 58.0], size_mm: [3.2, 3.2], drill_mm: 3.2}
      - {position: [4.0, 4.0], size_mm: [3.2, 3.2], drill_mm: 3.2}
      - {position: [96.0, 4.0], size_mm: [3.2, 3.2], drill_mm: 3.2}
    parts:
      - reference: C1
        value: "2.2uF 50V"
        package: CP_Radial_D5.0mm_H11.0mm_P2.00mm
        position: [39.0, 8.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [38.0, 8.0], size_mm: [1.6, 1.6], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [40.0, 8.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[41.499, 7.995], [41.349, 7.145], [40.915, 6.393], [40.25, 5.835], [39.434, 5.538], [39.0, 5.5], [38.566, 5.538], [37.75, 5.835], [37.085, 6.393], [36.651, 7.145], [36.5, 8.0], [36.651, 8.855], [37.085, 9.607], [37.75, 10.165], [38.566, 10.462], [39.0, 10.5], [39.434, 10.462], [40.25, 10.165], [40.915, 9.607], [41.349, 8.855]]
        pin_1: [38.0, 8.0]
        polarised: true
        pin_1_mark: "+"
        height_mm: 11.0
      - reference: C2
        value: "10nF"
        package: C_Disc_D4.5mm_W2.5mm_P5.00mm
        bin: "31"
        position: [50.0, 16.5]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [50.0, 19.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [50.0, 14.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[51.25, 18.75], [51.25, 14.25], [48.75, 14.25], [48.75, 18.75]]
        pin_1: [50.0, 19.0]
        polarised: false
        height_mm: 6.0
        height_estimated: true
      - reference: C3
        value: "100nF"
        package: C_Disc_D4.5mm_W2.5mm_P5.00mm
        bin: "32"
        position: [39.5, 29.5]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [37.0, 29.5], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [42.0, 29.5], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[37.25, 30.75], [41.75, 30.75], [41.75, 28.25], [37.25, 28.25]]
        pin_1: [37.0, 29.5]
        polarised: false
        height_mm: 6.0
        height_estimated: true
      - reference: C4
        value: "100nF"
        package: C_Disc_D4.5mm_W2.5mm_P5.00mm
        bin: "32"
        position: [56.0, 23.5]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [56.0, 26.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [56.0, 21.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[57.25, 25.75], [57.25, 21.25], [54.75, 21.25], [54.75, 25.75]]
        pin_1: [56.0, 26.0]
        polarised: false
        height_mm: 6.0
        height_estimated: true
      - reference: C5
        value: "47uF 16V"
        package: CP_Radial_D6.3mm_H11.0mm_P2.50mm
        position: [12.0, 17.75]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [12.0, 19.0], size_mm: [1.6, 1.6], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [12.0, 16.5], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[11.995, 14.601], [11.027, 14.754], [10.148, 15.202], [9.452, 15.898], [9.004, 16.777], [8.85, 17.75], [9.004, 18.723], [9.452, 19.602], [10.148, 20.298], [11.027, 20.746], [12.0, 20.9], [12.973, 20.746], [13.852, 20.298], [14.548, 19.602], [14.996, 18.723], [15.15, 17.75], [14.996, 16.777], [14.548, 15.898], [13.852, 15.202], [12.973, 14.754]]
        pin_1: [12.0, 19.0]
        polarised: true
        pin_1_mark: "+"
        height_mm: 11.0
      - reference: D1
        value: red
        package: LED_D5.0mm
        bin: "25"
        position: [15.0, 55.27]
        rotation_deg: 90.0
        pins: 2
        pads:
          - {name: "1", position: [15.0, 54.0], size_mm: [1.8, 1.8], drill_mm: 0.9, shape: rect}
          - {name: "2", position: [15.0, 56.54], size_mm: [1.8, 1.8], drill_mm: 0.9}
        body: [[15.005, 58.169], [15.942, 58.013], [16.781, 57.559], [17.428, 56.856], [17.811, 55.982], [17.9, 55.27], [17.89, 55.031], [17.656, 54.105], [17.134, 53.306], [16.38, 52.72], [15.477, 52.41], [15.0, 52.37], [14.523, 52.41], [13.62, 52.72], [12.866, 53.306], [12.344, 54.105], [12.11, 55.031], [12.1, 55.27], [12.189, 55.982], [12.572, 56.856], [13.219, 57.559], [14.058, 58.013]]
        pin_1: [15.0, 54.0]
        polarised: true
        pin_1_mark: K
        height_mm: 8.0
        height_estimated: true
      - reference: D2
        value: red
        package: LED_D5.0mm
        bin: "25"
        position: [25.0, 55.27]
        rotation_deg: 90.0
        pins: 2
        pads:
          - {name: "1", position: [25.0, 54.0], size_mm: [1.8, 1.8], drill_mm: 0.9, shape: rect}
          - {name: "2", position: [25.0, 56.54], size_mm: [1.8, 1.8], drill_mm: 0.9}
        body: [[25.005, 58.169], [25.942, 58.013], [26.781, 57.559], [27.428, 56.856], [27.811, 55.982], [27.9, 55.27], [27.89, 55.031], [27.656, 54.105], [27.134, 53.306], [26.38, 52.72], [25.477, 52.41], [25.0, 52.37], [24.523, 52.41], [23.62, 52.72], [22.866, 53.306], [22.344, 54.105], [22.11, 55.031], [22.1, 55.27], [22.189, 55.982], [22.572, 56.856], [23.219, 57.559], [24.058, 58.013]]
        pin_1: [25.0, 54.0]
        polarised: true
        pin_1_mark: K
        height_mm: 8.0
        height_estimated: true
      - reference: D3
        value: red
        package: LED_D5.0mm
        bin: "25"
        position: [35.0, 55.27]
        rotation_deg: 90.0
        pins: 2
        pads:
          - {name: "1", position: [35.0, 54.0], size_mm: [1.8, 1.8], drill_mm: 0.9, shape: rect}
          - {name: "2", position: [35.0, 56.54], size_mm: [1.8, 1.8], drill_mm: 0.9}
        body: [[35.005, 58.169], [35.942, 58.013], [36.781, 57.559], [37.428, 56.856], [37.811, 55.982], [37.9, 55.27], [37.89, 55.031], [37.656, 54.105], [37.134, 53.306], [36.38, 52.72], [35.477, 52.41], [35.0, 52.37], [34.523, 52.41], [33.62, 52.72], [32.866, 53.306], [32.344, 54.105], [32.11, 55.031], [32.1, 55.27], [32.189, 55.982], [32.572, 56.856], [33.219, 57.559], [34.058, 58.013]]
        pin_1: [35.0, 54.0]
        polarised: true
        pin_1_mark: K
        height_mm: 8.0
        height_estimated: true
      - reference: D4
        value: red
        package: LED_D5.0mm
        bin: "25"
        position: [45.0, 55.27]
        rotation_deg: 90.0
        pins: 2
        pads:
          - {name: "1", position: [45.0, 54.0], size_mm: [1.8, 1.8], drill_mm: 0.9, shape: rect}
          - {name: "2", position: [45.0, 56.54], size_mm: [1.8, 1.8], drill_mm: 0.9}
        body: [[45.005, 58.169], [45.942, 58.013], [46.781, 57.559], [47.428, 56.856], [47.811, 55.982], [47.9, 55.27], [47.89, 55.031], [47.656, 54.105], [47.134, 53.306], [46.38, 52.72], [45.477, 52.41], [45.0, 52.37], [44.523, 52.41], [43.62, 52.72], [42.866, 53.306], [42.344, 54.105], [42.11, 55.031], [42.1, 55.27], [42.189, 55.982], [42.572, 56.856], [43.219, 57.559], [44.058, 58.013]]
        pin_1: [45.0, 54.0]
        polarised: true
        pin_1_mark: K
        height_mm: 8.0
        height_estimated: true
      - reference: D5
        value: red
        package: LED_D5.0mm
        bin: "25"
        position: [55.0, 55.27]
        rotation_deg: 90.0
        pins: 2
        pads:
          - {name: "1", position: [55.0, 54.0], size_mm: [1.8, 1.8], drill_mm: 0.9, shape: rect}
          - {name: "2", position: [55.0, 56.54], size_mm: [1.8, 1.8], drill_mm: 0.9}
        body: [[55.005, 58.169], [55.942, 58.013], [56.781, 57.559], [57.428, 56.856], [57.811, 55.982], [57.9, 55.27], [57.89, 55.031], [57.656, 54.105], [57.134, 53.306], [56.38, 52.72], [55.477, 52.41], [55.0, 52.37], [54.523, 52.41], [53.62, 52.72], [52.866, 53.306], [52.344, 54.105], [52.11, 55.031], [52.1, 55.27], [52.189, 55.982], [52.572, 56.856], [53.219, 57.559], [54.058, 58.013]]
        pin_1: [55.0, 54.0]
        polarised: true
        pin_1_mark: K
        height_mm: 8.0
        height_estimated: true
      - reference: D6
        value: red
        package: LED_D5.0mm
        bin: "25"
        position: [65.0, 55.27]
        rotation_deg: 90.0
        pins: 2
        pads:
          - {name: "1", position: [65.0, 54.0], size_mm: [1.8, 1.8], drill_mm: 0.9, shape: rect}
          - {name: "2", position: [65.0, 56.54], size_mm: [1.8, 1.8], drill_mm: 0.9}
        body: [[65.005, 58.169], [65.942, 58.013], [66.781, 57.559], [67.428, 56.856], [67.811, 55.982], [67.9, 55.27], [67.89, 55.031], [67.656, 54.105], [67.134, 53.306], [66.38, 52.72], [65.477, 52.41], [65.0, 52.37], [64.523, 52.41], [63.62, 52.72], [62.866, 53.306], [62.344, 54.105], [62.11, 55.031], [62.1, 55.27], [62.189, 55.982], [62.572, 56.856], [63.219, 57.559], [64.058, 58.013]]
        pin_1: [65.0, 54.0]
        polarised: true
        pin_1_mark: K
        height_mm: 8.0
        height_estimated: true
      - reference: D7
        value: red
        package: LED_D5.0mm
        bin: "25"
        position: [75.0, 55.27]
        rotation_deg: 90.0
        pins: 2
        pads:
          - {name: "1", position: [75.0, 54.0], size_mm: [1.8, 1.8], drill_mm: 0.9, shape: rect}
          - {name: "2", position: [75.0, 56.54], size_mm: [1.8, 1.8], drill_mm: 0.9}
        body: [[75.005, 58.169], [75.942, 58.013], [76.781, 57.559], [77.428, 56.856], [77.811, 55.982], [77.9, 55.27], [77.89, 55.031], [77.656, 54.105], [77.134, 53.306], [76.38, 52.72], [75.477, 52.41], [75.0, 52.37], [74.523, 52.41], [73.62, 52.72], [72.866, 53.306], [72.344, 54.105], [72.11, 55.031], [72.1, 55.27], [72.189, 55.982], [72.572, 56.856], [73.219, 57.559], [74.058, 58.013]]
        pin_1: [75.0, 54.0]
        polarised: true
        pin_1_mark: K
        height_mm: 8.0
        height_estimated: true
      - reference: D8
        value: red
        package: LED_D5.0mm
        bin: "25"
        position: [85.0, 55.27]
        rotation_deg: 90.0
        pins: 2
        pads:
          - {name: "1", position: [85.0, 54.0], size_mm: [1.8, 1.8], drill_mm: 0.9, shape: rect}
          - {name: "2", position: [85.0, 56.54], size_mm: [1.8, 1.8], drill_mm: 0.9}
        body: [[85.005, 58.169], [85.942, 58.013], [86.781, 57.559], [87.428, 56.856], [87.811, 55.982], [87.9, 55.27], [87.89, 55.031], [87.656, 54.105], [87.134, 53.306], [86.38, 52.72], [85.477, 52.41], [85.0, 52.37], [84.523, 52.41], [83.62, 52.72], [82.866, 53.306], [82.344, 54.105], [82.11, 55.031], [82.1, 55.27], [82.189, 55.982], [82.572, 56.856], [83.219, 57.559], [84.058, 58.013]]
        pin_1: [85.0, 54.0]
        polarised: true
        pin_1_mark: K
        height_mm: 8.0
        height_estimated: true
      - reference: D9
        value: "1N5817"
        package: D_DO-41_P10.16mm_Horizontal
        bin: "23"
        position: [18.92, 8.0]
        rotation_deg: 180.0
        pins: 2
        pads:
          - {name: "1", position: [24.0, 8.0], size_mm: [2.2, 2.2], drill_mm: 1.1, shape: rect}
          - {name: "2", position: [13.84, 8.0], size_mm: [2.2, 2.2], drill_mm: 1.1}
        body: [[21.52, 6.65], [16.32, 6.65], [16.32, 9.35], [21.52, 9.35]]
        pin_1: [24.0, 8.0]
        polarised: true
        pin_1_mark: K
        height_mm: 2.5
        height_estimated: true
      - reference: J1
        value: "9 V"
        package: PinHeader_1x02_P2.54mm_Vertical
        side: bottom
        position: [5.0, 27.73]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [5.0, 26.46], size_mm: [1.7, 1.7], drill_mm: 1.0, shape: rect}
          - {name: "2", position: [5.0, 29.0], size_mm: [1.7, 1.7], drill_mm: 1.0}
        body: [[3.73, 25.19], [3.73, 30.27], [6.27, 30.27], [6.27, 25.19]]
        pin_1: [5.0, 26.46]
        polarised: false
        height_mm: 8.5
        height_estimated: true
      - reference: R1
        value: "1k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "12"
        position: [15.0, 42.92]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [15.0, 48.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [15.0, 37.84], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[16.25, 46.07], [16.25, 39.77], [13.75, 39.77], [13.75, 46.07]]
        pin_1: [15.0, 48.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R2
        value: "1k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "12"
        position: [25.0, 42.92]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [25.0, 48.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [25.0, 37.84], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[26.25, 46.07], [26.25, 39.77], [23.75, 39.77], [23.75, 46.07]]
        pin_1: [25.0, 48.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R3
        value: "1k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "12"
        position: [35.0, 42.92]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [35.0, 48.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [35.0, 37.84], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[36.25, 46.07], [36.25, 39.77], [33.75, 39.77], [33.75, 46.07]]
        pin_1: [35.0, 48.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R4
        value: "1k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "12"
        position: [45.0, 42.92]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [45.0, 48.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [45.0, 37.84], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[46.25, 46.07], [46.25, 39.77], [43.75, 39.77], [43.75, 46.07]]
        pin_1: [45.0, 48.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R5
        value: "1k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "12"
        position: [55.0, 42.92]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [55.0, 48.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [55.0, 37.84], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[56.25, 46.07], [56.25, 39.77], [53.75, 39.77], [53.75, 46.07]]
        pin_1: [55.0, 48.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R6
        value: "1k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "12"
        position: [65.0, 42.92]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [65.0, 48.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [65.0, 37.84], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[66.25, 46.07], [66.25, 39.77], [63.75, 39.77], [63.75, 46.07]]
        pin_1: [65.0, 48.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R7
        value: "1k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "12"
        position: [75.0, 42.92]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [75.0, 48.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [75.0, 37.84], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[76.25, 46.07], [76.25, 39.77], [73.75, 39.77], [73.75, 46.07]]
        pin_1: [75.0, 48.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R8
        value: "1k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "12"
        position: [85.0, 42.92]
        rotation_deg: 270.0
        pins: 2
        pads:
          - {name: "1", position: [85.0, 48.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [85.0, 37.84], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[86.25, 46.07], [86.25, 39.77], [83.75, 39.77], [83.75, 46.07]]
        pin_1: [85.0, 48.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R9
        value: "10k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "14"
        position: [25.08, 27.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [20.0, 27.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [30.16, 27.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[21.93, 28.25], [28.23, 28.25], [28.23, 25.75], [21.93, 25.75]]
        pin_1: [20.0, 27.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R10
        value: "47k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "15"
        position: [25.08, 22.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [20.0, 22.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [30.16, 22.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[21.93, 23.25], [28.23, 23.25], [28.23, 20.75], [21.93, 20.75]]
        pin_1: [20.0, 22.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: R11
        value: "10k"
        package: R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal
        bin: "14"
        position: [25.08, 17.0]
        rotation_deg: 0.0
        pins: 2
        pads:
          - {name: "1", position: [20.0, 17.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "2", position: [30.16, 17.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[21.93, 18.25], [28.23, 18.25], [28.23, 15.75], [21.93, 15.75]]
        pin_1: [20.0, 17.0]
        polarised: false
        height_mm: 2.5
        height_estimated: true
      - reference: SW1
        value: Hold
        package: SW_PUSH_6mm_H5.0mm
        position: [89.25, 20.75]
        rotation_deg: 0.0
        pins: 4
        pads:
          - {name: "1", position: [86.0, 23.0], size_mm: [2.0, 2.0], drill_mm: 1.1}
          - {name: "1", position: [92.5, 23.0], size_mm: [2.0, 2.0], drill_mm: 1.1}
          - {name: "2", position: [86.0, 18.5], size_mm: [2.0, 2.0], drill_mm: 1.1}
          - {name: "2", position: [92.5, 18.5], size_mm: [2.0, 2.0], drill_mm: 1.1}
        body: [[92.25, 23.75], [92.25, 17.75], [86.25, 17.75], [86.25, 23.75]]
        pin_1: [86.0, 23.0]
        polarised: false
        height_mm: 5.0
      - reference: U1
        value: NE555
        package: DIP-8_W7.62mm
        position: [39.81, 20.19]
        rotation_deg: 0.0
        pins: 8
        pads:
          - {name: "1", position: [36.0, 24.0], size_mm: [1.6, 1.6], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [36.0, 21.46], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "3", position: [36.0, 18.92], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "4", position: [36.0, 16.38], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "5", position: [43.62, 16.38], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "6", position: [43.62, 18.92], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "7", position: [43.62, 21.46], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "8", position: [43.62, 24.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[36.635, 25.27], [42.985, 25.27], [42.985, 15.11], [36.635, 15.11]]
        pin_1: [36.0, 24.0]
        polarised: true
        height_mm: 4.5
        height_estimated: true
      - reference: U2
        value: CD4017
        package: DIP-16_W7.62mm
        position: [70.89, 19.81]
        rotation_deg: 90.0
        pins: 16
        pads:
          - {name: "1", position: [62.0, 16.0], size_mm: [1.6, 1.6], drill_mm: 0.8, shape: rect}
          - {name: "2", position: [64.54, 16.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "3", position: [67.08, 16.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "4", position: [69.62, 16.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "5", position: [72.16, 16.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "6", position: [74.7, 16.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "7", position: [77.24, 16.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "8", position: [79.78, 16.0], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "9", position: [79.78, 23.62], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "10", position: [77.24, 23.62], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "11", position: [74.7, 23.62], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "12", position: [72.16, 23.62], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "13", position: [69.62, 23.62], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "14", position: [67.08, 23.62], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "15", position: [64.54, 23.62], size_mm: [1.6, 1.6], drill_mm: 0.8}
          - {name: "16", position: [62.0, 23.62], size_mm: [1.6, 1.6], drill_mm: 0.8}
        body: [[60.73, 16.635], [60.73, 22.985], [81.05, 22.985], [81.05, 16.635]]
        pin_1: [62.0, 16.0]
        polarised: true
        height_mm: 4.5
        height_estimated: true
