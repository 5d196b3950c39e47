"""Two cells on one network, and one cell on three hosts."""

import json
import subprocess
import sys
from urllib.request import ProxyHandler, Request, build_opener

from deployment import TESTS, Pages, assert_valid_run, small_order

from hrc_scheduler.formats import load_problem
from hrc_scheduler.ros.bringup.topology import Simulation, simulated_cell


def plan_cell(site, name, order, speed):
    problem, run = site.write(f"{name}.json", order), site.folder / f"{name}-run.json"
    simulation = Simulation(problem, site.folder / f"{name}.sqlite", speed=speed, output=str(run))
    return simulated_cell(load_problem(problem), simulation, {"method": "heuristic"}, {"port": 0}), problem, run


def test_two_namespaces_do_not_hear_each_other(site):
    """The cells share every id but their boards', so any crosstalk would put a strange board in a journal."""
    cells = []
    for name, boards in (("line1", 2), ("line2", 3)):
        order = small_order() | {"boards": [{"id": f"{name}-{n}", "product": "psu"} for n in range(boards)]}
        specs, problem, run = plan_cell(site, name, order, speed=5)
        nodes = {spec.name: site.start_node(spec, f"/{name}") for spec in specs}
        cells.append((order, nodes, problem, run))
    for _, nodes, problem, run in cells:
        nodes["sim_orders"].finish()
        assert_valid_run(problem, run)
    for order, nodes, _, _ in cells:
        view = Pages(site, nodes["hmi_web"]).wait_until(lambda view: view["boards_done"], "the cell's state")
        assert {board["board_id"] for board in view["boards"]} == {board["id"] for board in order["boards"]}
        assert view["alerts"] == []


def test_the_example_server_is_a_working_cobot(site):
    specs, _, _ = plan_cell(site, "cell", small_order(boards=2, time_unit_s=0.1), speed=1)
    nodes = {spec.name: site.start_node(spec) for spec in specs if spec.executable not in ("sim_cobot", "sim_orders")}
    site.start("example", [sys.executable, TESTS.parent / "examples/cobot_server.py"])
    pages = Pages(site, nodes["hmi_web"])
    pages.wait_until(lambda view: {agent["state"] for agent in view["agents"]} == {"waiting"}, "all agents")
    address = nodes["hmi_web"].expect(r"The pages are at (\S+)")[1]
    board = json.dumps({"command": "add", "board_id": "b1", "product_id": "psu"}).encode()
    request = Request(f"{address}call/command_board", board, {"Content-Type": "application/json"})
    build_opener(ProxyHandler({})).open(request, timeout=30).close()
    view = pages.wait_until(lambda view: view["boards_done"] == 1, "the board")
    assert {entry["task_id"] for entry in view["work"] if entry["agent_id"] == "cobot"} == {"R1.solder", "C1.place"}
    assert view["alerts"] == []


class Switch:
    """Joins hosts by a bridge. All of it lies in network namespaces of the test's own."""

    def __init__(self, site, names):
        self._host, self.hosts = site.new_host(), {name: site.new_host() for name in names}
        ip(self._host, "link add lan type bridge mcast_snooping 0", "link set lan up")
        for number, (name, host) in enumerate(self.hosts.items(), start=1):
            ip(self._host, f"link add {name} type veth peer name eth0 netns {host[-1]}", f"link set {name} up")
            ip(host, f"address add 192.0.2.{number}/24 dev eth0", "link set eth0 up", "route add 224.0.0.0/4 dev eth0")
            self.connect(name)

    def connect(self, name):
        ip(self._host, f"link set {name} master lan")

    def cut_off(self, name):
        ip(self._host, f"link set {name} nomaster")


def ip(host, *commands):
    subprocess.run([*host, "ip", "-batch", "-"], input="\n".join(commands), text=True, check=True)


def test_three_hosts_finish_the_order_after_a_partition(site):
    switch = Switch(site, ["server", "screens", "robot"])
    # Shared memory would reach across namespaces.
    site.environment |= {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET", "FASTDDS_BUILTIN_TRANSPORTS": "UDPv4"}
    specs, problem, run = plan_cell(site, "cell", small_order(boards=6), speed=4)
    places = {"hmi_web": "screens", "sim_cobot": "robot"}
    nodes = {s.name: site.start_node(s, host=switch.hosts[places.get(s.executable, "server")]) for s in specs}
    pages = Pages(site, nodes["hmi_web"], switch.hosts["screens"])
    pages.wait_until(lambda view: view["boards_done"] >= 1, "the first board")

    switch.cut_off("robot")
    pages.wait_until(lambda view: view["agents"][-1]["state"] in ("in_doubt", "away"), "the cobot to be missed")
    switch.cut_off("screens")
    assert pages.wait_until(lambda view: not view["alive"], "the coordinator to be missed")["boards_done"] < 6

    switch.connect("robot")
    switch.connect("screens")
    nodes["sim_orders"].finish()
    assert_valid_run(problem, run)
    pages.wait_until(lambda view: view["alive"] and view["boards_done"] == 6, "the pages to catch up")
