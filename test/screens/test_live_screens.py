"""The `hmi_web` node among the real nodes, over DDS."""

import signal
import socket

import pytest
from deployment import small_order
from screens_stage import grouped_product

from hrc_scheduler.model.problem import Problem
from hrc_scheduler.ros.bringup.topology import NodeSpec, Simulation, simulated_cell

PATIENT = {"method": "heuristic", "heartbeat_timeout_s": 30.0, "cobot_timeout_s": 30.0}


def press(place, name):
    place.get_by_role("button", name=name, exact=True).click()


def test_a_worker_finishes_a_board_through_a_reload_and_a_coordinator_restart(site, open_page):
    order = small_order(boards=1)
    order |= {"stations": order["stations"][1:], "agents": order["agents"][1:]}
    simulation = Simulation(site.write("order.json", order), site.folder / "journal.sqlite", speed=5, manual="Zoë")
    specs = simulated_cell(Problem(**order), simulation, PATIENT, {"port": 0})
    coordinator, server, *_ = [site.start_node(spec) for spec in specs]
    address = server.expect(r"The pages are at (\S+)")[1]
    supervisor, worker = open_page(address), open_page(f"{address}worker/Zoë")
    worker.context.set_default_timeout(90_000)

    def shown(text):
        worker.get_by_role("heading", name=text).wait_for()
        return worker.get_attribute(".now", "data-dispatch")

    first = shown("Load the board")
    worker.reload()
    assert shown("Load the board") == first
    worker.dblclick("button.done", delay=50)
    shown("Place R1")
    supervisor.locator("[data-agent=Zoë]", has_text="Place R1").wait_for()

    # The tap comes while nobody listens, and is not made again.
    coordinator.kill()
    worker.get_by_text("The cell is not answering").wait_for()
    supervisor.get_by_text("The coordinator is not answering").wait_for()
    press(worker, "Done")
    worker.get_by_text("Saved until the cell answers").wait_for()
    site.start_node(specs[0])
    shown("Unload the board")

    press(supervisor, "Pause")
    supervisor.locator("#status", has_text="Paused").wait_for()
    press(supervisor, "Add boards")
    supervisor.get_by_label("Board id").fill("line-2 ü")
    supervisor.get_by_label("Due in minutes").fill("60")
    press(supervisor, "Add")
    added = supervisor.locator("tr", has_text="line-2 ü")
    for button, state in (("Rush", "Unrush"), ("Hold", "On hold")):
        press(added, button)
        added.get_by_text(state).wait_for()
    press(worker, "Break")
    press(worker, "Done")
    press(supervisor, "Resume")
    supervisor.locator("[data-agent=Zoë]", has_text="on a break").wait_for()
    press(added, "Scrap")
    press(supervisor, "Scrap it")
    press(supervisor, "Ended")
    added.get_by_text("Scrapped").wait_for()
    supervisor.locator("[data-board=b1]", has_text="5 / 5").wait_for()
    press(supervisor, "Whole plan")
    tips = supervisor.locator(".worker .bar").evaluate_all("bars => bars.map(bar => bar.dataset.tip)")
    assert [tip.partition(" on b1")[0] for tip in tips] == ["Done: load", "Done: R1.place", "Done: unload"]


def test_a_worker_builds_a_grouped_board_with_a_missing_part_and_a_mistaken_tap(site, open_page):
    product = grouped_product().to_data()
    product["tasks"][-1]["durations"] = {"robot": 1}
    product["tasks"].append({"id": "unload", "durations": {"human": 1}, "after": ["solder.1", "solder.2"]})
    order = small_order(boards=1) | {"products": [product]}
    order |= {"stations": order["stations"][1:], "agents": order["agents"][1:]}
    simulation = Simulation(site.write("order.json", order), site.folder / "journal.sqlite", speed=5, manual="Zoë")
    specs = simulated_cell(Problem(**order), simulation, PATIENT, {"port": 0, "wording": "de"})
    # Without sim_orders, whose simulated supervisor would have the missing part fitted before the test does.
    _, server, *_ = [site.start_node(spec) for spec in specs if spec.name != "sim_orders"]
    address = server.expect(r"The pages are at (\S+)")[1]
    supervisor, worker = open_page(address), open_page(f"{address}worker/Zoë")
    worker.context.set_default_timeout(90_000)

    press(supervisor, "Add boards")
    supervisor.get_by_label("Board id").fill("b1")
    press(supervisor, "Add")

    def answer(headline, marked, *buttons):
        worker.get_by_role("heading", name=headline).wait_for()
        assert worker.locator(".flag").all_text_contents() == marked
        for name in buttons or ["Fertig"]:
            press(worker, name)

    answer("2 × 10k bestücken", ["R1", "R2"], "Teil fehlt", "R2", "Es fehlt")
    answer("R1 (10k) bestücken", ["R1"])
    answer("C1 (47uF) bestücken", ["C1"])
    answer("Leiterplatte wenden", [], "Rückgängig", "Ja, „C1 (47uF) bestücken“ ist nicht fertig")
    answer("C1 (47uF) bestücken", ["C1"])
    answer("Leiterplatte wenden", [])
    worker.get_by_role("heading", name="R1 löten").wait_for()
    assert worker.inner_text(".face") == "Unterseite oben"
    assert sorted(worker.locator(".part.fitted").all_text_contents()) == ["C1", "R1"]
    answer("R1 löten", ["R1"])
    answer("aus dem Rahmen nehmen", [])

    supervisor.locator("[data-board=b1]", has_text="Set aside").wait_for()
    press(supervisor, "Fit R2 (10k)")
    press(supervisor, "Fit it")
    answer("wieder in den Rahmen legen", [])
    answer("R2 (10k) bestücken", ["R2"])
    answer("Leiterplatte", [])
    answer("R2 löten", ["R2"])
    answer("Leiterplatte entnehmen", [])
    press(supervisor, "Ended")
    supervisor.locator("[data-board=b1]", has_text="6 / 6").wait_for()


def test_it_says_where_it_listens_and_stops_on_a_signal_with_no_cell(site):
    server = site.start_node(NodeSpec("hmi_web", "hmi_web", {"port": 0, "address_file": "address"}))
    address = server.expect(r"The pages are at (\S+)")[1]
    server.process.send_signal(signal.SIGINT)
    server.finish()
    assert (site.folder / "address").read_text() == f"{address}\n"


@pytest.mark.parametrize(
    ("parameters", "words"),
    [({}, "is in use on 127.0.0.1; choose another"), ({"page_stations": [7]}, "page_stations: [7] does not fit")],
)
def test_it_refuses_bad_parameters_in_plain_words(site, parameters, words):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        server = site.start_node(NodeSpec("hmi_web", "hmi_web", {"port": taken.getsockname()[1]} | parameters))
        server.finish(status=2)
    assert words in server.output
    assert "Traceback" not in server.output
