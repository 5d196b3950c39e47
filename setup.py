"""Serves pip; colcon uses CMakeLists.txt. The project's metadata is in pyproject.toml."""

from pathlib import Path
from xml.etree import ElementTree

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).parent


class BuildWithShare(build_py):
    """Copies what lies beside the package in a checkout to hrc_scheduler/share, where resources.py looks."""

    def run(self) -> None:
        super().run()
        if self.editable_mode:
            return
        share = Path(self.build_lib, "hrc_scheduler", "share")
        for folder in ("action", "config", "msg", "srv"):
            self.copy_tree(folder, str(share / folder))
        for name in ("CMakeLists.txt", "package.xml"):
            self.copy_file(name, str(share / name))


setup(version=ElementTree.parse(ROOT / "package.xml").findtext("version"), cmdclass={"build_py": BuildWithShare})
