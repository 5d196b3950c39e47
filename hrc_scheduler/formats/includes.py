"""`include`: one problem from several files, with each error traced to the file that it stands in."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import ConfigDict

from hrc_scheduler.formats.document import Document
from hrc_scheduler.formats.text import MAX_FILE_MB
from hrc_scheduler.model.errors import InputError, Place, quoted
from hrc_scheduler.model.problem import Problem

MAX_FILES = 500


class ProblemFile(Problem):
    """A problem, a cell, products or an order, in a file."""

    model_config = ConfigDict(defer_build=True)

    include: tuple[str, ...] = ()
    """Files whose keys count as this file's own. Paths are relative to this file."""


class Bundle:
    """A file and all that it includes. Their lists are joined, and their other keys must agree."""

    def __init__(self, root: Document) -> None:
        self.data: dict[str, Any] = {}
        self._root = root
        self._source: dict[str, Document] = {}
        self._item_sources: dict[str, list[tuple[Document, int]]] = {}
        for document in _with_includes(root):
            self._merge(document)

    @contextmanager
    def tracing_errors(self) -> Iterator[None]:
        """Give an error that has a key path in `data` its own file, line and key path."""
        try:
            yield
        except InputError as error:
            document, place = (self._root, error.place) if isinstance(error.place, str) else self.locate(error.place)
            raise document.error(error.message, place) from None

    def locate(self, place: Place) -> tuple[Document, Place]:
        """The file that a key path in `data` stands in, and the key path there."""
        key, *steps = place or ("",)
        items = self._item_sources.get(str(key), [])
        if items and steps and isinstance(steps[0], int):
            document, index = items[steps[0]]
            return document, (key, index, *steps[1:])
        return self._source.get(str(key), self._root), place

    def _merge(self, document: Document) -> None:
        for key, value in document.data.items():
            if key == "include":
                continue
            if isinstance(value, list) and isinstance(self.data.setdefault(key, []), list):
                self.data[key] += value
                self._item_sources.setdefault(key, []).extend((document, index) for index in range(len(value)))
            elif self.data.setdefault(key, value) != value:
                raise self._clash(key, document)
            self._source.setdefault(key, document)

    def _clash(self, key: str, document: Document) -> InputError:
        other = self._source[key]
        if key == "time_unit_s":
            products, cell = (other, document) if "stations" in document.data else (document, other)
            return products.error(other_time_unit(products.data[key], cell.data[key], str(cell.path)), (key,))
        return document.error(f"{other.path} sets this too, and differently; keep one", (key,))


def other_time_unit(unit: object, wanted: object, owner: str) -> str:
    return (
        f"these times are in units of {unit} s, but those of {owner} in units of {wanted} s; "
        f"use one unit for both (import takes --time-unit {wanted})"
    )


def _with_includes(root: Document) -> list[Document]:
    """Included files come before the one that names them. A file that is named again counts once."""
    ordered, seen, size = [], {root.path.resolve()}, len(root.text)
    trail = [(root, _included_paths(root))]
    while trail:
        document, paths = trail[-1]
        if (entry := next(paths, None)) is None:
            ordered.append(trail.pop()[0])
        elif (path := entry[1]).resolve() not in seen:
            seen.add(path.resolve())
            included = Document.read(path, ProblemFile)
            size += len(included.text)
            if len(seen) > MAX_FILES or size > MAX_FILE_MB * 2**20:
                message = f"past the limit of {MAX_FILES} files or {MAX_FILE_MB} MB in all; include fewer"
                raise document.error(message, ("include", entry[0]))
            trail.append((included, _included_paths(included)))
    if any("time_unit_s" in document.data for document in ordered):
        _state_default_time_unit([document for document in ordered if "stations" in document.data])
    return ordered


def _state_default_time_unit(cells: list[Document]) -> None:
    """A cell that names no unit counts in seconds, whatever the files beside it say."""
    if not any("time_unit_s" in cell.data for cell in cells):
        for cell in cells:
            cell.data["time_unit_s"] = 1


def _included_paths(document: Document) -> Iterator[tuple[int, Path]]:
    names = document.data.get("include", [])
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise document.error("expected a list of files; write [cell.yaml, product.yaml]", ("include",))
    for index, name in enumerate(names):
        path = document.path.parent / name.replace("\\", "/")
        try:
            found = path.is_file()
        except OSError:
            found = False
        if not found:
            message = f"there is no file {quoted(name)}; give its path from this file's folder"
            raise document.error(message, ("include", index))
        yield index, path
