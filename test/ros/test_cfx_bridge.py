"""The real bridge between the real coordinator and a real RabbitMQ."""

import gzip
import json
import os
import subprocess
import sys
from contextlib import ExitStack, closing

import cfx_plant
import pytest
from cfx_plant import created, new_status, work_order
from deployment import Site
from diagnostic_msgs.msg import DiagnosticStatus
from live_probe import Probe
from programs import lacking
from proton import SSL, Message, Terminus
from proton.reactor import LinkOption
from proton.utils import BlockingConnection
from rabbit import USER, Rabbit, make_certificate

from hrc_scheduler.cfx.broker import Broker, BrokerError
from hrc_scheduler.cfx.settings import Settings
from hrc_scheduler.msg import BoardStatus, WorkerInstruction, WorkstationState
from hrc_scheduler.ros.bringup.processes import private_domain
from hrc_scheduler.ros.bringup.topology import NodeSpec
from hrc_scheduler.srv import CommandBoard, Scan

HANDLE = "hrc_scheduler.cell.line1"
TASKS = [
    {"id": "load", "durations": {"human": 60}},
    {"id": "R1.place", "durations": {"human": 60}, "after": ["load"], "position": [20, 10]},
    {"id": "unload", "durations": {"human": 60}, "after": ["R1.place"]},
]
CELL = {
    "stations": [{"id": "ws1"}],
    "agents": [{"id": "w1", "kind": "human", "station": "ws1"}],
    "products": [{"id": "p", "parts": [{"reference": "R1", "value": "10k", "bin": "B4"}], "tasks": TASKS}],
}


class Durable(LinkOption):
    def apply(self, link):
        (link.target if link.is_sender else link.source).durability = Terminus.DELIVERIES


class Plant:
    """The order system, the broker, the bridge, and a cell whose worker the test plays."""

    def __init__(self, folder, cleanup):
        self.probe = Probe(folder, cleanup)
        self._scanner = self.probe.node.create_client(Scan, "scan")
        self._site = Site(folder, cleanup)
        self.rabbit = Rabbit(self._site)
        (folder / "login").write_text(f"{USER}:{self.rabbit.password}\n")
        self.settings = {
            "broker": f"amqps://localhost:{self.rabbit.tls_port}",
            "ca_file": str(self.rabbit.certificate),
            "credentials_file": str(folder / "login"),
        }
        self.bridges = []

    def start_bridge(self):
        self.bridges.append(self._site.start_node(NodeSpec("cfx_bridge", "cfx_bridge", self.settings), "/line1"))

    def until_bridge_says(self, direction, words, **values):
        name = f"/line1/cfx_bridge: {direction}"
        self.probe.diagnostics.pop(name, None)

        def says_so():
            status = self.probe.diagnostics.get(name, DiagnosticStatus())
            return words in status.message and values.items() <= {(pair.key, pair.value) for pair in status.values}

        self.probe.until(says_so)

    def send(self, *payloads):
        with closing(self._connect()) as connection:
            sender = connection.create_sender(f"/queue/{HANDLE}.orders", options=Durable())
            for payload in payloads:
                data = payload if isinstance(payload, bytes) else json.dumps(payload).encode()
                sender.send(Message(body=data, inferred=True, durable=True))

    def receive_until(self, name):
        """Pairs of an AMQP message and its envelope."""
        received = []
        with closing(self._connect()) as connection:
            receiver = connection.create_receiver(f"/queue/{HANDLE}.events", credit=100, options=Durable())
            while not received or received[-1][1]["MessageName"] != name:
                message = receiver.receive()
                received.append((message, json.loads(bytes(message.body))))
                receiver.accept()
        return received

    def scan(self, code, kind):
        self.probe.until(self._scanner.service_is_ready)
        answer = self._scanner.call_async(Scan.Request(station_id="ws1", code=code, kind=kind))
        self.probe.until(answer.done)
        assert answer.result().success, answer.result().message

    def begin_board(self, serial):
        self.probe.until(lambda: self.probe.screen.task_id == "load")
        self.scan(serial, Scan.Request.SERIAL)
        self.probe.do("load")
        self.probe.until(lambda: self.probe.screen.task_id == "R1.place")
        self.scan(f"LOT-{serial}", Scan.Request.LOT)

    def finish_board(self):
        self.probe.do("R1.place")
        self.probe.do("unload")

    def boards(self):
        return {board.board_id: board.state for board in self.probe.state.boards}

    def _connect(self):
        login = {"user": USER, "password": self.rabbit.password, "allowed_mechs": "PLAIN"}
        return BlockingConnection(f"amqp://127.0.0.1:{self.rabbit.port}", **login)


