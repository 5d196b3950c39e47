"""Finds the files that ship beside the code: in a pip install, a checkout or a colcon install."""

from functools import cache
from pathlib import Path


@cache
def share_folder() -> Path:
    """The folder that holds package.xml, config/ and the interface definitions."""
    package = Path(__file__).absolute().parent
    colcon_shares = (prefix / "share" / package.name for prefix in package.parents)
    for folder in (package / "share", package.parent, *colcon_shares):
        if (folder / "package.xml").is_file():
            return folder
    raise FileNotFoundError(f"The files that ship with {package} are missing. Install the package again.")


def config_path(name: str) -> Path:
    """The path of a file or folder in config/."""
    return share_folder() / "config" / name
