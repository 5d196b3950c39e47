"""Parts lists and placement files as CAD systems and people write them."""

import io
import struct
import zipfile

import pytest

from hrc_scheduler.formats.importing.names.mounting import infer_through_hole
from hrc_scheduler.formats.importing.parts import SourcePart
from hrc_scheduler.model.errors import InputError


def pins_of(imported, text, **options):
    return imported({"b.csv": text}, **options).pins


@pytest.mark.parametrize(
    ("reference", "footprint", "pins"),
    [
        *(("C1", name, 2) for name in ("CAPPRD500W60D1000H1600", "CAPPR5-5x5", "E2,5-6", "C050-025X075", "RB.2/.4")),
        *(("R1", name, 2) for name in ("RESAD1160W55L680D260", "0204/7", "0207/2V")),
        ("U1", "DIP254P762X533-18", 18),
        ("U1", "DIL16", 16),
        ("J1", "MA05-2", 10),
        ("J1", "HDR2X4", 8),
        ("J1", "1X06/90", 6),
        ("J1", "22-23-2041", 4),
        ("J1", "DSUB-9_Male_Vertical_MountingHoles", 9),
        ("F1", "Fuseholder_5x20_THT", 2),
        ("C1", "Radial_4x7", 2),
        ("X1", "Oscillator_DIP-14", 4),
    ],
)
def test_standard_through_hole_names(imported, reference, footprint, pins):
    result = imported({"b.csv": f'Ref,Footprint\n{reference},"{footprint}"'})
    assert result.pins == {reference: pins}
    assert not any(line.startswith("Doubtful") for line in result.report.lines())


@pytest.mark.parametrize(
    ("footprint", "through_hole"),
    [
        *((name, False) for name in ("CAPC1608X90N", "SOIC127P600X175-8N", "R0805", "SO08", "PANASONIC_D", "HC49UP")),
        *((name, None) for name in ("5-1206-12", "LM1206", "G5LE1210", "USB_Mini-B", "SMA")),
    ],
)
def test_surface_mount_names_and_part_numbers(footprint, through_hole):
    assert infer_through_hole(SourcePart("J1", footprint=footprint)) is through_hole


def test_a_part_of_unknown_mounting_is_kept_however_many_others_are_surface_mount(imported):
    result = imported({"b.csv": "Ref,Footprint\nR1-R90,0603\nK1,G5LE"})
    assert list(result.pins) == ["K1"]
    assert any(line.startswith("Doubtful: mounting") and line.endswith("K1") for line in result.report.lines())


def test_headings_hold_until_the_next_one(imported):
    rows = ["SMD parts,,see drawing", "U1,A", "Connectors", "J1,B", "Through Hole", "Relays", "K1,C"]
    result = imported({"b.csv": "\n".join(["Ref,Footprint,Notes", *rows, "Do not fit", "K2,C", "Others", "K3,C"])})
    assert list(result.pins) == ["J1", "K1", "K3"]
    assert result.report.remarks["Through-hole, by the heading that it stands under"] == ["K1", "K3"]


@pytest.mark.parametrize(
    ("reference", "value", "fitted"),
    [
        *(("R2", value, False) for value in ("NF", "n.b.", "10k/NC", "DNS", "not assembled", "OPEN")),
        *(("C2", value, True) for value in ("100 nF", "10uF/NP")),
        ("SW2", "NC", True),
    ],
)
def test_ways_to_say_not_fitted(imported, reference, value, fitted):
    assert (reference in pins_of(imported, f"Ref,Value\nR1,1k\n{reference},{value}")) is fitted


LISTS = {
    "no digits": 'Qty,Package,Parts\n2,1X02,"IN, OUT"\n4,,Screws',
    "device": 'Parts,Package,Device\n"IN, OUT",JST,2 pin header',
    "inch mark": '"Parts";"Description";"Package"\n"IN, OUT";"Pitch 0.1"";"1X02"',
    "inch mark inside": '"Parts","Description","Package"\n"IN, OUT","0.1" pitch, tinned","1X02"',
    "line break": 'Parts,Description,Package\n"IN, OUT","Header\nstraight",1X02',
    "markdown": "| Ref | Package |\n| --- | :---: |\n| IN, OUT | 1X02 |",
    "orcad": "Item\tQuantity\tReference\tPCB Footprint\n______\n1\t2\tIN,\t1X02\n\t\tOUT",
    "translated": 'Référence;Quantité;Empreinte\n"IN, OUT";2;1X02',
    "kicad in polish": '"Id";"Oznaczenie";"Obudowa";"Ilość";"Oznaczenie"\n1;"IN,OUT";"1X02";2;"x"',
    "mixed encodings": b'Ref,Package,Value,Notes\n"IN, OUT",1X02,85 \xb0C,1 \xc2\xb5F',
    "eagle": "Partlist\n\nQty Value  Package Parts   Description\n2   a b    1X02    IN, OUT PIN HEADER",
}


