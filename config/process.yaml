# How `hrc-scheduler import` turns through-hole parts into tasks. docs/process.md explains it.
#
# ALL TIMES AND HEIGHTS HERE ARE ESTIMATES, not measurements. Put the figures of your own time study in a file of your
# own, and name it with --process. That file needs `version: 2`, and takes every key that it leaves out from here.
version: 2

# For each part, a step takes `seconds` plus `per_pin` for each pin. Leave out `human` or `robot` where that kind of
# agent cannot do the step; `max_pins` limits it to small parts. `wait` is the least time in seconds since the step
# before. A step may have a `text` for the worker, in which {part} becomes "R1 (10k)" and {pins} the pin count.
# Without one, the words come from config/wording/, in the worker's language.
# With `skill: soldering`, a step is only for workers who have that skill.
load: {human: {seconds: 8}}
turn: {human: {seconds: 10}}
unload: {human: {seconds: 12}}

steps:
  bend:
    tool: gripper
    human: {seconds: 3, per_pin: 1}
    robot: {seconds: 6, per_pin: 2}
  place:
    tool: gripper
    human: {seconds: 4, per_pin: 0.5}
    robot: {seconds: 5, per_pin: 1, max_pins: 16}
  solder:
    tool: iron
    human: {seconds: 2, per_pin: 3}
    robot: {seconds: 3, per_pin: 2}
  cut:
    tool: cutter
    wait: 3 # the joints cool
    human: {seconds: 1, per_pin: 1}
    robot: {seconds: 2, per_pin: 1}

# The steps of a part, by its leads.
leads:
  axial: [bend, place, solder, cut] # resistors, diodes, chokes
  radial: [place, solder, cut] # capacitors, LEDs, transistors, crystals
  rigid: [place, solder] # chips, sockets, connectors, switches
insert_step: place # the steps after this one are done from the other side
unknown_pins: 8 # the pin count of a part about which the files say nothing

# Rounds.
fixture: turning # or `open`, if both sides can be reached without turning the board
round_heights_mm: [3.5, 6.5, 10] # parts up to each of these heights make a round, and taller ones the last
join_within_mm: 2.5 # two rounds are joined if their tallest parts differ by no more than this
max_rounds: 4 # on both sides together; beyond that, rounds of similar height are joined
insert_order: value # one value after the other, low to tall; or `height`, which leaves equally tall parts unordered

# Groups, for --group. A single part may take longer.
max_group_s: 90 # for the slowest agent that can do the task
max_group_span_mm: 100 # how far apart parts may lie that are soldered or trimmed together

# Where parts are kept, unless the parts list has a Bin column. Such as {value: 10k, package: DIN0207, bin: A3}.
bins: []

