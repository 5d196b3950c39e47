"""Runs rosidl through our CMakeLists.txt, for installs that colcon did not make."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from hrc_scheduler.model.errors import InputError


def interface_sources(share: Path) -> list[Path]:
    """Every file that the build reads."""
    definitions = [path for kind in ("action", "msg", "srv") for path in sorted(share.glob(f"{kind}/*.{kind}"))]
    return [share / "CMakeLists.txt", share / "package.xml", *definitions]


def build_interfaces(share: Path, output: Path, log: Path) -> None:
    """Make the folder `output`, with the generated Python modules and their libraries side by side."""
    environment = _build_environment()
    _check_tools(environment)
    print("Building the ROS interfaces. This happens once and takes about a minute.", file=sys.stderr)
    with tempfile.TemporaryDirectory(prefix="hrc_interfaces_") as folder, log.open("w") as log_file:
        work = Path(folder)
        for source in interface_sources(share):
            copy = work / "source" / source.relative_to(share)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
        for command in _commands(work, environment):
            if subprocess.run(command, cwd=work, env=environment, stdout=log_file, stderr=log_file).returncode:
                ending = "\n".join(log.read_text(errors="replace").splitlines()[-15:])
                raise InputError(f"The ROS interfaces did not build. The log, {log}, ends:\n{ending}")
        shutil.copytree(work / "install" / "python" / "hrc_scheduler", output)
        for library in (work / "install" / "lib").glob("*.so"):
            shutil.copy(library, output)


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


def _commands(work: Path, environment: dict[str, str]) -> list[list[str]]:
    generator = "Ninja" if shutil.which("ninja", path=environment["PATH"]) else "Unix Makefiles"
    settings = {
        "BUILD_TESTING": "OFF",
        "CMAKE_INSTALL_PREFIX": work / "install",
        "CMAKE_INSTALL_RPATH": "$ORIGIN",
        "INTERFACES_ONLY": "ON",
        "PYTHON_INSTALL_DIR": "python",
        "Python3_EXECUTABLE": sys.executable,
    }
    options = [f"-D{name}={value}" for name, value in settings.items()]
    return [
        ["cmake", "-S", "source", "-B", "build", "-G", generator, *options],
        ["cmake", "--build", "build", "--target", "install", "--parallel", str(os.cpu_count() or 1)],
    ]