@pytest.fixture
def plant(tmp_path):
    if not SSL.present():
        lacking("python-qpid-proton was built without libssl-dev or pkg-config", in_ci=True)
    with ExitStack() as cleanup:
        yield Plant(tmp_path, cleanup)


def test_an_order_becomes_boards_and_their_events_though_the_broker_and_the_bridge_are_killed(plant, tmp_path):
    probe, rabbit = plant.probe, plant.rabbit
    rabbit.start()
    plant.start_bridge()
    rabbit.wait_until_ready()
    assert_only_a_verified_broker_gets_the_password(plant, make_certificate(tmp_path / "other.pem"))

    # An order that the coordinator does not have yet outlives the bridge.
    order = created(work_order("WO1", 3))
    plant.send(gzip.compress(json.dumps([order, created(work_order("WO2", 2, Status="OnHold"))]).encode()))
    plant.until_bridge_says("orders", "the coordinator cannot be reached")
    plant.bridges[-1].kill()
    probe.start(CELL)
    plant.start_bridge()
    plant.send(
        b"\xffno JSON",
        created(work_order("WO3", 1, PartNumber="radio")),
        created(work_order("WO4", 1), Target="another.line"),
        cfx_plant.envelope("CFX.Sensor.Identification.IdentifiersRead", {}),
        cfx_plant.envelope("CFX.WhoIsThereRequest", {}, RequestID="r1"),
        order,
    )
    plant.begin_board("SN1")
    plant.until_bridge_says("orders", "in order", received="7", refused="2", ignored="2")
    plant.until_bridge_says("events", "in order", caught_up="True")
    probe.until(lambda: probe.alerted("unknown product 'radio'"))

    # The cell works on without the broker.
    probe.do("R1.place")
    rabbit.kill()
    probe.do("unload")
    plant.begin_board("SN2")
    plant.until_bridge_says("events", "cannot connect")
    rabbit.start()
    plant.finish_board()
    plant.begin_board("SN3")
    rabbit.wait_until_ready()
    plant.until_bridge_says("events", "in order")

    # And without the bridge.
    probe.do("R1.place")
    plant.bridges[-1].kill()
    probe.do("unload")
    plant.send(created(work_order("WO1", 3)), new_status("WO2", "Cancelled"))
    assert probe.call("command_board", command=CommandBoard.Request.SCRAP, board_id="WO1-1").success
    assert probe.call("command_board", command=CommandBoard.Request.REWORK, board_id="WO1-2", part="R1").success
    plant.start_bridge()
    probe.until(lambda: probe.screen.kind == WorkerInstruction.RETURN_BOARD)
    probe.do(probe.screen.task_id)
    plant.finish_board()
    probe.station_state = WorkstationState.FAULT
    probe.until(lambda: probe.state.boards_open == 0 and probe.state.stations[0].state == WorkstationState.FAULT)
    done, scrapped = BoardStatus.DONE, BoardStatus.SCRAPPED
    assert plant.boards() == {"WO1-1": scrapped, "WO1-2": done, "WO1-3": done, "WO2-1": scrapped, "WO2-2": scrapped}

    received = plant.receive_until("CFX.ResourcePerformance.FaultOccurred")
    plant.bridges[-1].process.terminate()
    plant.bridges[-1].finish()
    received += plant.receive_until("CFX.EndpointShuttingDown")
    assert not any(rabbit.password in bridge.output for bridge in plant.bridges)
    assert_the_plant_heard_everything(received)