@pytest.mark.parametrize("name", LISTS)
def test_ways_to_write_a_list(imported, name):
    assert pins_of(imported, LISTS[name]) == {"IN": 2, "OUT": 2}


def test_mixed_encodings_keep_the_letters_of_both(imported, caplog):
    (part,) = imported({"b.csv": b"Ref,Value\nC1,1 \xc2\xb5F 85 \xb0C"}).product.parts
    assert part.value == "1 µF 85 °C" and "mixes UTF-8" in caplog.text


def test_references_are_found_by_what_they_look_like_and_unused_columns_are_named(imported):
    result = imported({"b.csv": "Part,Qty,Where,Price\nLM358,1,U1,0.3\n10k,2,R1 R2,0.1"})
    assert list(result.pins) == ["R1", "R2", "U1"]
    assert result.report.lines()[0].endswith("not used (--column names one) (1): Price")
    assert "read from the column 'Where'" in result.report.lines()[1]


PLACED = {
    "b.mnb": "R1 25.40 12.70  60 4.7 k 0207/10\n",
    "PnP_b_back.txt": "R1\t25.40\t12.70\t60.00\t4.7 k\t0207/10\n",
    "partlist.txt": "Part Value Package Library Position (mil) Orientation\n\n"
    "R1   4.7 k 0207/10 rcl     (1000 500)     MR60\n",
    "b.pkp": "LABCENTER PROTEUS PICK AND PLACE FILE\n\nFields: Part ID, Value, Package, Layer, Rotation, X, Y\n"
    'Units:  Rotation - degrees, X/Y - thou\nNotes: from the origin\n\n"R1","4.7 k","RES40",BOT,120,1000,500\n',
    "b_pnp.txt": "*Pick And Place List\n*No;Value;Package;X;Y;Rotation;Side;Name\n1;;;9;-9;0;Top;Via1\n"
    "2;;;9;-9;0;Top;TXT1\n3;4.7 k;THT;25.4;-12.7;-120;Bottom;R1\n",
    "altium.txt": "Designator Comment Layer Footprint Center-X(mm) Center-Y(mm) Rotation Description\n"
    'R1 "4.7 k" BottomLayer AXIAL-0.4 25.4 12.7 120 "Resistor\n\nRated at: 1 W"\n',
}


@pytest.mark.parametrize("name", PLACED)
def test_placement_files_with_a_shape_of_their_own(imported, name):
    (part,) = imported({name: PLACED[name]}).product.parts
    assert (part.reference, part.value, part.position) == ("R1", "4.7 k", (25.4, 12.7))
    assert (part.side, part.rotation_deg) == ("bottom", 120)


@pytest.mark.parametrize("empty", [{"bottom.csv": "Ref,PosX,PosY,Side\n"}, {"b.mnb": ""}])
def test_an_empty_placement_file_for_the_other_side_is_fine_but_not_by_itself(imported, empty):
    assert imported(empty | {"top.csv": "Ref,PosX,PosY\nR1,5,5"}).product.id == "top"
    with pytest.raises(InputError, match="no rows"):
        imported(empty)


def zipped(name, text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, text)
    return content.getvalue()


def ods(**sheets):
    def cell(value):
        if isinstance(value, str):
            return f"<table:table-cell><text:p>{value.replace(' ', '<text:s/>')}</text:p></table:table-cell>"
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    padding = '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    empty = f'<table:table-row table:number-rows-repeated="1000000">{padding}'
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}{padding}" for row in rows)
        + f"{empty}</table:table>"
        for name, rows in sheets.items()
    )
    return zipped("content.xml", f"<office:document-content>{tables}</office:document-content>")


