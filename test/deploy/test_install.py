"""Getting ROS ready, and what a user is told when something is missing."""

import os
import shutil
import subprocess
import sys
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from programs import require_program

from hrc_scheduler.model.errors import InputError
from hrc_scheduler.resources import config_path
from hrc_scheduler.ros import programs
from hrc_scheduler.ros.interfaces import build, loading
from hrc_scheduler.ros.interfaces.build import InterfacePackage, build_interfaces

ROOT = Path(__file__).parents[2]
WITHOUT_ROS = "import sys; sys.modules['rclpy'] = None; from hrc_scheduler.cli.main import main; main(sys.argv[1:])"


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, **options)


@pytest.fixture
def share(tmp_path, monkeypatch):
    monkeypatch.setattr(build, "share_folder", lambda: tmp_path / "share")
    for kind in ("action", "msg", "srv"):
        shutil.copytree(ROOT / kind, tmp_path / "share" / kind)
    for name in ("CMakeLists.txt", "package.xml"):
        shutil.copy(ROOT / name, tmp_path / "share")
    return tmp_path / "share"


@pytest.fixture
def package(share):
    return InterfacePackage("hrc_scheduler", share)


@pytest.fixture
def builds(tmp_path, monkeypatch):
    """An environment and a cache of the test's own. A build takes a moment, and is noted in the list."""
    noted = []

    def note_build(package, output, log):
        noted.append(output)
        output.mkdir()
        time.sleep(0.1)
        (output / "finished").touch()

    monkeypatch.setattr(loading, "build_interfaces", note_build)
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "venv"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return noted


def test_many_first_uses_share_one_finished_build(builds, package):
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda _: (loading.built_interfaces(package) / "finished").exists(), range(4)))
    assert len(builds) == 1


def test_a_changed_definition_is_built_again(builds, package, share):
    first = loading.built_interfaces(package)
    (share / "msg/New.msg").write_text("bool flag\n")
    assert loading.built_interfaces(package) != first
    assert len(builds) == 2


def test_a_read_only_install_builds_in_the_cache_or_says_what_to_set(builds, package, tmp_path):
    (tmp_path / "venv").touch()  # Not even root can make a folder in a file.
    (tmp_path / "cache").touch()
    with pytest.raises(InputError, match="Set XDG_CACHE_HOME"):
        loading.built_interfaces(package)
    (tmp_path / "cache").unlink()
    assert loading.built_interfaces(package).is_relative_to(tmp_path / "cache")


def test_a_failed_build_shows_its_log_and_leaves_nothing(package, share, tmp_path):
    (share / "CMakeLists.txt").write_text('message(FATAL_ERROR "out of solder")')
    with pytest.raises(InputError, match="out of solder"):
        build_interfaces(package, tmp_path / "built", tmp_path / "log")
    assert not (tmp_path / "built").exists()


def test_a_missing_compiler_is_named(package, tmp_path, monkeypatch):
    monkeypatch.setenv("CXX", "no-such-compiler")
    with pytest.raises(InputError, match=r"needs a C\+\+ compiler.*apt install g\+\+"):
        build_interfaces(package, tmp_path / "built", tmp_path / "log")


@pytest.mark.parametrize(
    ("setting", "remedy"), [("CXX=no-such-compiler", "apt install g++"), ("PYTHON=false", "Python 3.10 to 3.14")]
)
def test_make_says_what_to_install(setting, remedy, tmp_path):
    made = run(require_program("make", in_ci=True), "-C", ROOT, "demo", f"VENV={tmp_path}/venv", setting)
    assert made.returncode != 0
    assert remedy in made.stdout
    assert not (tmp_path / "venv").exists()


def test_without_ros_planning_works_and_demo_says_what_is_missing():
    solved = run(sys.executable, "-c", WITHOUT_ROS, "solve", config_path("demo.yaml"), "--method", "heuristic")
    assert solved.returncode == 0, solved.stderr
    refused = run(sys.executable, "-c", WITHOUT_ROS, "demo")
    assert refused.returncode == 2
    assert "ros extra" in refused.stderr


def test_without_ros_a_node_program_says_what_is_missing(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "rclpy", None)
    with pytest.raises(SystemExit, match="2"):
        programs.main()
    assert "ros extra" in capsys.readouterr().err


def test_ros_works_in_a_child_of_another_environment_with_ros_wheels(tmp_path):
    pytest.importorskip("ros_wheels_bootstrapper", reason="ROS does not come from wheels here")
    theirs = [f"{tmp_path}/lib", f"{tmp_path}/lib/python3.12/site-packages/ros_rcl.libs"]
    environment = os.environ | {loading.WHEELS_READY: "1", "LD_LIBRARY_PATH": os.pathsep.join(theirs)}
    script = (
        "import os; from hrc_scheduler.ros.interfaces import ensure_ros; ensure_ros(); import rclpy.node;"
        "from hrc_scheduler.msg import BoardState; print(os.environ['LD_LIBRARY_PATH'])"
    )
    child = run(sys.executable, "-c", script, env=environment, cwd=tmp_path)
    assert child.returncode == 0, child.stderr
    assert str(tmp_path) not in child.stdout


def test_a_wheel_holds_all_the_code_pages_and_definitions(share, tmp_path):
    source = share
    for name in ("hrc_scheduler", "config"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    shipped = {path.relative_to(source) for path in source.rglob("*") if path.is_file()}
    for name in ("pyproject.toml", "requirements.txt", "setup.py", "MANIFEST.in"):
        shutil.copy(ROOT / name, source)
    built = run(sys.executable, "-c", "from setuptools import build_meta; build_meta.build_wheel('dist')", cwd=source)
    assert built.returncode == 0, built.stderr
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        assert shipped <= {Path(name.removeprefix("hrc_scheduler/share/")) for name in wheel.namelist()}
        wheel.extractall(tmp_path / "site")
    script = "from hrc_scheduler.resources import config_path; print(config_path('demo.yaml'))"
    found = run(sys.executable, "-c", script, cwd=tmp_path / "site")
    assert Path(found.stdout.strip()) == tmp_path / "site/hrc_scheduler/share/config/demo.yaml"
