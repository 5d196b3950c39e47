import csv
import io
import zipfile

import openpyxl
import pytest
from commands import run_command

from hrc_scheduler.formats import load_products
from hrc_scheduler.formats.importing.names.mounting import infer_through_hole
from hrc_scheduler.formats.importing.names.pins import infer_pins
from hrc_scheduler.formats.importing.parts import SourcePart
from hrc_scheduler.model.errors import InputError

ROWS = [
    ["Designator", "Qty", "Value", "Footprint"],
    ["C1, C2", "2", "4.7µF", "C_Disc_D5.0mm"],
    ["R1-R3", "3", "10k", "R_Axial_DIN0207"],
    ["U1", "1", "NE555", "DIP-8"],
    ["C3", "1", "100n", "C_0603"],
]
PINS = {"C1": 2, "C2": 2, "R1": 2, "R2": 2, "R3": 2, "U1": 8}


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def as_workbook(**sheets):
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(content)
    return content.getvalue()


UNTIDY = [
    ["Parts list", "rev B"],
    [],
    [" DESIGNATOR ", "*QTY", "value", "Package"],
    *ROWS[1:3],
    [""] * 4,
    *ROWS[3:],
    ["Total", "7"],
]
SAVED = {
    "bom.csv": as_csv(ROWS).encode("utf-8-sig"),
    "semicolons.csv": ("sep=;\n" + as_csv(ROWS, ";")).encode("cp1252"),
    "excel.txt": as_csv(ROWS, "\t").encode("utf-16"),
    "untidy.csv": as_csv(UNTIDY),
    "pages.csv": as_csv([*ROWS[:3], ROWS[0], *ROWS[3:]]),
    "bom.xlsx": as_workbook(Cover=[["Our board"]], Parts=UNTIDY),
}


@pytest.mark.parametrize("name", SAVED)
def test_any_way_of_saving_reads_alike(imported, name):
    result = imported({name: SAVED[name]}, product_id="p")
    assert result.pins == PINS
    assert result.product == imported({"clean.csv": as_csv(ROWS)}, product_id="p").product


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("C1 C2;C3", "C1 C2 C3"),
        ("D1-3", "D1 D2 D3"),
        ("R8 – R10, R12", "R8 R9 R10 R12"),
        ("R08..R10", "R08 R09 R10"),
        ("R1, 2, 5-6", "R1 R2 R5 R6"),
        ("USB, R1", "R1 USB"),
        ("J1 J2 USB", "J1 J2 USB"),
        ("J1-A, R_BODGE1", "J1-A R_BODGE1"),
        ("R1, R2 (DNP), R3", "R1 R3"),
        ("R1\nR2 (near the edge)", "R1 R2"),
    ],
)
def test_grouped_references(imported, cell, names):
    assert list(imported({"b.csv": as_csv([["Ref", "Value"], [cell, "x"]])}).pins) == names.split()


@pytest.mark.parametrize(
    ("title", "fitted", "marked"),
    [
        ("Qty", "1", "0"),
        ("Qty", "1", "1 (DNF)"),
        ("DNP", "no", "X"),
        ("Populate", "yes", "No"),
        ("Value", "DNP3 relay", "10k DNI"),
        ("Notes", "Do not fit backwards", "Do Not Place"),
    ],
)
def test_do_not_populate_marks(imported, title, fitted, marked):
    result = imported({"b.csv": as_csv([["Ref", title], ["R1", fitted], ["R2", marked]])})
    assert list(result.pins) == ["R1"]
    assert "Left out, marked do-not-populate (1): R2" in result.report.lines()


@pytest.mark.parametrize(
    ("footprint", "through_hole", "pins"),
    [
        ("R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal", True, 2),
        ("PinHeader_2x03_P2.54mm_Vertical", True, 6),
        ("PinHeader_1x04_P2.54mm_Vertical_SMD_Pin1Left", False, 4),
        ("DIP-28_W15.24mm", True, 28),
        ("14-DIP", True, 14),
        ("R_Array_SIP9", True, 9),
        ("TO-220-5_Vertical", True, 5),
        ("TO-92_Inline", True, 3),
        ("SW_DIP_SPSTx02_Slide_6.7x6.64mm_W7.62mm", True, 4),
        ("R_0805_2012Metric", False, None),
        ("SOIC-8_3.9x4.9mm", False, None),
        ("TO-252-2", False, 3),
        ("HDSP-4850", None, None),
    ],
)
def test_what_a_footprint_name_tells(footprint, through_hole, pins):
    part = SourcePart("X1", footprint=footprint)
    assert infer_through_hole(part) is through_hole
    assert through_hole is False or infer_pins(part) == pins


