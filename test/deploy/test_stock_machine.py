"""What differs on a machine with a ROS distribution: its old packages, its parameter files and its settings."""

import os
import subprocess
import sys
from contextlib import ExitStack
from importlib import metadata
from pathlib import Path
from xml.etree import ElementTree

import pytest
import rclpy
import yaml

from hrc_scheduler.ros.bringup.processes import private_domain
from hrc_scheduler.ros.bringup.topology import NodeSpec


def test_the_planners_load_quietly_beside_a_distributions_old_packages(tmp_path):
    (tmp_path / "coverage.py").write_text("__version__ = '6.2'")
    for built_for_numpy_1 in ("scipy", "bottleneck", "numexpr"):
        (tmp_path / f"{built_for_numpy_1}.py").write_text("raise ValueError('numpy.dtype size changed')")
    script = (
        "import hrc_scheduler.planning.exact, hrc_scheduler.planning.search.kernel.jit, numba, coverage;"
        "print(numba.njit(lambda x: x + 1)(1), coverage.__version__)"
    )
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": path}
    child = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert (child.stdout, child.stderr) == ("2 6.2\n", "")


@pytest.mark.parametrize("namespace", ["/", "/plant/line1"])
def test_a_nodes_own_parameters_win_over_every_section_of_the_parameter_file(tmp_path, namespace):
    sections = ("/**/cell_coordinator", "/**", f"{namespace.rstrip('/')}/cell_coordinator")
    users = {section: {"ros__parameters": {"journal": "real", "seed": 7}} for section in sections}
    (tmp_path / "users.yaml").write_text(yaml.safe_dump(users, sort_keys=False))
    own = NodeSpec("cell_coordinator", "cell_coordinator", {"journal": "007"}).write_parameters(tmp_path / "own.yaml")
    with private_domain(), ExitStack() as cleanup:
        context = rclpy.Context()
        context.init(args=["--ros-args", "--params-file", str(tmp_path / "users.yaml"), "--params-file", str(own)])
        cleanup.callback(context.try_shutdown)
        node = rclpy.create_node("cell_coordinator", namespace=namespace, context=context)
        cleanup.callback(node.destroy_node)
        assert (node.declare_parameter("journal", "").value, node.declare_parameter("seed", 0).value) == ("007", 7)


@pytest.mark.parametrize(("rclpy_version", "localhost_only"), [("3.3.16", "1"), ("7.1.6", None)])
def test_the_demo_stays_on_the_host_in_the_way_that_its_ros_knows(monkeypatch, rclpy_version, localhost_only):
    monkeypatch.setattr(metadata, "version", lambda _: rclpy_version)
    monkeypatch.setenv("ROS_LOCALHOST_ONLY", "0")
    monkeypatch.setenv("FASTRTPS_DEFAULT_PROFILES_FILE", "peers.xml")
    monkeypatch.delenv("ROS_DISTRO", raising=False)
    before = dict(os.environ)
    with private_domain():
        assert os.environ.get("ROS_LOCALHOST_ONLY") == localhost_only
        assert os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST"
        assert "FASTRTPS_DEFAULT_PROFILES_FILE" not in os.environ
    assert dict(os.environ) == before


def test_every_enclave_of_the_policy_allows_what_a_cpp_node_opens_by_itself():
    policy = ElementTree.parse(Path(__file__).parents[2] / "examples/sros2_policy.xml")
    for enclave in policy.iter("enclave"):
        published = {topic.text for topic in enclave.iterfind(".//topics[@publish='ALLOW']/topic")}
        subscribed = {topic.text for topic in enclave.iterfind(".//topics[@subscribe='ALLOW']/topic")}
        assert (published >= {"/parameter_events", "/rosout"}, subscribed >= {"/parameter_events", "/clock"}) == (
            True,
            True,
        )
