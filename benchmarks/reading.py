"""Import time against file size, and how quickly input past a limit is refused.

python benchmarks/reading.py SAMPLES

The Eagle and IPC-2581 inputs are generated. The others repeat a sample.
"""

import argparse
import csv
import html
import io
import tempfile
import time
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import openpyxl

from hrc_scheduler.formats import load_problem, write_document
from hrc_scheduler.formats.importing import Options, import_products
from hrc_scheduler.formats.importing.references import split_references
from hrc_scheduler.model.errors import InputError

REPEATS = 5


def board(sample: Path, copies: int) -> bytes:
    head, _, body = sample.read_bytes().partition(b"\n")
    return head + b"\n" + body.rstrip()[:-1] * copies + b")"


def table(sample: Path, copies: int, header_rows: int, id_columns: tuple[int, ...]) -> list[list[str]]:
    """The rows again and again, each time under new names."""
    rows = list(csv.reader(sample.read_text("utf-8-sig").splitlines()))

    def renamed(cell: str, copy: int) -> str:
        return ", ".join(f"{name}_{copy}" for name in split_references(cell))

    return rows[:header_rows] + [
        [renamed(cell, copy) if column in id_columns else cell for column, cell in enumerate(row)]
        for copy in range(copies)
        for row in rows[header_rows:]
    ]


