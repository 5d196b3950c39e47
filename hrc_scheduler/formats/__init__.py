"""Files in and out. Every failure is an `InputError` that names the file, the place and the remedy."""

from hrc_scheduler.formats.loading import load_cell, load_problem, load_products, load_schedule
from hrc_scheduler.formats.writing import require_writable, write_document

__all__ = ["load_cell", "load_problem", "load_products", "load_schedule", "require_writable", "write_document"]
