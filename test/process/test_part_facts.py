"""Heights, directions and bins."""

import re
from pathlib import Path

import pytest

from hrc_scheduler.formats.process.file import Process


def part_of(import_text, reference, value, footprint, description="", keys=""):
    text = f'Reference,Value,Footprint,Description,Mounting\n{reference},"{value}","{footprint}","{description}",THT'
    return import_text(text, keys).product.parts[0]


@pytest.mark.parametrize(
    ("row", "height_mm", "estimated", "polarised"),
    [
        (("R1", "1k", "Resistor_THT:R_Axial_DIN0411_L9.9mm_D3.6mm_P12.70mm_Horizontal"), 3.6, True, False),
        (("R1", "1k", "R_Axial_DIN0207_L6.3mm_D2.5mm_P2.54mm_Vertical"), 8.8, True, False),
        (("D1", "1N4148", "D_DO-35_SOD27_P2.54mm_Vertical_AnodeUp"), 9, True, True),
        (("D1", "1N4148", ""), 2.5, True, True),
        (("D1", "red", "LED_THT:LED_D3.0mm"), 6, True, True),
        (("D1", "red", "LED_Rectangular_W5.0mm_H2.0mm"), 8, True, True),
        (("R1", "8 x 1k", "SIP-9"), 5.5, True, True),
        (("C1", "1u", "E2,5-6"), 11, True, True),
        (("C1", "10u", "CP_Radial_D5.0mm_H11.5mm_P2.00mm"), 11.5, False, True),
        (("C1", "10u", "CAPPRD200W50D500H1200"), 12, False, True),
        (("C1", "10u", "CP_Axial_L10.0mm_D6.0mm_P15.00mm_Horizontal"), 6, True, True),
        (("C1", "1u", "RAD-0.1", "Electrolytic, height=7mm"), 7, False, True),
        (("C1", "0.1uF", "RAD-0.1"), 6, True, False),
        (("C1", "4u7", "RAD-0.1"), 11, True, True),
        (("C1", "1u", "RAD-0.1"), 7, True, None),
        (("U1", "NE555", "DIP-8_W7.62mm"), 4.5, True, True),
        (("U1", "NE555", "DIP-8_W7.62mm_Socket"), 5, True, True),
        (("U1", "7805", "TO-220-3_Vertical"), 19, True, True),
        (("U1", "7805", "TO-220-3_Horizontal_TabDown"), 5, True, True),
        (("J1", "Relay out", "PinHeader_1x02_P2.54mm_Vertical"), 8.5, True, False),
        (("J1", "bus", "Connector_IDC:IDC-Header_2x08_P2.54mm_Vertical"), 9, True, True),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, tuple) else "",
)
def test_names_give_the_height_and_whether_direction_matters(import_text, row, height_mm, estimated, polarised):
    part = part_of(import_text, *row)
    assert (part.height_mm, part.height_estimated, part.polarised) == (height_mm, estimated, polarised)


def test_a_part_of_no_family_is_reported_and_a_plant_can_add_one(import_text):
    text, keys = (
        "Reference,Footprint,Mounting\nZ1,Acme_Gizmo2,THT",
        "families: [{name: x, words: [gizmo], height_mm: 3}]",
    )
    assert "In no family of packages, so taken as 12 mm tall (1): Z1" in import_text(text).report.lines()
    assert import_text(text, keys).product.parts[0].height_mm == 3


def test_a_bin_is_found_by_value_and_package(import_text):
    keys = "bins: [{value: red, package: d3.0, bin: B4}, {value: red, bin: B5}, {value: 1k, bin: 07}]"
    rows = [("D1", "red", "LED_D3.0mm"), ("D1", "red", "LED_D5.0mm"), ("R1", "1K", ""), ("R1", "2k", "")]
    assert [part_of(import_text, *row, keys=keys).bin for row in rows] == ["B4", "B5", "07", ""]


@pytest.mark.parametrize(
    ("name", "function", "mark"),
    [
        ("D_DO-41_P10.16mm", "", "K"),
        ("D_DO-41_P10.16mm", "A", "A"),
        ("CP_Radial_D5.0mm", "", "+"),
        ("MyDiode", "", "1"),
    ],
)
def test_a_pole_is_named_only_where_the_file_leaves_no_doubt(import_text, name, function, mark):
    board = f"""(kicad_pcb (footprint "{name}" (at 20 20) (property "Reference" "D1")
      (pad "1" thru_hole rect (at 0 0) (drill 1) (pinfunction "{function}"))
      (pad "2" thru_hole oval (at 9 0) (drill 1))))"""
    assert import_text(board, name="b.kicad_pcb").product.parts[0].pin_1_mark == mark


def test_the_documented_process_file_loads_and_every_key_is_documented(import_text):
    page = (Path(__file__).parents[2] / "docs" / "process.md").read_text()
    example = re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1]
    parts = import_text(
        "Reference,Value,Footprint,Mounting\nR1,10k,,THT\nT1,9V,EI30,THT", example, version=""
    ).product.parts
    assert [(part.bin, part.height_mm) for part in parts] == [("A3", 2.5), ("", 24)]
    schema = Process.model_json_schema()
    keys = {key for model in (schema, *schema["$defs"].values()) for key in model["properties"]}
    assert keys - set(re.findall(r"`(\w+)`", page)) == set()
