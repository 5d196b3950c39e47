"""Problems, cells, products and schedules from files."""

import re
from pathlib import Path
from typing import Annotated

from pydantic import ConfigDict, Field

from hrc_scheduler.formats import fjs
from hrc_scheduler.formats.document import Document, validate
from hrc_scheduler.formats.includes import Bundle, ProblemFile, other_time_unit
from hrc_scheduler.formats.text import read_text
from hrc_scheduler.model.base import Model, TimeUnit, require_unique_ids
from hrc_scheduler.model.cell import Cell, Version
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.model.product import Product
from hrc_scheduler.model.schedule import Schedule

_JSON_START = re.compile(r'\s*{\s*"')


class ProductFile(Model):
    """Products, as `import` writes them. Other keys of a problem file are ignored."""

    model_config = ConfigDict(extra="ignore", defer_build=True)

    version: Version = 1
    time_unit_s: TimeUnit | None = None
    products: Annotated[tuple[Product, ...], Field(min_length=1)]


def load_cell(path: str | Path, model: type[Problem] = Problem) -> Problem:
    """A cell file, or a whole problem file. Products and boards may be missing."""
    bundle = read_bundle(Path(path))
    with bundle.tracing_errors():
        if "products" in bundle.data and not {"stations", "agents"} & set(bundle.data):
            raise InputError("holds products but no cell; give this file to `hrc-scheduler init`, which writes one")
        return validate(model, bundle.data)


def load_problem(path: str | Path) -> Problem:
    """A problem from YAML, JSON or a flexible job shop (.fjs) file."""
    problem = load_cell(path)
    if "boards" not in problem.model_fields_set:
        message = "this key is missing; list what to build, such as boards: [{id: b1, product: psu}]"
        raise InputError(message, file=str(path), place=("boards",))
    return problem


def load_products(path: str | Path, cell: Cell | None = None) -> tuple[Product, ...]:
    """The products of any problem or product file. With a cell, they must be in its time unit and buildable in it."""
    return _products_of(read_bundle(Path(path)), cell).products


def parse_product_file(text: str, cell: Cell | None = None) -> ProductFile:
    """The same for a text that somebody has sent. It cannot include files, which would be those of this host."""
    name = "text.json" if _JSON_START.match(text) else "text"
    document = Document.parse(Path(name), text, ProblemFile)
    if document.data.get("include"):
        raise document.error("only a file can include others; send each product in full", ("include",))
    return _products_of(Bundle(document), cell)


def _products_of(bundle: Bundle, cell: Cell | None) -> ProductFile:
    with bundle.tracing_errors():
        content = validate(ProductFile, bundle.data)
        require_unique_ids("products", (product.id for product in content.products))
        unit = content.time_unit_s or (1 if "stations" in bundle.data else None)
        if cell is not None:
            if unit not in (None, cell.time_unit_s):
                message = other_time_unit(f"{unit:g}", f"{cell.time_unit_s:g}", "the cell")
                raise InputError(message, place=("time_unit_s",))
            for index, product in enumerate(content.products):
                cell.require_buildable(product, ("products", index))
        return content.replace(time_unit_s=unit)


def stated_time_unit(path: Path) -> float | None:
    """The time unit of a file of products, if it states one."""
    bundle = read_bundle(path)
    with bundle.tracing_errors():
        if "stations" in bundle.data or "boards" in bundle.data:
            raise InputError("holds a cell or an order already; name files that hold only products")
        return validate(ProductFile, bundle.data).time_unit_s


def load_schedule(path: str | Path) -> Schedule:
    document = Document.read(Path(path), Schedule)
    if isinstance(document.data.get("stations"), list) and "tasks" not in document.data:
        raise document.error("this is a problem, not a schedule; name the file that `solve --output` wrote")
    return document.validated(Schedule)


def read_bundle(path: Path) -> Bundle:
    text = read_text(path)
    if fjs.is_job_shop(path, text):
        return Bundle(Document(path, "", fjs.parse_job_shop(path, text)))
    return Bundle(Document.parse(path, text, ProblemFile))
