import pytest

from hrc_scheduler.model.errors import InputError

OUTLINE = '(gr_rect (start 100 50) (end 180 100) (layer "Edge.Cuts"))'
LEADS = '(pad "1" thru_hole circle (at 0 0) (drill 0.8)) (pad "2" thru_hole circle (at 10 0) (drill oval 0.8 1))'
SCREW = '(pad "1" thru_hole circle (at 0 0) (drill 3.2))'
SMD = '(pad "1" smd rect (at 0 0))'


def footprint(reference, name="R_Axial", at="110 60", pads=LEADS, value="1k", layer="F.Cu"):
    fields = f'(property "Reference" "{reference}") (property "Value" "{value}")'
    return f'(footprint "{name}" (layer "{layer}") (at {at})\n{fields} {pads})'


def board(*items, outline=OUTLINE):
    return {"b.kicad_pcb": "\n".join(["(kicad_pcb (version 20240108)", *items, outline, ")"])}


@pytest.mark.parametrize(
    ("reference", "name", "steps"),
    [
        ("R1", "R_Axial_DIN0207", ["bend", "place", "solder", "cut"]),
        ("D1", "Mine", ["bend", "place", "solder", "cut"]),
        ("D1", "LED_THT:LED_D3.0mm", ["place", "solder", "cut"]),
        ("C1", "CP_Radial_D5.0mm", ["place", "solder", "cut"]),
        ("LED1", "PinHeader_1x02", ["place", "solder"]),
    ],
)
def test_a_part_gets_the_steps_that_apply_in_a_chain(imported, reference, name, steps):
    tasks = imported(board(footprint(reference, name))).product.tasks
    assert [task.id for task in tasks if task.parts] == [f"{reference}.{step}" for step in steps]
    assert [task.predecessors for task in tasks[1:]] == [[task.id] for task in tasks[:-1]]


@pytest.mark.parametrize(("at", "position"), [("110 60", (15, 40)), ("110 60 90", (10, 45)), ("110 60 180", (5, 40))])
def test_a_position_is_the_middle_of_the_holes_from_the_lower_left_corner(imported, at, position):
    product = imported(board(footprint("R1", at=at, layer="B.Cu"))).product
    place = product.task_by_id["R1.place"]
    assert (place.position, place.side, product.size_mm) == (position, "bottom", (80, 50))


@pytest.mark.parametrize(
    ("outline", "size"),
    [
        ("(gr_circle (center 120 60) (end 150 100) (layer Edge.Cuts))", (100, 100)),
        ("(gr_arc (start 100 60) (mid 120 40) (end 140 60) (layer Edge.Cuts))", (40, 20)),
        ("(gr_arc (start 140 60) (mid 100 60) (end 120 80) (layer Edge.Cuts))", (40, 40)),
        ("(gr_arc (start 120 60) (end 140 60) (angle -90) (layer Edge.Cuts))", (20, 20)),
        ("(gr_poly (pts (xy 0 0) (xy 30 0) (arc (start 30 0) (mid 40 10) (end 30 20))) (layer Edge.Cuts))", (40, 20)),
        ("(gr_curve (pts (xy 0 0) (xy 0 40) (xy 50 40) (xy 50 0)) (layer Edge.Cuts))", (50, 30)),
        (footprint("B1", at="0 0 90", pads="(fp_line (start 0 0) (end 70 30) (layer Edge.Cuts))"), (30, 70)),
        ("(gr_line (start 0 0) (end 500 500) (layer F.SilkS))", (20, 20)),
    ],
)
def test_the_size_comes_from_any_kind_of_outline(imported, outline, size):
    assert imported(board(footprint("R1"), outline=outline)).product.size_mm == size


def test_an_old_file_with_bare_odd_names(imported):
    fields = "(fp_text reference 007) (fp_text value 1/4\"'s)"
    module = f"(module lib:R;x (layer F.Cu) (at 110 60) (net 1 /D[0) {fields} {LEADS})"
    assert imported(board(module)).product.part_by_reference["007"].value == "1/4\"'s"


def test_what_needs_no_work_is_left_out_with_its_reason(imported):
    result = imported(
        board(
            footprint("R1", pads=f"(attr through_hole exclude_from_bom) {LEADS}"),
            footprint("R2", pads=f"(attr through_hole dnp) {LEADS}"),
            footprint("R3", value="10k (DNP)"),
            footprint("P1", "Arduino_1pin", pads=SCREW),
            footprint("H1", "Hole_Pad_Via", pads=SCREW + SCREW.replace("3.2", "0.5") * 8),
            footprint("J1", "Banana_Jack_1Pin", pads=SCREW),
            footprint("J2", "Jack_With_MountingHoles", pads=LEADS + SCREW),
            footprint("U1", "QFN_ThermalVias", pads=SMD + SCREW.replace("3.2", "0.3")),
            footprint("G***", "Logo", pads=""),
        )
    )
    assert result.pins == {"J1": 1, "J2": 3, "R1": 2}
    assert set(result.report.lines()[:4]) == {
        "Left out, marked do-not-populate (2): R2, R3",
        "Left out, a mounting hole (2): H1, P1",
        "Left out, surface-mount (1): U1",
        "Left out, no pins (a logo, a mark or an edge connector) (1): G***",
    }