def test_hardware_and_doubtful_remarks_are_reported(imported):
    result = imported({"b.csv": "Ref,Notes\nM3 screw,\nR1,DNP in rev A"})
    assert list(result.pins) == ["R1"]
    report = "\n".join(result.report.lines())
    assert "heading or remark (1): M3 screw" in report and "(else give --skip) (1): R1" in report


def test_inferences_and_unknowns_are_listed(imported):
    rows = [["Ref", "Footprint", "Pins", "Mounting"], ["U1", "DIP-8"], ["U2", "Custom"], ["U3", "Custom", "5", "THT"]]
    result = imported({"b.csv": as_csv(rows)})
    assert result.pins == {"U1": 8, "U2": 8, "U3": 5}
    guesses = [
        (line.startswith("Doubtful"), line.rpartition(": ")[2]) for line in result.report.lines() if "infer" in line
    ]
    assert guesses == [(False, "U1"), (True, "U2"), (False, "8 for U1"), (True, "8 for U2")]
    assert list(imported({"b.csv": as_csv(rows)}, assume="smd").pins) == ["U1", "U3"]


PLACEMENTS = {
    "jlc.csv": "Designator,Mid X,Mid Y,Layer,Rotation\nR1,25.4mm,12.7mm,Top,0\nR2,50.8 mm,63.5 mm,Bottom,90",
    "bare.csv": "Designator,Mid X,Mid Y,Layer\nR1,25.4,12.7,T\nR2,50.8,63.5,B",
    "german.csv": "Designator;Mid X;Mid Y;Layer\nR1;25,400;12,700;top\nR2;50,800;63,500;bottom",
    "grouped.csv": "Designator;X (mil);Y (mil);Layer\nR1;1.000;500,0;top\nR2;2.000;2.500,0;bottom",
    "wide.csv": "Designator,Mid X（mil）,Mid Y（mil）,Layer\nR1,1000,500,T\nR2,2000,2500,B",
    "units_row.csv": "Ref,X,Y,Side\n,(in),(in),\nR1,1,0.5,top\nR2,2,2.5,bottom",
    "kicad.pos": "## Unit = inches, Angle = deg.\n# Ref Val Package PosX PosY Rot Side\n"
    "R1  10 k  R_Axial  1.0  0.5  0.0  top\nR2    R_Axial  -2.0  2.5  90.0  bottom\n## End",
    "altium.txt": "Altium Designer Pick and Place Locations\n\nUnits used: mil\n\n"
    "Designator Comment Layer Footprint Center-X(mil) Center-Y(mil) Rotation Description\n"
    'R1 "1 k" TopLayer AXIAL-0.4 1000.000 500.000 0 "A, b"\nR2   BottomLayer AXIAL-0.4 2000.000 2500.000 90 ""',
    "protel.txt": "Designator Footprint   Mid X   Mid Y   Ref X   Ref Y TB  Rotation Comment\n\n"
    "R1 AXIAL0.4 1000mil 500mil 0mil 0mil T 0.00 1k 5%\nR2 AXIAL0.4 2000mil 2500mil 0mil 0mil B 90.00",
}


@pytest.mark.parametrize("name", PLACEMENTS)
def test_placement_files(imported, name):
    tasks = imported({name: PLACEMENTS[name]}).product.task_by_id
    found = [(tasks[task].position, tasks[task].side) for task in ("R1.place", "R2.place")]
    assert found == [((25.4, 12.7), "top"), ((50.8, 63.5), "bottom")]


def test_a_list_and_a_placement_file_are_joined_and_their_differences_reported(imported):
    placed = "Ref,PosX,PosY\nc1,100,-60\nU1,150,-80\nD9,120,-70"
    result = imported({"bom.csv": as_csv(ROWS), "pos.csv": placed}, origin=(90, -100))
    tasks = result.product.task_by_id
    assert (tasks["U1.place"].position, tasks["R1.place"].position, result.pins["U1"]) == ((60, 20), None, 8)
    assert {"Not in bom.csv (1): D9", "In bom.csv but not in pos.csv (5): C2, C3, R1-R3"} <= set(result.report.lines())


