import pytest

from hrc_scheduler.formats.importing import Options, import_products


@pytest.fixture
def import_text(tmp_path):
    """Imports one file, with a process file of version 2 that has the given keys."""

    def imported(text, keys="", name="parts.csv", version="version: 2\n", **options):
        (tmp_path / name).write_text(text)
        (tmp_path / "process.yaml").write_text(version + keys)
        (result,) = import_products([tmp_path / name], Options(process=tmp_path / "process.yaml", **options))
        return result

    return imported
