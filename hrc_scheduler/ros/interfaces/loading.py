"""Gets ROS ready for use: checks that it is there, and loads our interfaces, building them on first use."""

import ctypes
import fcntl
import hashlib
import os
import shutil
import sys
from functools import cache
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path

import hrc_scheduler
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.resources import share_folder
from hrc_scheduler.ros.interfaces.build import InterfacePackage, build_interfaces

WHEELS_READY = "_ROS_WHEELS_BOOTSTRAP_COMPLETE"

_DRIVERS = Path(__file__).parent / "drivers"
CONTROL_MSGS = InterfacePackage("control_msgs", _DRIVERS / "control_msgs", ("trajectory_msgs",))
UR_DASHBOARD_MSGS = InterfacePackage("ur_dashboard_msgs", _DRIVERS / "ur_dashboard_msgs")


def ensure_ros() -> None:
    """Make rclpy and our interfaces importable, or raise InputError with what is missing. Call it first."""
    _rclpy_folder()
    _leave_other_environment()
    if not Path(hrc_scheduler.__path__[0], "msg").is_dir():  # colcon builds them into the package
        load_interfaces()


@cache
def load_interfaces() -> None:
    """Join the generated modules to our package."""
    built = built_interfaces(InterfacePackage("hrc_scheduler", share_folder()))
    _load_libraries(built)
    hrc_scheduler.__path__.append(str(built))


def ensure_driver_package(package: InterfacePackage) -> None:
    """Make it importable. The installed one serves if there is one; the ROS wheels lack it, and get the part we use."""
    if find_spec(package.name) is not None:
        return
    built = built_interfaces(package)
    _load_libraries(built)
    spec = spec_from_file_location(package.name, built / "__init__.py")
    assert spec is not None
    sys.modules[package.name] = module_from_spec(spec)


def _load_libraries(built: Path) -> None:
    """ROS opens type support by bare file name, which finds a library that is already loaded."""
    for library in sorted(built.glob("lib*.so")):
        ctypes.CDLL(str(library))


def _rclpy_folder() -> Path:
    spec = find_spec("rclpy")
    if spec is None or spec.origin is None:
        raise InputError(
            "This needs ROS 2, and rclpy is not installed. Source a ROS 2 distribution, or install hrc-scheduler "
            "with its ros extra (in a checkout: pip install '.[ros]'). Planning and simulation work without it."
        )
    return Path(spec.origin).parent


def _leave_other_environment() -> None:
    """Start again if a parent process from another environment left us the library path of its own ROS wheels."""
    folders = [Path(folder) for folder in os.environ.get("LD_LIBRARY_PATH", "").split(os.pathsep) if folder]
    if "ros_wheels_bootstrapper" not in sys.modules or Path(sys.prefix, "lib") in folders:
        return
    theirs = {folder for libs in folders if libs.match("ros_*.libs") for folder in (libs, libs.parents[2])}
    environment = {name: value for name, value in os.environ.items() if name != WHEELS_READY}
    environment["LD_LIBRARY_PATH"] = os.pathsep.join(str(folder) for folder in folders if folder not in theirs)
    os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], environment)


def built_interfaces(package: InterfacePackage) -> Path:
    """The folder of a build that fits. It is made if there is none."""
    builds = [folder / _fingerprint(package) for folder in _cache_folders()]
    for built in builds:
        if built.is_dir():
            return built
    for built in builds:
        if _is_writable(built.parent):
            _build_once(package, built)
            return built
    raise InputError(
        f"The ROS interfaces must be built once, and {builds[-1].parent} cannot be written. "
        "Set XDG_CACHE_HOME to a folder that can."
    )


def _fingerprint(package: InterfacePackage) -> str:
    """Changes with anything that calls for a new build: the definitions, Python or ROS."""
    rclpy = _rclpy_folder().resolve()
    releases = sorted(path.name for path in rclpy.parent.glob("rclpy-*"))
    digest = hashlib.sha256(f"{sys.implementation.cache_tag} {rclpy} {releases}".encode())
    for source in package.sources().values():
        digest.update(source.name.encode() + source.read_bytes())
    return digest.hexdigest()[:16]


def _cache_folders() -> list[Path]:
    """A virtual environment keeps its own build. The user's cache serves every other install, and a read-only one."""
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    roots = [user_cache] if sys.prefix == sys.base_prefix else [Path(sys.prefix, "var"), user_cache]
    return [root / "hrc_scheduler" / "interfaces" for root in roots]


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def _build_once(package: InterfacePackage, built: Path) -> None:
    """Of several processes one builds and the others wait. The result appears whole or not at all."""
    with (built.parent / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if built.is_dir():
            return
        staging = built.parent / "unfinished"
        shutil.rmtree(staging, ignore_errors=True)  # left by a build that was killed
        build_interfaces(package, staging, log=built.parent / "build.log")
        staging.rename(built)
