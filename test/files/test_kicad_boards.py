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
