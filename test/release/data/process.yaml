# How `hrc-scheduler import` turns through-hole parts into tasks.
#
# ALL TIMES HERE ARE ESTIMATES, not measurements. Copy this file, put in the figures of your own time study, and
# name the copy with --process.
#
# A step takes `seconds`, plus `per_pin` for each of the part's pins. Leave out `human` or `robot` where that kind of
# agent cannot do the step; `max_pins` limits it to small parts. `wait` is the least time in seconds since the step
# before. In `text`, which the worker reads, {part} becomes "R1 (10k)" and {pins} the pin count.

load: {text: Put a blank board in the fixture, human: {seconds: 8}}
unload: {text: Inspect the board and set it aside, human: {seconds: 12}}

steps:
  bend:
    text: Bend the leads of {part}
    tool: gripper
    human: {seconds: 3, per_pin: 1}
    robot: {seconds: 6, per_pin: 2}
  place:
    text: Insert {part}
    tool: gripper
    human: {seconds: 4, per_pin: 0.5}
    robot: {seconds: 5, per_pin: 1, max_pins: 16}
  solder:
    text: Solder the pins of {part}
    tool: iron
    human: {seconds: 2, per_pin: 3}
    robot: {seconds: 3, per_pin: 2}
  cut:
    text: Trim the leads of {part}
    tool: cutter
    wait: 3 # the joints cool
    human: {seconds: 1, per_pin: 1}
    robot: {seconds: 2, per_pin: 1}

# The steps of a part, by its leads.
leads:
  axial: [bend, place, solder, cut] # resistors, diodes, chokes
  radial: [place, solder, cut] # capacitors, LEDs, transistors, crystals
  rigid: [place, solder] # chips, sockets, connectors, switches

# The pin count of a part about which the files say nothing.
unknown_pins: 8