def as_csv(rows: list[list[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def as_workbook(rows: list[list[str]]) -> bytes:
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        workbook.worksheets[0].append(row)
    workbook.save(content)
    return content.getvalue()


def grid(copies: int) -> list[tuple[str, int, int]]:
    """The references and places of 100 resistors for each copy."""
    return [(f"R{number + 1}", 15 * (number % 20), 5 * (number // 20)) for number in range(100 * copies)]


def eagle_board(copies: int) -> bytes:
    """With 50 tracks for each part, since tracks make up most of a real file."""
    pads = '<pad name="1" x="0" y="0" drill="0.8"/><pad name="2" x="10" y="0" drill="0.8"/>'
    elements = "".join(
        f'<element name="{name}" library="l" package="0207/10" x="{x}" y="{y}"/>\n' for name, x, y in grid(copies)
    )
    tracks = '<wire x1="0" y1="0" x2="10" y2="5" width="0.3" layer="1"/>\n' * 5000 * copies
    return (
        f'<eagle><drawing><board><libraries><library name="l"><package name="0207/10">{pads}</package></library>'
        f"</libraries><elements>{elements}</elements><signals>{tracks}</signals></board></drawing></eagle>"
    ).encode()


def ipc_2581_board(copies: int) -> bytes:
    pins = "".join(f'<Pin number="{n + 1}" type="THRU"><Location x="{10 * n}" y="0"/></Pin>' for n in range(2))
    components = "".join(
        f'<Component refDes="{name}" packageRef="AXIAL" layerRef="TOP"><Location x="{x}" y="{y}"/></Component>\n'
        for name, x, y in grid(copies)
    )
    pads = "".join(
        f'<Pad><Location x="{x + 10 * n}" y="{y}"/><PinRef componentRef="{name}" pin="{n + 1}"/></Pad>'
        f'<Hole diameter="0.8" platingStatus="PLATED" x="{x + 10 * n}" y="{y}"/>\n'
        for name, x, y in grid(copies)
        for n in range(2)
    )
    tracks = '<Line startX="0" startY="0" endX="10" endY="5"/>\n' * 5000 * copies
    return (
        f'<IPC-2581><CadHeader units="MILLIMETER"/><Step><Package name="AXIAL">{pins}</Package>{components}'
        f'<LayerFeature layerRef="TOP">{pads}{tracks}</LayerFeature></Step></IPC-2581>'
    ).encode()


def eagle_part_list(copies: int) -> bytes:
    lines = (f"{name:9}1k    0207/10 rcl     {f'({x} {y})':14}R0\n" for name, x, y in grid(copies))
    return "".join(["Part     Value Package Library Position (mm) Orientation\n", *lines]).encode()


def as_open_document(rows: list[list[str]]) -> bytes:
    cells = ("".join(f"<table-cell><p>{html.escape(cell)}</p></table-cell>" for cell in row) for row in rows)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", f"<table>{''.join(f'<table-row>{row}</table-row>' for row in cells)}</table>")
    return content.getvalue()


def best_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def import_and_write(path: Path) -> None:
    (result,) = import_products([path], Options())
    write_document(path.with_name("product.yaml"), {"products": [result.product.to_data()]})


def growth(data: Path, folder: Path) -> None:
    parts = partial(table, data / "boards/snark_barker/SnarkBarker.csv", header_rows=1, id_columns=(2,))
    placed = partial(table, data / "boards/6502atty/positions.csv", header_rows=1, id_columns=(0,))
    tasks = partial(table, next(data.glob("hrc/*/*n=50*")), header_rows=3, id_columns=(0, 4))
    samples: dict[str, Callable[[int], bytes]] = {
        "largest_file.kicad_pcb": partial(board, next(data.glob("boards/daisy*/*.kicad_pcb"))),
        "most_parts.kicad_pcb": partial(board, data / "boards/snark_barker/SnarkBarker.kicad_pcb"),
        "eagle.brd": eagle_board,
        "ipc_2581.xml": ipc_2581_board,
        "eagle_part_list.txt": eagle_part_list,
        "parts_list.csv": lambda copies: as_csv(parts(copies)),
        "parts_list.xlsx": lambda copies: as_workbook(parts(copies)),
        "parts_list.ods": lambda copies: as_open_document(parts(copies)),
        "placement.csv": lambda copies: as_csv(placed(copies)),
        "task_table.csv": lambda copies: as_csv(tasks(copies)),
    }
    print("| File | Size | Once | Ten times | Ratio |\n| --- | --- | --- | --- | --- |")
    for name, content in samples.items():
        seconds = []
        for copies in (1, 10):
            (folder / name).write_bytes(content(copies))
            seconds.append(best_seconds(partial(import_and_write, folder / name)))
        once, tenfold = seconds
        print(f"| {name} | {len(content(1)) / 1000:.0f} kB | {once:.3f} s | {tenfold:.3f} s | {tenfold / once:.1f} |")


def refuse(read: Callable[[Path], object], path: Path) -> None:
    try:
        read(path)
    except InputError as error:
        if "limit" in error.message:
            return
    raise SystemExit(f"{path.name} was not refused for a limit")


def refusals(folder: Path) -> None:
    aliases = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))
    tasks = ",".join(f'{{"id": "t{number}"}}' for number in range(20_001))
    cell = '"stations": [{"id": "s"}], "agents": [{"id": "r", "kind": "robot"}]'
    cases = {
        "size.yaml": (load_problem, "#" * 40_000_000),
        "values.yaml": (load_problem, "a: [" + "1," * 10_000_000 + "1]"),
        "nesting.yaml": (load_problem, "[" * 1_000_000),
        "aliases.yaml": (load_problem, aliases),
        "tasks.json": (load_problem, f'{{{cell}, "products": [{{"id": "p", "tasks": [{tasks}]}}]}}'),
        "nesting.kicad_pcb": (import_and_write, "(kicad_pcb " + "(" * 1_000_000),
        "nesting.brd": (import_and_write, "<eagle>" + "<a>" * 1_000_000),
        "elements.brd": (import_and_write, "<eagle><package>" + "<a/>" * 10_000_000),
        "range.csv": (import_and_write, "Ref\nR1-R999999999"),
        "parts.csv": (import_and_write, "Ref\n" + "R1-R5000\n" * 1000),
        "rows.csv": (import_and_write, "Ref\n" + "R1\n" * 5_000_000),
    }
    print("\n| Past the limit on | Refused in |\n| --- | --- |")
    for name, (read, text) in cases.items():
        (folder / name).write_text(text)
        print(f"| {name} | {best_seconds(partial(refuse, read, folder / name)):.3f} s |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path, help="the folder that holds data/")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        growth(arguments.shared / "data", Path(scratch))
        refusals(Path(scratch))
