"""The messages about work orders that the bridge reads. Classes and fields have their names in the standard."""

from datetime import datetime
from enum import Enum
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from hrc_scheduler.cfx.envelope import Incoming, Json
from hrc_scheduler.model.base import Amount
from hrc_scheduler.model.errors import InputError, quoted

MANAGEMENT = "CFX.InformationSystem.WorkOrderManagement"
SCHEDULING = "CFX.InformationSystem.ProductionScheduling"
BATCH_MARK = "~"
# Leaves room for a work order, its batch and a number in a board's id.
MAX_NAME_LENGTH = 90
# .NET says "no date" with the year 1, and order systems with the year 9999.
_REAL_YEARS = range(1971, 2200)


class WorkOrderStatus(Enum):
    """In the order of the standard, since a sender may give one by its number."""

    AWAITING_APPROVAL = "AwaitingApproval"
    APPROVED_AND_PENDING = "ApprovedAndPending"
    SCHEDULED = "Scheduled"
    IN_PROCESS = "InProcess"
    COMPLETED = "Completed"
    CLOSED = "Closed"
    ON_HOLD = "OnHold"
    CANCELLED = "Cancelled"


def _status(value: Any) -> WorkOrderStatus:
    for number, status in enumerate(WorkOrderStatus):
        if str(value).casefold() in (status.value.casefold(), str(number)):
            return status
    known = ", ".join(status.value for status in WorkOrderStatus)
    raise InputError(f"unknown status {quoted(str(value))}; use one of {known}")


def _name(text: str) -> str:
    """Order systems pad their numbers with spaces."""
    name = text.strip()
    if len(name) > MAX_NAME_LENGTH or not name.isprintable():
        raise InputError(f"{quoted(name)} does not fit; use up to {MAX_NAME_LENGTH} printable characters")
    return name


def _work_order_id(name: str) -> str:
    if not name or BATCH_MARK in name:
        raise InputError(f"{quoted(name)} cannot name an order; use an id that is not empty and has no {BATCH_MARK}")
    return name


_Status = Annotated[WorkOrderStatus, BeforeValidator(_status)]
_Name = Annotated[str, AfterValidator(_name)]


class Identifier(Incoming):
    WorkOrderId: Annotated[_Name, AfterValidator(_work_order_id)]
    Batch: _Name = ""

    @property
    def order_id(self) -> str:
        """The cell's name for it."""
        return f"{self.WorkOrderId}{BATCH_MARK}{self.Batch}" if self.Batch else self.WorkOrderId


def identifier_of(order_id: str) -> Json | None:
    work_order, _, batch = order_id.partition(BATCH_MARK)
    return {"WorkOrderId": work_order, "Batch": batch or None} if order_id else None


def seconds_of(date: datetime | None) -> float:
    """Since 1970, or 0 for none. A date with no time zone is in this host's."""
    return date.timestamp() if date and date.year in _REAL_YEARS else 0.0


class AboutOrder(Incoming):
    WorkOrderIdentifier: Identifier


class WorkOrder(AboutOrder):
    PartNumber: _Name
    PartRevision: _Name = ""
    Quantity: Amount
    Status: _Status | None = None
    StartDate: datetime | None = None
    DateRequired: datetime | None = None


class WorkOrderStatusUpdated(AboutOrder):
    NewStatus: _Status


class WorkOrderQuantityUpdated(AboutOrder):
    NewQuantity: Amount


class ScheduledWorkOrder(AboutOrder):
    """Also a ScheduledWorkOrderIdentifier, which has no times."""

    WorkArea: str = ""
    StartTime: datetime | None = None
    EndTime: datetime | None = None
