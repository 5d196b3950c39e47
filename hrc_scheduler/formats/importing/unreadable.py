"""Formats that we do not read, each with the export to use instead."""

import re
from pathlib import Path

from hrc_scheduler.formats.importing.xml_items import root_tag
from hrc_scheduler.model.errors import InputError, quoted

OFFICE_FILE, ZIP_FILE = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"

_EXPORT = "export the board as IPC-2581, or else its parts list and placement file as CSV"
_NAME_THE_BOARD = "name the board's own file, or export its parts list as CSV"
_SAVE_AS_CSV = "save the table as CSV or .xlsx"
_UNPACK = "unpack it, and name the board or the lists in it; for ODB++, export IPC-2581 instead"

_BY_SUFFIX = {
    ".pcbdoc .cmpcbdoc .cspcbdoc": ("an Altium board", _EXPORT),
    ".schdoc .prjpcb .bomdoc .pcblib .schlib": ("an Altium schematic, project or library", _EXPORT),
    ".fzz .fz": ("a Fritzing sketch", "export it for production, and name the _pnp.txt file"),
    ".dip .dch": ("a DipTrace design", _EXPORT),
    ".pdsprj .lyt": ("a Proteus design", _EXPORT),
    ".epro .eprj .epcb": ("an EasyEDA project", "export its parts list and placement file as CSV"),
    ".f3d .f3z": ("a Fusion archive", "export the board as an Eagle .brd file"),
    ".lay .lay6": ("a Sprint-Layout board", "export its component data as CSV"),
    ".xlsb .numbers": ("a spreadsheet of a kind that is not read", _SAVE_AS_CSV),
    ".doc .docx .odt .rtf": ("a text document", _SAVE_AS_CSV),
    ".kicad_pro .kicad_prl .pro": ("a project's settings", _NAME_THE_BOARD),
}
_BY_FIRST_BYTES = {
    (b"%PDF",): ("a PDF document", "export the board or its parts list from the CAD system"),
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8"): ("a picture", _NAME_THE_BOARD),
    (ZIP_FILE, b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!", b"\x28\xb5\x2f\xfd"): ("an archive", _UNPACK),
    (OFFICE_FILE,): ("a protected workbook, or an Office, Altium or OrCAD file", "save it as .xlsx or CSV"),
    (b"\x10\x80", b"\x10\x00"): ("a board of Eagle 5 or older", "open it in Eagle 6 or later, or KiCad, and save it"),
}
_BY_FIRST_TEXT = {
    r"\s*(\(kicad_sch|EESchema|\(export\s+\(version)": ("a KiCad schematic or netlist", _NAME_THE_BOARD),
    r"\s*\((kicad_|footprint|module)": ("no KiCad board but a library or a drawing", _NAME_THE_BOARD),
    r"PCBNEW-BOARD": ("a board of KiCad 3 or older", "open it in a newer KiCad and save it"),
    r"\s*\(pcb\s": ("a Specctra design", _EXPORT),
    r"(?s:.*?)^(G04 |%FS[LT][AI]X|%TF\.)": ("a Gerber file, which knows no parts", _NAME_THE_BOARD),
    r"(;.*\n|%\n)*M48\s": ("a drill file, which knows no parts", _NAME_THE_BOARD),
    r"(?s:.*?)^(P  (JOB|UNITS|CODE) |3[12]7\S.*X[+ -]\d{6}Y)": ("an IPC-D-356 netlist", _EXPORT),
    r"\s*\$HEADER\s+GENCAD": ("a GenCAD file", _EXPORT),
    r"\s*[!*]PADS-": ("a PADS ASCII file", _EXPORT),
    r"\s*\|RECORD=": ("an Altium ASCII file", _EXPORT),
    r"\s*(ACCEL_ASCII|\(CADSTARPCB)": ("a P-CAD or CADSTAR file", _EXPORT),
    r"\s*\.HEADER\s+(BOARD|LIBRARY|PANEL)_FILE": ("an IDF file", _EXPORT),
    r"(?s:.*?)^(PCB\[|FileVersion\[|ha:pcb-rnd)": (
        "a gEDA or pcb-rnd board",
        "export its XY file and parts list as CSV",
    ),
    r"\s*\(librepcb_": ("a LibrePCB file", "export its parts list and placement file as CSV"),
    r"\s*ISO-10303-21": ("a STEP model", _NAME_THE_BOARD),
    r"\s*0\s+SECTION\s": ("a DXF drawing", _NAME_THE_BOARD),
    r'\s*(\{\s*"|\[\s*[{\[])': ("a JSON file, as EasyEDA writes", "export its parts list and placement file as CSV"),
    r"version https://git-lfs": ("a Git LFS pointer", "fetch the file itself with git lfs pull"),
}
_BY_ROOT_TAG = {
    "html table": ("a web page", _SAVE_AS_CSV),
    "workbook document": ("a spreadsheet in XML", _SAVE_AS_CSV),
    "export": ("a KiCad netlist", _NAME_THE_BOARD),
    "svg": ("a drawing", _NAME_THE_BOARD),
}


def refuse_other_binary(path: Path, content: bytes) -> None:
    for suffixes, known in _BY_SUFFIX.items():
        if path.suffix.lower() in suffixes.split():
            raise _refusal(*known)
    for starts, known in _BY_FIRST_BYTES.items():
        if content.startswith(starts):
            raise _refusal(*known)
    if path.suffix.lower() == ".brd" and b"\0\0\0" in content[:200] and not content.startswith(b"\xff\xfe"):
        raise _refusal("a binary board, as Cadence Allegro writes", _EXPORT)


def refuse_other_text(path: Path, text: str) -> None:
    start = text[:2000]
    for pattern, known in _BY_FIRST_TEXT.items():
        if re.match(pattern, start, re.MULTILINE):
            raise _refusal(*known)
    if tag := root_tag(text):
        found = (known for tags, known in _BY_ROOT_TAG.items() if tag.lower() in tags.split())
        raise _refusal(*next(found, (f"XML of an unknown kind, {quoted(tag)}", _EXPORT)))
    if path.suffix.lower() == ".kicad_pcb":
        raise _refusal("no KiCad board", "name the .kicad_pcb file that KiCad 4 or later saved")
    if path.suffix.lower() in (".brd", ".cvg"):
        raise _refusal("neither an Eagle board nor IPC-2581", _EXPORT)


def _refusal(what: str, remedy: str) -> InputError:
    return InputError(f"is {what}; {remedy}")
