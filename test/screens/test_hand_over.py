"""One worker hands a half-built board to another with different skills: real pages, real nodes, and the trace."""

import json
import subprocess
import sys

from screens_stage import grouped_product

from hrc_scheduler.ros.bringup.topology import cell_nodes

PEOPLE = [
    {"id": "p1", "name": "Early shift", "badge": "B 0017", "skills": ["inserting"]},
    {"id": "p2", "name": "Late shift", "badge": "B 0042", "skills": ["soldering"]},
]
SKILL_OF_STEP = {"place": "inserting", "solder": "soldering"}


def press(place, name):
    place.get_by_role("button", name=name, exact=True).click()


def cell_file():
    product = grouped_product().to_data()
    for task in product["tasks"]:
        task |= {"skill": SKILL_OF_STEP[task["step"]]} if task["step"] in SKILL_OF_STEP else {}
    product["tasks"][-1]["after"].append("solder.1")
    agents = [{"id": "w1", "kind": "human", "station": "ws1"}]
    return {"stations": [{"id": "ws1"}], "agents": agents, "people": PEOPLE, "products": [product]}


def test_a_half_built_board_is_handed_over_and_the_trace_names_both(site, open_page):
    journal = str(site.folder / "journal.sqlite")
    parameters = {"cell_file": str(site.write("cell.json", cell_file())), "journal": journal, "method": "heuristic"}
    parameters |= {"heartbeat_timeout_s": 60.0, "require_serial_scan": True}
    _, server = [site.start_node(spec) for spec in cell_nodes(parameters, {"port": 0})]
    address = server.expect(r"The pages are at (\S+)")[1]
    supervisor, bench = open_page(address), open_page(f"{address}worker/w1")
    bench.context.set_default_timeout(90_000)

    def shown(headline):
        bench.get_by_role("heading", name=headline).wait_for()

    shown("Who is working at ws1?")
    bench.keyboard.type("B 0017\n")
    supervisor.locator("[data-agent=w1]", has_text="Early shift").wait_for()
    press(supervisor, "Add boards")
    supervisor.get_by_label("Board id").fill("b1")
    press(supervisor, "Add")
    shown("Board b1 waits for somebody with the skill “soldering”")

    press(supervisor, "Move")
    press(supervisor, "Move it")
    bench.get_by_text("Scan the board's serial number").wait_for()
    bench.keyboard.type("SN-0815\n")
    shown("Place 2 × 10k")
    press(bench, "Done")
    shown("Place C1")

    bench.keyboard.type("B 0042\n")
    shown("Left open by Early shift")
    assert bench.locator(".part.fitted").all_text_contents() == ["R1", "R2"]
    supervisor.locator(".question", has_text="left open").get_by_role("button", name="Do it again").wait_for()
    press(bench, "It is done")
    for headline in ("Turn the board over", "Solder R1, R2", "Solder C1"):
        shown(headline)
        press(bench, "Done")
    shown("Waiting for a board to be ordered")
    assert "Planning failed" not in supervisor.inner_text(".alerts")

    command = [sys.executable, "-m", "hrc_scheduler", "trace", journal, "SN-0815"]
    in_words = subprocess.check_output(command, text=True)
    assert "Early shift" in in_words
    assert "Late shift" in in_words
    history = json.loads(subprocess.check_output([*command, "--json"]))["history"]
    assert [(event["task_id"], event["person_id"]) for event in history if event["kind"] == "task_done"] == [
        ("place.1", "p1"),
        ("place.2", "p1"),
        ("turn.1", "p2"),
        ("solder.1", "p2"),
        ("solder.2", "p2"),
    ]
