"""The feed of events."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field

from hrc_scheduler.hmi.api.coordinator import SLICE, Coordinator
from hrc_scheduler.hmi.api.fields import Answer, Name
from hrc_scheduler.hmi.api.operations import Operations
from hrc_scheduler.hmi.link import Data
from hrc_scheduler.hmi.signals import wait_at_most

MAX_EVENTS = 500
MAX_WAIT_S = 60

operations = Operations("events")


class InstalledPart(Answer):
    """A part that a task has put on a board."""

    reference: str
    value: str = ""
    package: str = Field("", validation_alias="package_name")
    bin: str = ""
    lot: str = ""


class Event(Answer):
    """Something that has happened. Keys that do not apply to its kind are left out."""

    kind: str
    """Such as board_ordered, task_done or board_done. Later releases may add kinds: skip those that you do not know."""
    time: datetime = Field(validation_alias="time_s")
    board: str = Field("", validation_alias="board_id")
    serial: str = ""
    order: str = Field("", validation_alias="order_id")
    product: str = Field("", validation_alias="product_id")
    revision: str = ""
    visit: int = 0
    """How often a rework has brought the finished board back."""
    station: str = Field("", validation_alias="station_id")
    agent: str = Field("", validation_alias="agent_id")
    """The worker or the robot, as in the cell file."""
    by_robot: bool = False
    person: str = Field("", validation_alias="person_id")
    """Who was signed in as that worker."""
    dispatch: str = Field("", validation_alias="dispatch_id")
    """The try at a task, or the question."""
    task: str = Field("", validation_alias="task_id")
    step: str = ""
    duration_s: float = 0
    tasks: tuple[str, ...] = ()
    """The tasks that are to be done again."""
    parts: tuple[str, ...] = ()
    installed: tuple[InstalledPart, ...] = ()
    removed: tuple[str, ...] = ()
    """The parts that no longer count as installed."""
    lot: str = ""
    state: str = ""
    """The new state of a station, a robot or the cell."""
    previous: str = ""
    detail: str = ""
    """A reason, a question or an alert, in words."""


class LoggedEvent(Event):
    cursor: str
    """Names this event and no other. Give it as `after` to read on from here."""


class EventPage(Answer):
    events: tuple[LoggedEvent, ...]
    """Oldest first."""
    cursor: str
    """Give this as `after` next time, even if there were no events."""
    last_cursor: str
    """The end of the log. There is more to read unless `cursor` equals it."""
    gap: Literal["no_gap", "archived", "rewound"]
    """`archived`: events after your cursor are no longer kept. `rewound`: the journal is a restored or a new one."""


@operations.route("GET", "/events", errors=(422,))
async def read_events(
    coordinator: Coordinator,
    after: Annotated[Name | None, Field(description="The last cursor that you have dealt with.")] = None,
    limit: Annotated[int, Field(ge=1, le=MAX_EVENTS)] = 100,
    wait_s: Annotated[float, Field(ge=0, le=MAX_WAIT_S, description="How long to wait if there is no event.")] = 0,
) -> EventPage:
    """Read the event log, from its start or after a cursor."""
    next_event = coordinator.cell.event_logged.next
    page = await _read_slice(coordinator, after, limit)
    if wait_s and not page["events"] and page["gap"] == "no_gap":
        with coordinator.followers.take_one():
            await wait_at_most(wait_s, next_event)
        page = await _read_slice(coordinator, page["cursor"], limit)
    events, gap = page["events"], page["gap"]
    while page["events"] and len(events) < limit and page["cursor"] != page["last_cursor"]:
        following = await _read_slice(coordinator, page["cursor"], limit - len(events))
        if following["gap"] != "no_gap":  # The next request is told of it.
            break
        page, events = following, events + following["events"]
    return EventPage.of(page | {"events": events, "gap": gap})


async def _read_slice(coordinator: Coordinator, after: str | None, limit: int) -> Data:
    return await coordinator.ask("read_events", after=after, limit=min(limit, SLICE), places={"invalid": "after"})
