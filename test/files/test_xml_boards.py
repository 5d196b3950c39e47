"""Eagle and IPC-2581 boards. One design is written in each format, and must read as its KiCad board does."""

import pytest

from hrc_scheduler.formats.importing import xml_items
from hrc_scheduler.model.errors import InputError

# 50 x 30 mm. R1 is turned by 90 degrees, J1 is on the bottom and turned too, and C1 is surface-mount.
KICAD = """(kicad_pcb (gr_rect (start 10 -50) (end 60 -20) (layer "Edge.Cuts"))
(footprint "AXIAL" (layer "F.Cu") (at 20 -30 90) (property "Reference" "R1") (property "Value" "1k")
  (fp_rect (start 2 -1) (end 8 1) (layer "F.Fab")) (fp_line (start 0 0) (end 2 0) (layer "F.Fab"))
  (pad "1" thru_hole rect (at 0 0 90) (size 1.6 1.6) (drill 0.8))
  (pad "2" thru_hole oval (at 10 0 90) (size 3.2 1.6) (drill 0.8)))
(footprint "PLUG" (layer "B.Cu") (at 40 -30 90) (property "Reference" "J1") (property "Value" "in")
  (pad "1" thru_hole circle (at 0 0) (size 2 2) (drill 1)) (pad "2" thru_hole circle (at 4 2) (size 2 2) (drill 1)))
(footprint "CHIP" (layer "F.Cu") (at 50 -40) (property "Reference" "C1") (pad "1" smd rect (at 0 0)))
(footprint "HOLE" (layer "F.Cu") (at 55 -45) (pad "" np_thru_hole circle (at 0 0) (drill 3))))"""

EAGLE = """<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE eagle SYSTEM "eagle.dtd">
<eagle version="9.6.2"><drawing><board><plain>
<wire x1="10" y1="20" x2="60" y2="20" layer="20"/><wire x1="60" y1="20" x2="60" y2="50" layer="20"/>
<wire x1="60" y1="50" x2="10" y2="50" layer="20"/><wire x1="10" y1="50" x2="10" y2="20" layer="20"/>
<hole x="55" y="45" drill="3"/></plain>
<libraries><library name="mine"><packages>
<package name="AXIAL"><wire x1="2" y1="-1" x2="8" y2="-1" layer="21"/><wire x1="8" y1="1" x2="2" y2="1" layer="21"/>
<wire x1="8" y1="-1" x2="8" y2="1" layer="51"/><wire x1="2" y1="1" x2="2" y2="-1" layer="51"/>
<pad name="1" x="0" y="0" drill="0.8" diameter="1.6" shape="square"/>
<pad name="2" x="10" y="0" drill="0.8" diameter="1.6" shape="long"/></package>
<package name="PLUG"><pad name="1" x="0" y="0" drill="1" diameter="2"/>
<pad name="2" x="4" y="2" drill="1" diameter="2"/></package>
<package name="CHIP"><smd name="1" x="0" y="0" dx="1" dy="1" layer="1"/></package>
</packages></library></libraries>
<variantdefs><variantdef name="Lite"/></variantdefs>
<elements>
<element name="R1" library="mine" package="AXIAL" value="1k" x="20" y="30" rot="R90"><variant name="Lite" value="2k"/>
</element>
<element name="J1" library="mine" package="PLUG" value="in" x="40" y="30" rot="MR90">
<variant name="Lite" populate="no"/></element>
<element name="C1" library="mine" package="CHIP" value="" x="50" y="40"/>
</elements></board></drawing></eagle>"""


def polygon(*corners):
    steps = "".join(f'<PolyStepSegment x="{x}" y="{y}"/>' for x, y in (*corners[1:], corners[0]))
    return f'<Polygon><PolyBegin x="{corners[0][0]}" y="{corners[0][1]}"/>{steps}</Polygon>'


def pin(number, x, y, shape, kind="THRU"):
    return f'<Pin number="{number}" type="{kind}"><Location x="{x}" y="{y}"/><StandardPrimitiveRef id="{shape}"/></Pin>'


