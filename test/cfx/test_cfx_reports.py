"""From the cell's events to the plant's messages."""

import json

from cfx_plant import envelope

from hrc_scheduler.cfx import endpoint
from hrc_scheduler.cfx.cell import CellEvent, EventPage
from hrc_scheduler.cfx.envelope import open_envelope, time_span
from hrc_scheduler.cfx.reported import Reported
from hrc_scheduler.cfx.reporter import report

BOARD = {"board_id": "A~x-1", "serial": "SN1", "order_id": "A~x", "product_id": "p", "station_id": "ws1"}
RESISTOR = {"value": "10k", "package_name": "axial", "bin": "B4", "lot": "L7"}
PARTS = [RESISTOR | {"reference": "R1"}, {"reference": "C1"}, RESISTOR | {"reference": "R2"}]
STORY = [
    ("station_state", {"station_id": "ws1", "state": "ready"}),
    ("board_ordered", BOARD),
    ("board_started", BOARD | {"serial": "A~x-1"}),
    ("serial_tied", BOARD),
    ("part_missing", BOARD | {"parts": ["C1"]}),
    ("task_done", BOARD | {"agent_id": "w1", "installed": PARTS}),
    ("station_state", {"station_id": "ws1", "state": "fault", "detail": "No air"}),
    ("station_state", {"station_id": "ws1", "state": "ready"}),
    ("board_done", BOARD),
    ("of_a_later_release", {}),
    ("board_reworked", BOARD | {"visit": 1, "removed": ["R1"]}),
    ("board_started", BOARD | {"visit": 1}),
    ("board_scrapped", BOARD | {"visit": 1, "previous": "started", "detail": "Lifted pad"}),
]


def told(story, page_size=100, gap=None, reported=None):
    """The envelopes, as JSON. Between pages, the state goes through its file."""
    events = [CellEvent(cursor=f"c{n}", kind=kind, time_s=60 * n, **fields) for n, (kind, fields) in enumerate(story)]
    reported, sent = reported or Reported(), []
    for start in range(0, len(events), page_size):
        page = events[start : start + page_size]
        envelopes, after = report(EventPage(page, page[-1].cursor, "", gap), reported, "us", 0)
        reported = Reported.model_validate_json(after.model_dump_json())
        sent += [json.loads(each.to_bytes()) for each in envelopes]
    return sent, reported


def bodies(sent, name):
    return [each["MessageBody"] for each in sent if each["MessageName"].endswith(f".{name}")]


def names(sent):
    return [each["MessageName"].rpartition(".")[2] for each in sent if "StateChanged" not in each["MessageName"]]


def test_a_board_is_built_reworked_and_scrapped():
    sent, reported = told(STORY)
    first_visit = "WorkStarted UnitsInitialized FaultOccurred MaterialsInstalled FaultCleared"
    rework = "WorkStarted MaterialsUninstalled WorkCompleted UnitsDisqualified"
    assert " ".join(names(sent)) == f"{first_visit} FaultOccurred FaultCleared WorkCompleted {rework}"
    first, second = (body["TransactionID"] for body in bodies(sent, "WorkStarted"))
    ends = [
        (body["TransactionID"], body["Result"], body["PrimaryIdentifier"]) for body in bodies(sent, "WorkCompleted")
    ]
    assert first != second
    assert ends == [(first, "Completed", "SN1"), (second, "Aborted", "SN1")]
    assert bodies(sent, "WorkStarted")[0]["WorkOrderIdentifier"] == {"WorkOrderId": "A", "Batch": "x"}
    assert bodies(sent, "MaterialsUninstalled")[0]["TransactionId"] == second
    assert bodies(sent, "UnitsDisqualified")[0]["Comments"] == "Lifted pad"
    assert (reported.transactions, reported.faults, reported.cursor) == ({}, [], "c12")


