"""The sheets of an OpenDocument workbook. Libraries spell out its repeated empty cells, which can be a billion."""

import io
import zipfile
from collections.abc import Iterator
from itertools import groupby

from hrc_scheduler.formats.importing.tables.sheets import NumberedRows, Sheet
from hrc_scheduler.formats.importing.tables.table import MAX_COLUMNS
from hrc_scheduler.formats.importing.xml_items import Element, items


def sheets(content: bytes) -> Iterator[Sheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        text = archive.read("content.xml").decode()
    hidden_styles = set()
    for table, elements in groupby(items(text, {"table-properties", "table-row"}, with_text=True), _table_of):
        if table is None:
            hidden = (entry.parent for entry in elements if entry.get("table:display") == "false")
            hidden_styles |= {style.get("style:name") for style in hidden if style}
        else:
            yield Sheet(table.get("table:name"), table.get("table:style-name") not in hidden_styles, _rows(elements))


def _table_of(element: Element) -> Element | None:
    return element.above("table")


def _rows(rows: Iterator[Element]) -> NumberedRows:
    number = 1
    for row in rows:
        texts: list[str] = []
        for cell in row.all("table-cell", "covered-table-cell"):
            texts += [_as_shown(cell)] * min(_repeats(cell, "columns"), MAX_COLUMNS - len(texts))
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            yield from ((number + copy, texts) for copy in range(_repeats(row, "rows")))
        number += _repeats(row, "rows")


def _repeats(element: Element, what: str) -> int:
    return int(element.get(f"table:number-{what}-repeated", "1"))


def _as_shown(cell: Element) -> str:
    """A number with all its digits and a decimal point, unless it is shown with leading zeros."""
    shown = " ".join(map(_text, cell.all("p")))
    kind = cell.get("office:value-type")
    if kind == "boolean":
        return cell.get("office:boolean-value")
    if kind == "float" and not (shown.isdecimal() and shown.startswith("0") and len(shown) > 1):
        return cell.get("office:value")
    return shown


def _text(element: Element) -> str:
    if element.tag in ("s", "tab", "line-break"):
        return " "
    return element.text + "".join(_text(child) + child.tail for child in element.children)