def hole(x, y, diameter, plating="PLATED"):
    return f'<Hole diameter="{diameter}" platingStatus="{plating}" x="{x}" y="{y}"/>'


IPC = f"""<IPC-2581 revision="C" xmlns="http://webstds.ipc.org/2581">
<Content><DictionaryStandard units="MICRON">
<EntryStandard id="square"><RectCenter width="1600" height="1600"/></EntryStandard>
<EntryStandard id="long"><Oval width="3200" height="1600"/></EntryStandard>
<EntryStandard id="round"><Circle diameter="2000"/></EntryStandard></DictionaryStandard></Content>
<Bom name="all"><BomItem><RefDes name="R1" populate="true"/><Characteristics>
<Textual textualCharacteristicName="Value" textualCharacteristicValue="1k"/></Characteristics></BomItem></Bom>
<Ecad><CadHeader units="MILLIMETER"/><CadData>
<Layer name="L1" layerFunction="SIGNAL" side="TOP"/><Layer name="L2" layerFunction="SIGNAL" side="BOTTOM"/>
<Step name="board"><Profile>{polygon((10, 20), (60, 20), (60, 50), (10, 50))}</Profile>
<Package name="AXIAL"><Outline>{polygon((2, -1), (8, -1), (8, 1), (2, 1))}</Outline>
{pin(1, 0, 0, "square")}{pin(2, 10, 0, "long")}</Package>
<Package name="PLUG">{pin(1, 0, 0, "round")}{pin(2, 4, 2, "round")}</Package>
<Package name="CHIP">{pin(1, 0, 0, "square", "SURFACE")}</Package>
<Component refDes="R1" packageRef="AXIAL" layerRef="L1"><Xform rotation="90"/><Location x="20" y="30"/></Component>
<Component refDes="J1" packageRef="PLUG" part="in" layerRef="L2" mountType="OTHER">
<Xform rotation="90" mirror="true"/><Location x="40" y="30"/></Component>
<Component refDes="C1" packageRef="CHIP" layerRef="L1"><Location x="50" y="40"/></Component>
<LayerFeature layerRef="drills"><Set>{hole(20, 30, 0.8)}{hole(20, 40, 0.8)}{hole(40, 30, 1)}{hole(42, 34, 1)}
{hole(55, 45, 3, "NONPLATED")}{hole(50, 40, 0.3, "VIA")}</Set></LayerFeature>
</Step></CadData></Ecad></IPC-2581>"""

# As Altium writes pads, and as KiCad 8 writes a package on the bottom: mirrored already, and then mirrored again.
STACKS = "".join(
    f'<PadStack><LayerPad layerRef="L1"><Location x="{x}" y="{y}"/><StandardPrimitiveRef id="round"/>'
    f'<PinRef componentRef="J1" pin="{number}"/></LayerPad></PadStack>'
    for number, x, y in ((1, 40, 30), (2, 42, 34))
)
MIRRORED_TWICE = IPC.replace(pin(2, 4, 2, "round"), pin(2, 4, -2, "round")).replace("</Profile>", f"</Profile>{STACKS}")
BOARDS = {"b.kicad_pcb": KICAD, "b.brd": EAGLE, "b.xml": IPC, "b.cvg": MIRRORED_TWICE}


@pytest.mark.parametrize("name", BOARDS)
def test_every_format_gives_the_geometry_worked_out_by_hand(imported, name):
    product = imported({name: BOARDS[name]}).product
    plug, resistor = product.parts
    assert product.size_mm == (50, 30)
    assert [set(line) for line in product.outline] == [{(0, 0), (50, 0), (50, 30), (0, 30)}]
    assert [(hole.position, hole.drill_mm) for hole in product.holes] == [((45, 25), 3)]
    assert (resistor.value, resistor.package, resistor.side, resistor.rotation_deg) == ("1k", "AXIAL", "top", 90)
    assert (resistor.position, resistor.pin_1) == ((10, 15), (10, 10))
    assert [(pad.position, pad.size_mm, pad.drill_mm, pad.shape, pad.rotation_deg) for pad in resistor.pads] == [
        ((10, 10), (1.6, 1.6), 0.8, "rect", 0),
        ((10, 20), (3.2, 1.6), 0.8, "round", 90),
    ]
    assert set(resistor.body) == {(9, 12), (11, 12), (11, 18), (9, 18)}
    assert (plug.value, plug.side, plug.rotation_deg) == ("in", "bottom", 90)
    assert [pad.position for pad in plug.pads] == [(30, 10), (32, 14)]


