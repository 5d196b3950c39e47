"""Runs rosidl through our CMakeLists.txt, for installs that colcon did not make."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from hrc_scheduler.model.errors import InputError
from hrc_scheduler.resources import share_folder


class InterfacePackage(NamedTuple):
    name: str
    folder: Path
    """It holds action/, msg/ and srv/."""
    more_dependencies: tuple[str, ...] = ()
    """Beside those that CMakeLists.txt names."""

    def sources(self) -> dict[Path, Path]:
        """The files that decide what is built, by their place in the source tree."""
        kinds = ("action", "msg", "srv")
        definitions = [path for kind in kinds for path in sorted(self.folder.glob(f"{kind}/*.{kind}"))]
        recipe = {Path("CMakeLists.txt"): share_folder() / "CMakeLists.txt"}
        return recipe | {path.relative_to(self.folder): path for path in definitions}


def build_interfaces(package: InterfacePackage, output: Path, log: Path) -> None:
    """Make the folder `output`, with the generated Python modules and their libraries side by side."""
    environment = _build_environment()
    _check_tools(environment)
    print(f"Building the ROS interfaces of {package.name}. This happens once, in about a minute.", file=sys.stderr)
    with tempfile.TemporaryDirectory(prefix="hrc_interfaces_") as folder, log.open("w") as log_file:
        work = Path(folder)
        _write_source_tree(package, work / "source")
        for command in _commands(package, work, environment):
            if subprocess.run(command, cwd=work, env=environment, stdout=log_file, stderr=log_file).returncode:
                ending = "\n".join(log.read_text(errors="replace").splitlines()[-15:])
                raise InputError(f"The ROS interfaces did not build. The log, {log}, ends:\n{ending}")
        shutil.copytree(work / "install" / "python" / package.name, output)
        for library in (work / "install" / "lib").glob("*.so"):
            shutil.copy(library, output)


def _write_source_tree(package: InterfacePackage, tree: Path) -> None:
    for place, source in package.sources().items():
        (tree / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, tree / place)
    manifest = ElementTree.parse(share_folder() / "package.xml")
    for name in manifest.iterfind("name"):
        name.text = package.name
    for dependency in manifest.findall("exec_depend"):  # The package itself may be one of them.
        manifest.getroot().remove(dependency)
    manifest.write(tree / "package.xml")


def _build_environment() -> dict[str, str]:
    """Ours, with this Python's prefix in reach: the ROS wheels and their build tools install there."""
    environment = dict(os.environ)
    environment["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)])
    if "ros_wheels_bootstrapper" in sys.modules:
        environment["AMENT_PREFIX_PATH"] = sys.prefix
    environment["CMAKE_PREFIX_PATH"] = environment.get("AMENT_PREFIX_PATH", sys.prefix)
    environment.pop("MAKEFLAGS", None)
    return environment


def _check_tools(environment: dict[str, str]) -> None:
    def has(*programs: str) -> bool:
        return any(shutil.which(program, path=environment["PATH"]) for program in programs)

    compilers = environment.get("CXX", "").split()[:1] or ["c++", "g++", "clang++"]
    needs = [
        ("a C++ compiler", "g++", has(*compilers)),
        ("CMake", "cmake", has("cmake")),
        ("Ninja or Make", "make", has("ninja", "make")),
        ("Python's headers", "python3-dev", Path(sysconfig.get_path("include"), "Python.h").is_file()),
    ]
    if missing := {what: package for what, package, found in needs if not found}:
        raise InputError(
            f"The ROS interfaces must be built once, which needs {' and '.join(missing)}. "
            f"On Debian or Ubuntu: sudo apt install {' '.join(missing.values())}"
        )


def _commands(package: InterfacePackage, work: Path, environment: dict[str, str]) -> list[list[str]]:
    generator = "Ninja" if shutil.which("ninja", path=environment["PATH"]) else "Unix Makefiles"
    settings = {
        "BUILD_TESTING": "OFF",
        "CMAKE_INSTALL_PREFIX": work / "install",
        "CMAKE_INSTALL_RPATH": "$ORIGIN",
        "INTERFACES_ONLY": "ON",
        "INTERFACE_PACKAGE": package.name,
        "MORE_DEPENDENCIES": ";".join(package.more_dependencies),
        "PYTHON_INSTALL_DIR": "python",
        "Python3_EXECUTABLE": sys.executable,
    }
    options = [f"-D{name}={value}" for name, value in settings.items()]
    return [
        ["cmake", "-S", "source", "-B", "build", "-G", generator, *options],
        ["cmake", "--build", "build", "--target", "install", "--parallel", str(os.cpu_count() or 1)],
    ]
