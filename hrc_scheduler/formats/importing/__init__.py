"""Products from the files that engineers have: boards, parts lists, placement files and task tables."""

from hrc_scheduler.formats.importing.importer import Imported, import_products
from hrc_scheduler.formats.importing.options import Options

__all__ = ["Imported", "Options", "import_products"]