@pytest.mark.parametrize(
    ("content", "named", "settled"),
    [
        ("Ref,X,Y\nR1,1000,500\nR2,3000,900", "--units", {"units": "mil"}),
        ("Ref,X,Y\nR1,1,0.5\nR2,3,0.9\nR3,2,2", "--units", {"units": "inch"}),
        ('Ref,X (mm),Y (mm)\nR1,"25,400","12,700"', "--decimal", {"decimal": ","}),
        ("Nr.,X (mm),Y (mm)\nR1,25.4,12.7", "--column", {"columns": {"reference": "nr."}}),
        ("Ref,X (mm),Y (mm),Value\nR1,25.4,12.7,резистор".encode("cp1251"), "--encoding", {"encoding": "cp1251"}),
        (as_workbook(A=ROWS, B=ROWS, C=[["Ref", "X", "Y"], ["R1", 25.4, 12.7]]), "--sheet", {"sheet": "C"}),
    ],
    ids=["mil", "inch", "decimal", "column", "encoding", "sheet"],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(imported, content, named, settled):
    with pytest.raises(InputError, match=named):
        imported({"p.csv": content})
    assert imported({"p.csv": content}, **settled).product.task_by_id["R1.place"].position == (25.4, 12.7)


def packed(size):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * size)
    return content.getvalue()


REFUSED = {
    "line 2, column 'Ref': the range 'R1-R999999999' is longer than the limit": lambda: "Ref\nR1-R999999999",
    "runs backwards": lambda: "Ref\nR9-R1",
    "line 12: past the limit of 50,000 parts": lambda: "Ref\n" + "R1-R5000\n" * 100,
    "limit of 20,000 tasks": lambda: "Ref\nR1-R5000",
    "limit of 50,000 rows": lambda: "Ref\n" + "R1\n" * 50_001,
    "line past the limit": lambda: "Ref\n" + "R1," * 50_000,
    "unpacks to more than the limit": lambda: packed(33 * 2**20),
    "damaged or protected workbook": lambda: packed(10),
    "save it as .xlsx or CSV": lambda: b"\xd0\xcf\x11\xe0\xa1\xb1",
    "line 2: has 3 cells under 2 titles": lambda: "Ref,Qty\nR1, R2,2",
    "line 2: a quote opens here": lambda: 'Ref,Value\nJ1,"1/4 jack\nR1,1k\nR2,2k\n',
    "line 3: a quote opens here": lambda: 'Ref,Value\nR0,x\nJ1,"1/4 jack\nR1,"1k"\n',
    "line 2, column 'Y': 'n/a' is no length": lambda: "Ref,X,Y\nR1,1,n/a",
    "no side of a board": lambda: "Ref,X,Y,Side\nR1,1,2,left",
    "two columns have this title": lambda: "Ref,Value,Ref\nR1,1,R2",
    "no saved result": lambda: as_workbook(A=[["Ref", "X", "Y"], ["R1", "=1+1", "=2+2"]]),
    "no rows": lambda: "Ref,Qty\n",
}


@pytest.mark.parametrize("expected", REFUSED)
def test_refusals(imported, expected):
    with pytest.raises(InputError, match=f"b.csv: .*{expected}"):
        imported({"b.csv": REFUSED[expected]()})


@pytest.mark.parametrize("name", ["p.yaml", "p.json"])
def test_the_command_writes_products_and_prints_names_as_text(write, tmp_path, name):
    bom = write("bom.csv", as_csv([*ROWS, ["[bold]Screw", "4"]]))
    result = run_command("import", bom, "--output", tmp_path / name, "--id", "007", "--skip", "r2-3")
    assert result.status == 0 and "007: 4 parts with 14 pins" in result.out and "[bold]Screw" in result.out
    assert [product.id for product in load_products(tmp_path / name)] == ["007"]


@pytest.mark.parametrize(
    "options", [["--time-unit", "0"], ["--time-unit", "nan"], ["--column", "ref"], ["--column", "x=None"], ["--id", ""]]
)
def test_the_command_refuses_bad_options_and_keeps_the_output(write, options):
    output = write("p.yaml", "old")
    assert run_command("import", write("bom.csv", as_csv(ROWS)), "--output", output, *options).status == 2
    assert output.read_text() == "old"


def test_the_command_never_writes_over_its_input(write):
    bom = write("bom.csv", "Ref\nR1")
    assert run_command("import", bom, "--output", bom).status == 2
    assert bom.read_text() == "Ref\nR1"