def test_materials_are_listed_by_lot_in_an_envelope_that_the_sdk_reads():
    [installed] = [each for each in told(STORY)[0] if each["MessageName"].endswith(".MaterialsInstalled")]
    assert list(installed) == list(envelope("", {}))
    assert installed["TimeStamp"] == "1970-01-01T00:05:00.000000+00:00"
    assert next(iter(installed["MessageBody"].items())) == ("$type", "CFX.Production.Assembly.MaterialsInstalled, CFX")
    resistors, capacitor = installed["MessageBody"]["InstalledMaterials"]
    assert [part["ReferenceDesignator"] for part in resistors["InstalledComponents"]] == ["R1", "R2"]
    assert (resistors["QuantityInstalled"], resistors["UnitIdentifier"]) == (2, "SN1")
    assert (resistors["Material"]["BatchId"], capacitor["Material"]["BatchId"]) == ("L7", None)


def test_a_repeat_has_the_same_ids_wherever_the_bridge_was_stopped():
    sent = told(STORY)[0]
    assert told(STORY, page_size=1)[0] == told(STORY, page_size=5)[0] == sent
    assert len({each["UniqueID"] for each in sent}) == len(sent)


def test_each_state_follows_the_last_with_its_duration_and_its_fault():
    sent = told(STORY)[0]
    for name in ("StationStateChanged", "StageStateChanged"):
        changes = bodies(sent, name)
        assert [change["NewState"] for change in changes] == ["2200", "1100", "5000", "1100", "2200", "1300", "2200"]
        assert [change["OldState"] for change in changes[1:]] == [change["NewState"] for change in changes[:-1]]
        assert [change["OldStateDuration"] for change in changes[:3]] == [None, "00:02:00", "00:04:00"]
        assert changes[2]["RelatedFault"] == bodies(sent, "FaultOccurred")[1]["Fault"]
    assert time_span(2 * 86400 + 3661) == "2.01:01:01"


def test_the_cell_is_in_the_state_of_its_most_productive_station():
    story = [
        ("task_started", BOARD | {"agent_id": "w1"}),
        ("station_state", {"station_id": "ws2", "state": "fault"}),
        ("board_held", BOARD),
        ("board_released", BOARD),
        ("signed_out", {"agent_id": "w1"}),
        ("cell_state", {"state": "halted"}),
        ("cell_state", {"state": "running"}),
        ("signed_in", {"agent_id": "w1"}),
    ]
    states = [change["NewState"] for change in bodies(told(story)[0], "StationStateChanged")]
    assert states == ["1100", "2000", "1100", "2100", "5000", "2100", "1100"]


def test_only_a_board_that_exists_is_disqualified():
    assert names(told([("board_scrapped", BOARD | {"previous": "queued"})])[0]) == []
    assert names(told([("board_scrapped", BOARD | {"previous": "done"})])[0]) == ["UnitsDisqualified"]


def test_a_fault_is_raised_once_and_a_gap_in_the_log_clears_it():
    gone = ("robot_state", {"agent_id": "cobot", "state": "gone", "by_robot": True})
    sent, reported = told(
        [("task_started", BOARD), gone, gone, ("question_asked", {"dispatch_id": "d1", "detail": "?" * 2000})]
    )
    assert [len(body["Fault"]["Description"]) for body in bodies(sent, "FaultOccurred")] == [34, 1024]
    sent, reported = told([("alert", {"detail": "Restored."})], gap="rewound", reported=reported)
    assert names(sent) == ["LogEntryRecorded", "FaultCleared", "FaultCleared", "LogEntryRecorded"]
    assert [change["NewState"] for change in bodies(sent, "StationStateChanged")] == ["2200"]


def test_requests_are_answered_only_if_they_mean_this_endpoint():
    def answer(name, body, **fields):
        reply = endpoint.answer(open_envelope(envelope(name, body, **fields)), "us")
        return reply and reply.name

    topics = {"SupportedTopics": [{"TopicName": "CFX.Production"}, {"TopicName": "CFX.Sensor"}]}
    assert answer("CFX.WhoIsThereRequest", topics | {"SupportedTopicQueryType": "Any"}) == "CFX.WhoIsThereResponse"
    assert answer("CFX.WhoIsThereRequest", topics | {"SupportedTopicQueryType": "All"}) is None
    assert answer("CFX.AreYouThereRequest", {"CFXHandle": "us"}) == "CFX.AreYouThereResponse"
    assert answer("CFX.AreYouThereRequest", {"CFXHandle": "them"}) is None
    assert answer("CFX.Production.LockStationRequest", {}, Target="us") == "CFX.NotSupportedResponse"
    assert answer("CFX.Production.LockStationRequest", {}) is None