# Heights above the board for parts whose files state none, and whether a part's direction matters. The first family
# that fits a part and gives the fact decides. Your own families are tried before these.
families:
  # By a word in the package's name, else in its library's name, its description or its value.
  - {name: upright axial part, words: [axial, do 35, do 41, do 15, do 27, do 201, p 600, resistor, diode], also: [vertical, vert, upright, standing], height_mm: 9, measure: length, plus_mm: 2.5}
  - {name: axial part with close pads, words: [axial, do 35, do 41], below_pitch_mm: 4, height_mm: 9, measure: length, plus_mm: 2.5}
  - {name: lying electrolytic capacitor, words: [cp axial, cappad], height_mm: 8, measure: diameter, polarised: true}
  - {name: lying power diode, words: [do 15, do 27, do 201, p 600, d 5 w, d 5 kp], letters: [D, ZD, CR], height_mm: 5.3, polarised: true}
  - {name: bridge rectifier, words: [bridge], letters: [D, B, BR, DB], height_mm: 10, polarised: true}
  - {name: lying axial part, words: [axial, resad, dioad, capad, indad, do 35, do 41], height_mm: 2.5, measure: diameter}
  - {name: bipolar electrolytic capacitor, words: [bipolar, non polar, nonpolar], letters: [C], height_mm: 11, polarised: false}
  - {name: tantalum capacitor, words: [tant, tantal, tantalum], height_mm: 8, measure: diameter, plus_mm: 3, polarised: true}
  - {name: electrolytic capacitor, words: [cp, capprd, elko, elec, electrolytic, cpol, polarized, polarised, e 1 8, e 2, e 3 5, e 5, e 7 5], letters: [C, CP, EC], height_mm: 11, measure: diameter, plus_mm: 6, polarised: true}
  - {name: capacitor in a can, words: [c radial], height_mm: 11, measure: diameter, plus_mm: 6}
  - {name: trimmer capacitor, words: [trim, trimmer], letters: [C, CV, VC], height_mm: 6}
  - {name: film capacitor, words: [c rect, film, mks, mkt, mkp, box], letters: [C], height_mm: 8, measure: width, plus_mm: 5, polarised: false}
  - {name: ceramic capacitor, words: [disc, cer, ceramic, mlcc], letters: [C], height_mm: 6, measure: diameter, plus_mm: 1.5, polarised: false}
  - {name: resistor network, words: [r array, r network, resistor network, resistor array], height_mm: 5.5, polarised: true}
  - {name: DIP switch, words: [sw dip, switch dip, dip switch], height_mm: 6, polarised: true}
  - {name: oscillator in a can, words: [oscillator, osc], also: [dip, can], height_mm: 5.5, polarised: true}
  - {name: zero-force socket, words: [zif, textool], height_mm: 12, polarised: true}
  - {name: PLCC socket, words: [plcc], height_mm: 8, polarised: true}
  - {name: chip in a socket, words: [dip, dil, pdip, ic], also: [socket], height_mm: 5, polarised: true}
  - {name: chip, words: [dip, dil, pdip, cdip, dips], height_mm: 4.5, polarised: true}
  - {name: lying power package, words: [to 3 p, to 126, to 218, to 220, to 247, to 251, to 262, to 264], also: [horizontal], height_mm: 5, polarised: true}
  - {name: power package, words: [to 3 p, to 126, to 218, to 220, to 247, to 251, to 262, to 264], height_mm: 19, polarised: true}
  - {name: small transistor, words: [to 92, to 18, to 39], height_mm: 7.5, polarised: true}
  - {name: low crystal, words: [hc 49 4 h, hc 49 us, hc 49 s], height_mm: 4, polarised: false}
  - {name: lying crystal, words: [crystal, xtal], also: [horizontal, ra], height_mm: 4.7, polarised: false}
  - {name: upright crystal, words: [hc 49 u, hc 18 u], height_mm: 13.5, polarised: false}
  - {name: crystal, words: [crystal, kHz, MHz], letters: [X, Y, Q], height_mm: 4}
  - {name: display, words: [7 segment, 7 seg, hdsp, bargraph], height_mm: 8, polarised: true}
  - {name: round LED, words: [led 3 mm, led 5 mm], height_mm: 8, polarised: true}
  - {name: LED, words: [led], letters: [D, LED, LD, DS], height_mm: 8, measure: diameter, plus_mm: 3, polarised: true}
  - {name: heat sink, words: [heatsink, heat sink], letters: [HS, H, KK], height_mm: 25}
  - {name: transformer, words: [transformer], height_mm: 20, polarised: true}
  - {name: radial choke, words: [l radial], height_mm: 12, measure: diameter, plus_mm: 3, polarised: false}
  - {name: wound choke, words: [toroid, common mode, choke], letters: [L, FL], height_mm: 15}
  - {name: radial power resistor, words: [r radial, r box], height_mm: 15, polarised: false}
  - {name: varistor, words: [varistor, rv disc], height_mm: 12, measure: diameter, plus_mm: 3, polarised: false}
  - {name: converter or upright chip, words: [converter, conv, dcdc, sip], letters: [U, IC, PS], height_mm: 10, polarised: true}
  - {name: push button, words: [sw push, tactile, tact, b 3 f], height_mm: 5, polarised: false}
  - {name: key switch, words: [cherry, mx, kailh, alps], letters: [SW, S, K, MX], also: [sw, switch, keyswitch, mx], height_mm: 15}
  - {name: trimmer, words: [trimmer, trimpot, 3266, 3296, 3362, 3386, pt 6, pt 10], height_mm: 9, polarised: true}
  - {name: potentiometer or encoder, words: [potentiometer, pot, encoder], height_mm: 25, polarised: true}
  - {name: terminal block, words: [terminal block, screw terminal], height_mm: 12, polarised: true}
  - {name: box header, words: [idc, shrouded], height_mm: 9, polarised: true}
  - {name: keyed connector, words: [jst, molex, friction lock], height_mm: 10, polarised: true}
  - {name: small USB socket, words: [usb], also: [mini, micro, usb c], height_mm: 4}
  - {name: large connector, words: [dsub, d sub, db 9, db 15, db 25, rj 11, rj 12, rj 45, usb, jack, bnc], height_mm: 13}
  - {name: angled header, words: [header, hdr, pin socket], also: [horizontal, right angle, angled], height_mm: 6, polarised: true}
  - {name: header or socket strip, words: [header, hdr, pinheader, pinhd, pin socket, socket strip], height_mm: 8.5, polarised: false}
  - {name: coin cell holder, words: [cr 2032, 2032, cr 1220], height_mm: 8, polarised: true}
  - {name: battery holder, words: [battery holder, aa, aaa], also: [holder, battery], height_mm: 16, polarised: true}
  - {name: module on headers, words: [module, arduino, pico, teensy], letters: [A, U, M, MOD], height_mm: 14, polarised: true}
  - {name: relay, words: [relay], height_mm: 16, polarised: true}
  - {name: buzzer, words: [buzzer, speaker], height_mm: 9.5, polarised: true}

  # By the letters of the reference, for what the names leave open.
  - {name: upright by its pads, letters: [R, D, ZD, DZ, CR, L, FB], below_pitch_mm: 4, height_mm: 9}
  - {name: resistor or choke, letters: [R, L, FB], pins: 2, height_mm: 2.5, polarised: false}
  - {name: diode, letters: [D, ZD, DZ, CR], pins: 2, height_mm: 2.5, polarised: true}
  - {name: LED, letters: [LED, LD], height_mm: 8, polarised: true}
  - {name: small capacitor, letters: [C], below_uf: 1, height_mm: 6, polarised: false}
  - {name: large capacitor, letters: [C], from_uf: 4.7, height_mm: 11, polarised: true}
  - {name: capacitor, letters: [C], height_mm: 7}
  - {name: resistor network, letters: [R, RN, RP, RA, RR], height_mm: 5.5, polarised: true}
  - {name: chip, letters: [U, IC], height_mm: 4.5, polarised: true}
  - {name: transistor, letters: [Q, TR], height_mm: 7.5, polarised: true}
  - {name: crystal, letters: [Y, XTL, XTAL], height_mm: 4, polarised: false}
  - {name: fuse, letters: [F], height_mm: 10, polarised: false}
  - {name: jumper or test pin, letters: [JP, TP], height_mm: 8.5, polarised: false}
  - {name: connector or switch, letters: [J, P, CN, CON, X, S, SW], height_mm: 12}
  - {name: relay, letters: [K, RL, RLY], height_mm: 16, polarised: true}
  - {name: potentiometer, letters: [RV, VR, POT], height_mm: 15}
