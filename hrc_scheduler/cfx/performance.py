"""The messages about states, faults and alerts."""

from enum import Enum
from typing import Literal, NamedTuple

from hrc_scheduler.cfx.envelope import Json, Message, time_span, timestamp

TOPIC = "CFX.ResourcePerformance"
MAX_DESCRIPTION_LENGTH = 1024


class ResourceState(Enum):
    """The standard's codes, which are those of SEMI E58. Of its stations' states, the cell is in the first here."""

    REGULAR_WORK = "1100"
    REWORK = "1300"
    NO_PRODUCT = "2200"
    STANDBY = "2000"
    NO_OPERATOR = "2100"
    UNSCHEDULED_DOWNTIME = "5000"
    UNWORKED_SHIFT = "6100"
    NOT_SCHEDULED = "6000"


class Spell(NamedTuple):
    """A state, and when it began. The default is the standard's for a state that was never told."""

    state: ResourceState = ResourceState.NOT_SCHEDULED
    since_s: float | None = None


class FaultKind(NamedTuple):
    code: str
    cause: str
    severity: str


STATION_FAULT = FaultKind("STATION_FAULT", "ProcessError", "Error")
ROBOT_GONE = FaultKind("ROBOT_GONE", "SoftwareFailure", "Warning")
CELL_HALTED = FaultKind("CELL_HALTED", "SoftwareFailure", "Error")
QUESTION = FaultKind("QUESTION", "ProcessError", "Warning")
PART_MISSING = FaultKind("PART_MISSING", "MissingComponent", "Warning")


def fault(kind: FaultKind, occurrence: str, description: str, time_s: float, place: Json) -> Json:
    return {
        "Cause": kind.cause,
        "Severity": kind.severity,
        "FaultCode": kind.code,
        "FaultOccurrenceId": occurrence,
        "Description": description[:MAX_DESCRIPTION_LENGTH],
        "OccurredAt": timestamp(time_s),
    } | place


def fault_occurred(fault: Json) -> Message:
    return Message(f"{TOPIC}.FaultOccurred", {"Fault": fault})


def fault_cleared(fault: Json) -> Message:
    return Message(f"{TOPIC}.FaultCleared", {"FaultOccurrenceId": fault["FaultOccurrenceId"]})


def station_state_changed(old: Spell, new: Spell, fault: Json | None) -> Message:
    """To CFX, the whole cell is one station."""
    return Message(f"{TOPIC}.StationStateChanged", _change(old, new, fault))


def stage_state_changed(old: Spell, new: Spell, fault: Json | None, place: Json) -> Message:
    return Message(f"{TOPIC}.StageStateChanged", place | _change(old, new, fault))


def log_entry(code: str, text: str, importance: Literal["Warning", "Error"]) -> Message:
    return Message(f"{TOPIC}.LogEntryRecorded", {"InformationId": code, "Message": text, "Importance": importance})


def _change(old: Spell, new: Spell, fault: Json | None) -> Json:
    duration = None if old.since_s is None or new.since_s is None else time_span(new.since_s - old.since_s)
    return {
        "OldState": old.state.value,
        "OldStateDuration": duration,
        "NewState": new.state.value,
        "RelatedFault": fault if new.state is ResourceState.UNSCHEDULED_DOWNTIME else None,
    }