def assert_only_a_verified_broker_gets_the_password(plant, other_certificate):
    wrong_name = {"broker": f"amqps://127.0.0.1:{plant.rabbit.tls_port}"}
    for change in (wrong_name, {"ca_file": str(other_certificate)}, {"ca_file": ""}):
        broker = Broker(Settings(**plant.settings | change))
        with pytest.raises(BrokerError, match="certificate verify failed"), broker.sender():
            pass


def assert_the_plant_heard_everything(received):
    envelopes = {}
    for message, envelope in received:
        name = envelope["MessageName"]
        assert envelopes.setdefault(envelope["UniqueID"], envelope) == envelope
        assert (message.durable, message.id, message.subject) == (True, envelope["UniqueID"], f"{HANDLE}.{name}")
        routing = {"cfx-topic": name.rpartition(".")[0], "cfx-message": name, "cfx-handle": HANDLE}
        assert message.properties == routing | {"cfx-target": envelope["Target"]}

    def bodies(name):
        return [each["MessageBody"] for each in envelopes.values() if each["MessageName"].endswith(f".{name}")]

    assert [envelope["MessageName"] for _, envelope in received[:2]] == ["CFX.EndpointConnected", "CFX.Heartbeat"]
    assert {each["Target"] for each in envelopes.values() if each["RequestID"] == "r1"} == {"plant.mes.1"}
    assert len({body["Message"] for body in bodies("LogEntryRecorded") if body["Importance"] == "Error"}) == 2
    assert {body["WorkOrderIdentifier"]["WorkOrderId"] for body in bodies("WorkStarted")} == {"WO1"}
    transactions = [body["TransactionID"] for body in bodies("WorkStarted")]
    serials = ["SN1", "SN2", "SN3", "SN2"]
    completed = [(body["TransactionID"], body["PrimaryIdentifier"]) for body in bodies("WorkCompleted")]
    assert completed == list(zip(transactions, serials, strict=True))
    assert [body["TransactionId"] for body in bodies("MaterialsInstalled")] == transactions
    materials = [material for body in bodies("MaterialsInstalled") for material in body["InstalledMaterials"]]
    assert [material["Material"]["BatchId"] for material in materials] == ["LOT-SN1", "LOT-SN2", "LOT-SN3", "LOT-SN3"]
    assert {material["InstalledComponents"][0]["ReferenceDesignator"] for material in materials} == {"R1"}
    assert [body["TransactionId"] for body in bodies("MaterialsUninstalled")] == transactions[3:]
    assert [body["PrimaryIdentifier"] for body in bodies("UnitsDisqualified")] == ["SN1"]
    states = [body["NewState"] for body in bodies("StationStateChanged")]
    assert (states.count("1100"), states.count("1300"), states[-1]) == (3, 1, "5000")


@pytest.mark.parametrize(
    ("prelude", "words"),
    [
        ("", "parameter broker: anybody on the ROS domain can read parameters"),
        ("sys.modules['proton'] = None", "pip install '.[cfx]'"),
    ],
)
def test_the_bridge_says_why_it_cannot_start(tmp_path, prelude, words):
    program = f"import sys\n{prelude}\nfrom hrc_scheduler.ros.cfx.node import main\nmain()"
    with private_domain():
        command = [sys.executable, "-c", program, "--ros-args", "-p", "broker:=amqp://line1:secret@127.0.0.1"]
        ended = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"ROS_HOME": str(tmp_path)})
    assert (ended.returncode, words in ended.stderr, "secret" in ended.stderr) == (2, True, False), ended.stderr