def test_an_eagle_variant_changes_values_and_what_is_fitted(imported):
    product = imported({"b.brd": EAGLE}, variant="lite").product
    assert [(part.reference, part.value) for part in product.parts] == [("R1", "2k")]
    assert len(product.holes) == 3


def test_a_curved_edge_counts_in_the_size(imported):
    bulging = EAGLE.replace('x2="60" y2="50" layer="20"', 'x2="60" y2="50" layer="20" curve="180"')
    assert imported({"b.brd": bulging}).product.size_mm == (65, 30)
    step = '<PolyStepCurve x="60" y="50" centerX="60" centerY="35" clockwise="false"/>'
    assert imported({"b.xml": IPC.replace('<PolyStepSegment x="60" y="50"/>', step)}).product.size_mm == (65, 30)


def test_ipc_2581_in_inches_with_heights_and_a_part_that_is_not_populated(imported):
    text = IPC.replace("MILLIMETER", "INCH").replace('"true"/><Char', '"false"/><Char')
    (plug,) = imported({"b.xml": text.replace('part="in"', 'height="0.5"')}).product.parts
    assert (plug.reference, plug.pin_1, plug.height_mm, plug.height_estimated) == ("J1", (762, 254), 12.7, False)


def test_a_component_with_no_package_is_judged_by_its_name_aloud(imported):
    result = imported({"b.xml": IPC.replace('packageRef="PLUG"', 'packageRef="HDR1X3"')})
    assert result.pins == {"J1": 3, "R1": 2}
    assert any(line.endswith("3 for J1") for line in result.report.lines())


def test_the_declared_encoding_is_used(imported):
    content = EAGLE.replace("utf-8", "windows-1251").replace('"1k"', '"1кОм"').encode("cp1251")
    assert imported({"b.brd": content}).product.parts[1].value == "1кОм"


REFUSED = {
    "declares XML entities": '<!DOCTYPE eagle [<!ENTITY a "aaaa">]><eagle>&a;</eagle>',
    "nested deeper than the limit": "<eagle>" + "<a>" * 100,
    "line 18: its XML is damaged or cut short": EAGLE[: EAGLE.index('rot="R90"')],
    "line 18: this element has a missing or impossible measure": EAGLE.replace('x="20"', 'x="nan"'),
    "the package of 'C1' is not in the file": EAGLE.replace('package="CHIP"', 'package="GONE"'),
    "is an Eagle schematic": "<eagle><drawing><schematic><parts><part/></parts></schematic></drawing></eagle>",
    "the component 'C1' has no placement": IPC.replace('<Location x="50" y="40"/>', ""),
    "'FURLONG' is no unit": IPC.replace("MILLIMETER", "FURLONG"),
    "with no components": "<IPC-2581><Content/></IPC-2581>",
    "holds the boards 'board', 'other'": IPC.replace('<Component refDes="C1"', '</Step><Step name="other"><Component'),
}


@pytest.mark.parametrize("expected", REFUSED)
def test_refusals(imported, expected):
    with pytest.raises(InputError, match=f"b.xml: .*{expected}"):
        imported({"b.xml": REFUSED[expected]})


def test_too_many_elements_are_refused(imported, monkeypatch):
    monkeypatch.setattr(xml_items, "MAX_ELEMENTS", 20)
    with pytest.raises(InputError, match="past the limit of 20 elements"):
        imported({"b.brd": EAGLE})