def xls(**sheets):
    """BIFF8 records in a compound file: one sector of allocation table, one of directory, and then the stream."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def cell(row, column, value):
        if isinstance(value, str):
            return record(0x204, struct.pack("<HHHHB", row, column, 0, len(value), 0) + value.encode("latin-1"))
        return record(0x203, struct.pack("<HHHd", row, column, 0, value))

    def section(kind, records):
        return record(0x809, struct.pack("<HH12x", 0x600, kind)) + records + record(0x0A)

    def workbook(offsets):
        names = (
            struct.pack("<IHBB", at, 0, len(name), 0) + name.encode() for name, at in zip(sheets, offsets, strict=True)
        )
        return section(
            5,
            record(0x31, bytes(14) + b"\1\0A")
            + record(0xE0, bytes(20))
            + b"".join(record(0x85, name) for name in names),
        )

    def entry(name, kind, child, start, size):
        title = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiI4x", title, len(title), kind, 1, -1, -1, child, start, size)

    bodies = [
        section(0x10, b"".join(cell(y, x, value) for y, row in enumerate(rows) for x, value in enumerate(row)))
        for rows in sheets.values()
    ]
    first = len(workbook([0] * len(sheets)))
    offsets = [first + sum(map(len, bodies[:index])) for index in range(len(bodies))]
    header = struct.pack(
        "<8s16xHHHHH10xiiiiiiiii",
        b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
        62,
        3,
        0xFFFE,
        9,
        6,
        1,
        1,
        0,
        4096,
        -2,
        0,
        -2,
        0,
        0,
    )
    allocation = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    sectors = header.ljust(512, b"\xff") + allocation.ljust(512, b"\xff") + directory.ljust(512, b"\0")
    return sectors + (workbook(offsets) + b"".join(bodies)).ljust(4096, b"\0")


@pytest.mark.parametrize("workbook", [ods, xls])
def test_other_workbooks_are_read_and_their_unused_sheets_named(imported, workbook):
    rows = [["Ref", "Qty", "Value", "Pins"], ["U1 U2", 2, 4.7, 14]]
    result = imported({"b.book": workbook(Cover=[["Our board"]], Parts=rows)})
    assert (result.pins, result.product.parts[0].value) == ({"U1": 14, "U2": 14}, "4.7")
    assert result.report.lines()[0] == "Sheets of b.book not used (--sheet names one) (1): Cover"


@pytest.mark.parametrize("workbook", [ods, xls])
def test_a_sheet_of_flags_is_passed_over_for_the_sheet_of_times(imported, workbook):
    titles = ["Task", "Human", "Robot"]
    content = workbook(Who=[titles, ["a", 1, 0], ["b", 1, 1]], Times=[titles, ["a", 20, 0], ["b", 5, 9]])
    tasks = imported({"t.book": content}).product.tasks
    assert [task.durations for task in tasks] == [{"human": 20}, {"human": 5, "robot": 9}]


REFUSED = {
    "line 2, column 'Qty': 'R2' is no quantity, so the row is shifted": ("b.csv", "Ref,Qty,Description\nR1,R2,2,x"),
    "line 1: no header found in 'A', 'B', 'C'": ("b.csv", 'A;B;C\n1;"a,b,c,d,e";2\n2;f;3'),
    "no header found": ("b.csv", "Name,Amount\nFlour,500\nSugar,200"),
    "line 3: does not line up": (
        "b.txt",
        "Part Value Package Library\nR1   1k    0207/10 rcl\nR2   a long one 0207/10",
    ),
    "is an Altium board; export the board as IPC-2581": ("b.PcbDoc", b"\xd0\xcf\x11\xe0"),
    "is a Gerber file": ("b.gtl", "G04 top*\n%FSLAX46Y46*%"),
    "is an archive; .*ODB": ("b.zip", zipped("odb/matrix", "")),
    "is a board of Eagle 5 or older": ("b.brd", b"\x10\x80\x01\0"),
    "is a binary board, as Cadence Allegro": ("b.brd", b"\x03\x10\x13\0\x03\0\0\0"),
    "is a web page": ("b.xls", "<html><table></table></html>"),
    "is a PDF document": ("b.pdf", "%PDF-1.4"),
    "is a damaged or protected workbook; save it again as .xlsx or CSV$": ("b.xls", xls(A=[["Ref"]])[:1600]),
}


@pytest.mark.parametrize("expected", REFUSED)
def test_refusals(imported, expected):
    name, content = REFUSED[expected]
    with pytest.raises(InputError, match=f"{name}: .*{expected}"):
        imported({name: content})
