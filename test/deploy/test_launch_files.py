"""Under the real `ros2 launch`, wherever it is installed."""

import json
import os
import re
import signal
import socket
from pathlib import Path

import pytest
from deployment import Pages, assert_valid_run, small_order

from hrc_scheduler.formats import load_problem
from hrc_scheduler.ros.bringup.topology import Simulation, simulated_cell


def pids(launch, executable=r"\w+"):
    return [int(pid) for pid in re.findall(rf"\[{executable}-\d+\]: process started with pid \[(\d+)\]", launch.output)]


def parameters_by_node(launch):
    """What the running processes were given on top of the parameter file."""
    own_files = [Path(f"/proc/{pid}/cmdline").read_text().strip("\0").split("\0")[-1] for pid in pids(launch)]
    nodes = [json.loads(Path(file).read_text()).popitem() for file in own_files]
    return {name.rpartition("/")[2]: content["ros__parameters"] for name, content in nodes}


def test_sim_finishes_its_order_though_the_coordinator_is_killed(site):
    problem, run, journal = site.write("order.json", small_order(6)), site.folder / "run.json", site.folder / "journal"
    arguments = {"cell_file": problem, "journal": journal, "output": run, "speed": 4, "noise": 0.3}
    real_cell = {"ros__parameters": {"journal": str(site.folder / "real"), "use_sim_time": True}}
    sections = dict.fromkeys(("/**/cell_coordinator", "/line1/cell_coordinator"), real_cell)
    arguments |= {"params_file": site.write("real.yaml", sections), "use_sim_time": False}
    launch = site.launch("sim.launch.py", namespace="line1", method="heuristic", **arguments)
    Pages(site, launch).wait_until(lambda view: 1 <= view["boards_done"] < 6, "the first board")

    simulation = Simulation(problem, journal, speed=4, noise=0.3, output=str(run))
    as_in_demo = simulated_cell(load_problem(problem), simulation, {"method": "heuristic"}, {"port": 0})
    given = parameters_by_node(launch)
    assert {parameters.pop("use_sim_time", False) for parameters in given.values()} == {False}
    assert given == {spec.name: spec.parameters for spec in as_in_demo}
    assert (journal.exists(), (site.folder / "real").exists()) == (True, False)

    os.kill(*pids(launch, "cell_coordinator"), signal.SIGKILL)
    launch.finish()
    assert len(pids(launch, "cell_coordinator")) == 2
    assert "[line1.sim_orders]: The order is finished: 6 boards" in launch.output
    assert_valid_run(problem, run)


def test_cell_reads_the_parameter_file_and_stops_cleanly(site):
    parameters = {"cell_file": str(site.write("cell.json", small_order())), "speed": 7.0}
    params_file = site.write("params.yaml", {"/**/cell_coordinator": {"ros__parameters": parameters}})
    launch = site.launch("cell.launch.py", namespace="/plant/line2", params_file=params_file)
    view = Pages(site, launch).wait_until(lambda view: view["agents"] and not view["halted"], "an active cell")
    assert ([agent["agent_id"] for agent in view["agents"]], view["speed"]) == (["w1", "Zoë", "cobot"], 7)
    assert (site.folder / "hrc_scheduler/plant/line2/journal.sqlite").exists()
    launch.process.send_signal(signal.SIGINT)
    launch.finish()
    assert launch.output.count("process has finished cleanly") == len(pids(launch)) == 2


def test_cell_starts_the_cfx_bridge_and_starts_it_again(site):
    with socket.socket() as no_broker:
        no_broker.bind(("127.0.0.1", 0))
        parameters = {"broker": f"amqp://127.0.0.1:{no_broker.getsockname()[1]}"}
        params_file = site.write("params.yaml", {"/**/cfx_bridge": {"ros__parameters": parameters}})
        cell = site.write("cell.json", small_order())
        launch = site.launch("cell.launch.py", namespace="line1", cell_file=cell, params_file=params_file, cfx=True)
        started = f"As hrc_scheduler.cell.line1 at {parameters['broker']}:"
        launch.expect(started)
        os.kill(*pids(launch, "cfx_bridge"), signal.SIGKILL)
        launch.expect(f"(?s){started}.*{started}")
        launch.process.send_signal(signal.SIGINT)
        launch.finish()


def test_cell_starts_the_cobot_node_and_starts_it_again(site):
    cell = site.write("cell.json", small_order())
    own = {"description_topic": "", "mounted_tool": "iron", "dry_run": False}
    params_file = site.write("params.yaml", {"/**/trajectory_cobot": {"ros__parameters": own}})
    launch = site.launch("cell.launch.py", cell_file=cell, params_file=params_file, cobots="cobot", dry_run=True)
    ready = "Ready. The arm hovers with the tools off, at 25% of its speed. The mounted tool is iron."
    launch.expect(ready)
    os.kill(*pids(launch, "trajectory_cobot"), signal.SIGKILL)
    launch.expect(f"(?s){ready}.*{ready}")


def test_cell_without_autostart_or_respawn(site):
    cell = site.write("cell.json", small_order())
    launch = site.launch("cell.launch.py", cell_file=cell, autostart=False, use_respawn=False, use_sim_time=True)
    pages = Pages(site, launch)
    pages.wait_until(lambda view: view["halted"] == "the coordinator is not configured", "an unconfigured node")
    assert parameters_by_node(launch)["cell_coordinator"]["use_sim_time"] is True
    os.kill(*pids(launch, "cell_coordinator"), signal.SIGKILL)
    pages.wait_until(lambda view: not view["alive"], "the pages to miss the coordinator")
    assert len(pids(launch, "cell_coordinator")) == 1


@pytest.mark.parametrize(
    ("file", "arguments", "words"),
    [
        ("cell.launch.py", {"params_file": "typo.yaml"}, "typo.yaml: there is no such file"),
        ("cell.launch.py", {"use_respawn": "maybe"}, "argument use_respawn: 'maybe' is neither"),
        ("cell.launch.py", {"dry_run": True}, "add cobots:=ID"),
        ("sim.launch.py", {"speed": "fast"}, "argument speed: 'fast' does not fit"),
        ("sim.launch.py", {"method": "best"}, "unknown method 'best'"),
        ("sim.launch.py", {"output": "nowhere/run.json"}, "there is no folder"),
        ("gazebo.launch.py", {"gazebo": "classic"}, "unknown release 'classic'"),
    ],
)
def test_a_bad_argument_fails_the_launch_with_a_message(site, file, arguments, words):
    launch = site.launch(file, **arguments)
    launch.finish(status=1)
    assert words in launch.output