def test_repeated_references_are_all_fitted(imported):
    result = imported(board(footprint("R1"), footprint("R1", at="150 60"), footprint("R1_2")))
    assert sorted(result.pins) == ["R1", "R1_2", "R1_3"]
    assert result.product.task_by_id["R1_3.place"].position == (55, 40)
    assert "The reference repeats, so these got a number (1): R1_3" in result.report.lines()


def test_keep_and_skip_overrule_the_files(imported):
    files = board(footprint("R1"), footprint("R2", value="DNP"))
    assert list(imported(files, keep={"R2"}, skip={"R1"}).pins) == ["R2"]
    with pytest.raises(InputError, match="unknown reference 'R9'"):
        imported(files, skip=frozenset({"R9"}))


def test_durations_follow_the_process_file_and_the_pin_count(imported, write):
    process = """
load: {human: {seconds: 10}}
unload: {human: {seconds: 1}}
steps: {fit: {text: "{pins} pins of {part}", human: {seconds: 10, per_pin: 20}, robot: {per_pin: 5, max_pins: 2}}}
leads: {axial: [fit], radial: [fit], rigid: [fit]}
"""
    files = board(footprint("R1"), footprint("J1", pads=LEADS * 2))
    tasks = imported(files, process=write("process.yaml", process), time_unit_s=10).product.task_by_id
    assert (tasks["R1.fit"].durations, tasks["J1.fit"].durations) == ({"human": 5, "robot": 1}, {"human": 9})
    assert (tasks["unload"].durations, tasks["J1.fit"].text) == ({"human": 1}, "4 pins of J1 (1k)")
    with pytest.raises(InputError, match=r"process.yaml: line 5, leads.rigid\[0\]: unknown step 'fitt'"):
        imported(files, process=write("process.yaml", process.replace("rigid: [fit]", "rigid: [fitt]")))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(kicad_pcb\n" + footprint("R1")[:-20], "line 3: the file ends in the middle"),
        ("(kicad_pcb\n(a) b))", "line 2: a bracket or a quote has no partner"),
        ("(kicad_pcb\n" + footprint("R1", at="nan 0") + ")", "line 2: this footprint has a missing or impossible"),
        ("(kicad_pcb " + "(" * 100_000, "nested deeper than the limit"),
        ("(kicad_pcb " + footprint("C1", pads=SMD) + ")", "no through-hole part"),
        ("(kicad_sch (version 1))", "is a KiCad schematic"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(imported, text, expected):
    with pytest.raises(InputError, match=f"b.kicad_pcb: .*{expected}"):
        imported({"b.kicad_pcb": text})


def pad(name, x, y=0, drill=0.8, kind="thru_hole", more=""):
    return f'(pad "{name}" {kind} circle (at {x} {y}) (size 1.6 1.6) (drill {drill}) {more})'


def box(left, right, half_width, layer="F.Fab"):
    return f"(fp_rect (start {left} {-half_width}) (end {right} {half_width}) (layer {layer}))"


def test_a_transform_places_as_at_does_and_may_scale(imported):
    placed = footprint("R1", at="110 80 90")
    moved = placed.replace("(at 110 80 90)", "(transform (translate 110 80) (rotate 90) (scale 1 1))")
    assert imported(board(moved)).product == imported(board(placed)).product
    (part,) = imported(board(moved.replace("scale 1 1", "scale 2 1"))).product.parts
    assert [pad.position for pad in part.pads] == [(10, 20), (10, 40)]
    with pytest.raises(InputError, match="line 2: the footprint 'R1' has no placement"):
        imported(board(placed.replace("(at 110 80 90)", "")))


def test_variants_are_named_and_can_be_chosen(imported):
    files = board(
        '(variants (variant (name "Full")) (variant (name "Lite")))',
        footprint("R1", pads=LEADS + '(variant (name "Lite") (field (name "Value") (value "2k")))'),
        footprint("R2", at="130 60", pads=LEADS + '(attr dnp) (variant (name "Full") (dnp no))'),
        footprint("R3", at="150 60", pads=LEADS + '(variant (name "Lite") (dnp yes))'),
    )
    default = imported(files)
    assert list(default.pins) == ["R1", "R3"] and default.report.lines()[0].endswith("variants (2): Full, Lite")
    assert list(imported(files, variant="Full").pins) == ["R1", "R2", "R3"]
    assert [(part.reference, part.value) for part in imported(files, variant="Lite").product.parts] == [("R1", "2k")]
    with pytest.raises(InputError, match="--variant: unknown variant 'Light'; did you mean 'Lite'"):
        imported(files, variant="Light")
    with pytest.raises(InputError, match="no board among these files has assembly variants"):
        imported(board(footprint("R1")), variant="Lite")


SIGNALS = "".join(pad(number, number, 3, kind="smd") for number in range(1, 6))


@pytest.mark.parametrize(
    ("pads", "pins"),
    [
        (SIGNALS + pad(6, 0, drill=0.3) + pad(7, 1, drill=0.3), None),
        ("(attr smd)" + SIGNALS + pad(6, 0, drill=0.6) + pad(7, 1, drill=0.6), None),
        (SIGNALS + pad("S1", 0, drill=1.2) + pad("S1", 8, drill=1.2), None),
        (SIGNALS + pad(6, 0) + pad(7, 8), None),
        (SIGNALS + "".join(pad(number, 2 * number) for number in range(1, 6)), 5),
        ("(attr smd)" + LEADS, 2),
    ],
    ids=["vias", "wide vias", "shield", "numbered pegs", "castellated module", "wrong attribute"],
)
def test_vias_and_pegs_make_no_through_hole_part(imported, pads, pins):
    assert imported(board(footprint("R1"), footprint("U1", "Mine", "140 80", pads))).pins.get("U1") == pins


@pytest.mark.parametrize(
    ("field", "fitted"),
    [('"Populate" "No"', False), ('"DNP" "x"', False), ('"Config" "DNF"', False), ('"DNP" ""', True)],
)
def test_a_field_can_say_that_a_part_is_not_fitted(imported, field, fitted):
    files = board(footprint("R1"), footprint("R2", at="140 60", pads=f"(property {field}) {LEADS}"))
    assert ("R2" in imported(files).pins) is fitted


@pytest.mark.parametrize(
    ("reference", "pitch", "body", "bent"),
    [
        ("L1", 5, "", False),
        ("L1", 10, "", True),
        ("L1", 10, box(-2, 12, 7), False),
        ("D1", 2.54, box(-1, 1, 1), True),
        ("C1", 15, box(-1, 16, 3), False),
        ("C1", 15, box(3, 12, 3), True),
    ],
)
def test_the_pads_tell_an_upright_part_from_one_with_leads_to_bend(imported, reference, pitch, body, bent):
    product = imported(board(footprint(reference, "Mine", pads=pad(1, 0) + pad(2, pitch) + body))).product
    assert (f"{reference}.bend" in product.task_by_id) is bent


def test_parts_off_the_board_and_alternatives_are_reported_but_a_part_under_a_module_is_not(imported):
    module = pad(1, 0, 0) + pad(2, 20, 0) + pad(3, 0, 15) + pad(4, 20, 15)
    files = board(
        *(footprint("R1", at="20 60"), footprint("R2"), footprint("R3", at="112 60")),
        *(footprint("A1", "Module", "140 70", module), footprint("R4", at="145 77")),
    )
    assert imported(files).report.lines()[:2] == [
        "Outside the board's outline, but kept (else give --skip) (1): R1",
        "In the place of R2, so perhaps alternatives (--skip those not fitted) (1): R3",
    ]
    assert not any("R4" in line and "place" in line for line in imported(files).report.lines())


def test_fields_give_a_height_and_a_bin_and_a_list_may_name_another_bin(imported):
    files = board(footprint("R1", pads=f'(property "Height" "3,5 mm") (property "Bin" "A4") {LEADS}'))
    (part,) = imported(files).product.parts
    assert (part.height_mm, part.height_estimated, part.bin) == (3.5, False, "A4")
    assert imported(files | {"bom.csv": "Ref,Bin\nR1,B7"}).product.parts[0].bin == "B7"


PLUS = "(fp_line (start 11 2) (end 13 2) (layer F.SilkS)) (fp_line (start 12 1) (end 12 3) (layer F.SilkS))"


@pytest.mark.parametrize(
    ("reference", "pads", "mark"),
    [
        ("D1", pad(1, 0, more='(pinfunction "K_1")') + pad(2, 10), "K"),
        ("C1", pad(1, 0) + pad(2, 10) + PLUS, "-"),
        ("C1", pad(2, 0) + pad(1, 10) + PLUS, "+"),
        ("C1", LEADS, "1"),
    ],
)
def test_the_pole_at_pin_1(imported, reference, pads, mark):
    assert imported(board(footprint(reference, "Mine", pads=pads))).product.parts[0].pin_1_mark == mark


def test_without_an_outline_pads_and_body_move_to_the_corner_with_their_part(imported):
    (part,) = imported(board(footprint("R1", pads=LEADS + box(2, 8, 1, "F.SilkS")), outline="")).product.parts
    assert (part.position, part.pin_1, part.pads[1].position) == ((10, 10), (5, 10), (15, 10))
    assert set(part.body) == {(7, 9), (13, 9), (13, 11), (7, 11)}
