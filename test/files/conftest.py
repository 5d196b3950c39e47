import pytest

from hrc_scheduler.formats.importing import Options, import_products


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture
def imported(write):
    """Imports files that are given as {name: content}."""

    def import_files(files, **options):
        (result,) = import_products([write(name, content) for name, content in files.items()], Options(**options))
        return result

    return import_files
