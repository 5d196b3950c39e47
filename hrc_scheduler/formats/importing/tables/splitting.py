"""Lines of text into cells, at a delimiter or at spaces."""

import csv
import re
from collections.abc import Iterator, Sequence

from hrc_scheduler.formats.importing.tables.table import Row, clean_row
from hrc_scheduler.model.errors import InputError

_MOST_LINES_IN_A_CELL = 100
_WORD = re.compile(r'"((?:[^"]|"(?=\S)){0,2000})"(?!\S)|((?i:mid|ref|pad|center|pos) [XYxy]\b\S*|\S+)')
_UNCLOSED = 'a quote opens here and is not closed; close it, and write a quote inside a cell as ""'


def split_at(delimiter: str, lines: Sequence[str]) -> Iterator[Row]:
    """As CSV. Several CAD systems leave an inch mark bare inside quotes, so a line that is no CSV gets a second try."""
    start = 0
    while start < len(lines):
        line, length = lines[start], 1
        if '"' not in line:
            cells = line.split(delimiter)
        else:
            cells, length = _quoted_cells(delimiter, lines, start)
        if any(cells) and (row := clean_row(f"line {start + 1}", cells)).filled:
            yield row
        start += length


def _quoted_cells(delimiter: str, lines: Sequence[str], start: int) -> tuple[list[str], int]:
    """The cells of the row that begins at this line, and how many lines it takes."""

    def following() -> Iterator[str]:
        return (lines[index] + "\n" for index in range(start, len(lines)))

    reader = csv.reader(following(), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        pass
    for end in range(start + 1, min(start + _MOST_LINES_IN_A_CELL, len(lines)) + 1):
        if end > start + 1 and f'{delimiter}"' in lines[end - 1].partition(f'"{delimiter}')[0]:
            break  # A cell opens before this one has closed, so that line is a row of its own.
        if (cells := _with_bare_quotes(delimiter, "\n".join(lines[start:end]))) is not None:
            return cells, end - start
    raise InputError(_UNCLOSED, place=f"line {start + 1}")


def _with_bare_quotes(delimiter: str, text: str) -> list[str] | None:
    """Only a quote before a delimiter or the end closes a cell. None if a cell stays open."""
    cells: list[str] = []
    open_cell: list[str] = []
    for piece in text.split(delimiter):
        if not open_cell and not piece.lstrip().startswith('"'):
            cells.append(piece)
            continue
        is_closed = '"' in piece.strip()[1:] and not open_cell and piece.count('"') == 2  # As in "A" type.
        open_cell.append(piece if open_cell else piece.lstrip()[1:])
        if open_cell[-1].rstrip().endswith('"'):
            cells.append(delimiter.join(open_cell).rstrip()[:-1])
            open_cell = []
        elif is_closed and not text.lstrip().startswith('"'):
            cells.append(piece)
            open_cell = []
    return None if open_cell else cells


def split_at_spaces(lines: Sequence[str]) -> Iterator[Row]:
    """Quotes keep words together, over several lines if need be."""
    start = 0
    while start < len(lines):
        line, end = lines[start], start + 1
        if line.count('"') % 2 and any(bare.startswith('"') for _, bare in _WORD.findall(line)):
            later = range(end, min(end + _MOST_LINES_IN_A_CELL, len(lines)))
            end = next((index + 1 for index in later if _closes_a_cell(lines[index])), end)
            line = " ".join(lines[start:end])
        if line.strip():
            is_header = re.match(r"#\s*ref\b", line, re.IGNORECASE)
            words = _WORD.findall(line[1:] if is_header else line)
            cells = [line] if line.startswith("#") and not is_header else [inner or bare for inner, bare in words]
            if (row := clean_row(f"line {start + 1}", cells)).filled:
                yield row
        start = end


def _closes_a_cell(line: str) -> bool:
    return bool(re.match(r'[^"]*"(?!\S)', line))
