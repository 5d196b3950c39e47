"""Runs nodes as child processes on a ROS domain of their own, and leaves none behind."""

import contextlib
import ctypes
import os
import random
import signal
import socket
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from hrc_scheduler.model.errors import InputError
from hrc_scheduler.resources import config_path
from hrc_scheduler.ros.bringup.topology import NodeSpec
from hrc_scheduler.ros.programs import MODULE_OF_PROGRAM

STOP_TIMEOUT_S = 3.0
KEPT_LINES = 30
DOMAINS = range(20, 100)

_WAYS_OUT = (
    "ROS_STATIC_PEERS",
    "ROS_DISCOVERY_SERVER",
    "ROS_LOCALHOST_ONLY",
    "FASTDDS_DEFAULT_PROFILES_FILE",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
)
_FIRST_RCLPY_WITH_DISCOVERY_RANGE = 4  # Iron
_PR_SET_PDEATHSIG = 1
_prctl = getattr(ctypes.CDLL(None), "prctl", None)


@contextlib.contextmanager
def private_domain(domain: int | None = None) -> Iterator[int]:
    """Keep this process and its children on this host, and on a domain where no real cobot can hear them."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as claim:
        if domain is None:
            domain = _claim_free_domain(claim)
        private = {"ROS_DOMAIN_ID": str(domain), "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
        if not _knows_discovery_range():
            private["ROS_LOCALHOST_ONLY"] = "1"
        before = {name: os.environ.pop(name) for name in (*private, *_WAYS_OUT) if name in os.environ}
        os.environ.update(private)
        try:
            yield domain
        finally:
            for name in private:
                os.environ.pop(name, None)
            os.environ.update(before)


def _knows_discovery_range() -> bool:
    """Humble knows only ROS_LOCALHOST_ONLY, and later releases warn of that. In doubt, the warning does less harm."""
    if os.environ.get("ROS_DISTRO") == "humble":
        return False
    try:
        return int(metadata.version("rclpy").partition(".")[0]) >= _FIRST_RCLPY_WITH_DISCOVERY_RANGE
    except (metadata.PackageNotFoundError, ValueError):
        return False


def _claim_free_domain(claim: socket.socket) -> int:
    """DDS gives a domain 250 ports. Its first participant takes the 10th, and we hold the last, which it never uses."""
    for domain in random.sample(DOMAINS, len(DOMAINS)):
        first_port = 7400 + 250 * domain
        with contextlib.suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", first_port + 10))
            claim.bind(("127.0.0.1", first_port + 249))
            return domain
    raise InputError("every ROS domain on this host is in use; choose one with --domain-id")


class NodeProcess:
    def __init__(self, spec: NodeSpec, folder: Path, namespace: str = "/") -> None:
        self.spec = spec
        self.lines: deque[str] = deque(maxlen=KEPT_LINES)
        """The last that it printed."""
        parameters = spec.write_parameters(folder / f"{spec.name}.yaml")
        self._command = [sys.executable, "-m", MODULE_OF_PROGRAM[spec.executable], "--ros-args"]
        self._command += ["-r", f"__node:={spec.name}", "-r", f"__ns:={namespace}", "--disable-external-lib-logs"]
        self._command += ["--params-file", str(config_path("params.yaml")), "--params-file", str(parameters)]
        self.process = self._spawn()

    def restart(self) -> None:
        self.process = self._spawn()

    def last_words(self) -> str:
        self._reader.join(STOP_TIMEOUT_S)
        return "".join(self.lines).strip()

    def _spawn(self) -> subprocess.Popen[str]:
        process = subprocess.Popen(
            self._command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            start_new_session=True,
            preexec_fn=_die_with_parent,
        )
        self._reader = threading.Thread(target=self._read, args=(process,), daemon=True)
        self._reader.start()
        return process

    def _read(self, process: subprocess.Popen[str]) -> None:
        assert process.stdout is not None
        with process.stdout:
            for line in process.stdout:
                self.lines.append(line)


def stop_all(nodes: list[NodeProcess]) -> None:
    for node in nodes:
        node.process.terminate()
    deadline = time.monotonic() + STOP_TIMEOUT_S
    for node in nodes:
        try:
            node.process.wait(max(0.0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            node.process.kill()
            node.process.wait()


def _die_with_parent() -> None:
    """Even if the parent is killed outright. Only Linux can do this."""
    if _prctl is not None:
        _prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
