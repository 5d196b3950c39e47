"""What each of the plant's messages changes in its work orders."""

from collections.abc import Callable
from typing import Any, NamedTuple

from hrc_scheduler.cfx import work_orders
from hrc_scheduler.cfx.cell import Cell, Times
from hrc_scheduler.cfx.envelope import Incoming, IncomingEnvelope, Json, stable_id
from hrc_scheduler.cfx.order_boards import OrderBoards
from hrc_scheduler.cfx.settings import Settings
from hrc_scheduler.cfx.store import Order, Store
from hrc_scheduler.cfx.work_orders import MANAGEMENT, SCHEDULING, WorkOrderStatus, seconds_of
from hrc_scheduler.formats.document import validate
from hrc_scheduler.model.errors import InputError, quoted

MAX_ITEMS = 5000

_HOLDING = (WorkOrderStatus.AWAITING_APPROVAL, WorkOrderStatus.ON_HOLD)
_ENDING = (WorkOrderStatus.COMPLETED, WorkOrderStatus.CLOSED, WorkOrderStatus.CANCELLED)


class _Handler(NamedTuple):
    list_key: str
    """Where the message lists its items. Empty if it is one item itself."""
    item: type[Incoming]
    take: Callable[[Any], None]


class OrderIntake:
    def __init__(self, settings: Settings, cell: Cell, store: Store) -> None:
        self._settings, self._cell, self._store = settings, cell, store
        scheduled = work_orders.ScheduledWorkOrder
        self._handlers = {
            f"{MANAGEMENT}.WorkOrdersCreated": _Handler("NewOrders", work_orders.WorkOrder, self._created),
            f"{MANAGEMENT}.WorkOrdersUpdated": _Handler("UpdatedOrders", work_orders.WorkOrder, self._updated),
            f"{MANAGEMENT}.WorkOrdersDeleted": _Handler("WorkOrderIdentifiers", work_orders.Identifier, self._deleted),
            f"{MANAGEMENT}.WorkOrderStatusUpdated": _Handler("", work_orders.WorkOrderStatusUpdated, self._new_status),
            f"{MANAGEMENT}.WorkOrderQuantityUpdated": _Handler(
                "", work_orders.WorkOrderQuantityUpdated, self._new_quantity
            ),
            f"{SCHEDULING}.WorkOrdersScheduled": _Handler("ScheduledWorkOrders", scheduled, self._scheduled),
            f"{SCHEDULING}.WorkOrdersUnscheduled": _Handler(
                "ScheduledWorkOrderIdentifiers", scheduled, self._unscheduled
            ),
        }

    def reads(self, envelope: IncomingEnvelope) -> bool:
        return envelope.MessageName in self._handlers

    def take(self, envelope: IncomingEnvelope) -> list[InputError]:
        """Returns why some of its items were refused. The cell has all the others by then."""
        handler = self._handlers[envelope.MessageName]
        refusals = []
        for index, data in enumerate(_items(envelope.MessageBody, handler.list_key)):
            # With the content, since a careless sender gives every message the same UniqueID.
            item_id = stable_id(envelope.UniqueID, envelope.MessageName, index, data)
            if self._store.has_dealt_with(item_id):
                continue
            try:
                handler.take(validate(handler.item, data))
            except InputError as error:
                place = (handler.list_key, index) if handler.list_key else ()
                refusals.append(InputError(error.message, place=(*place, *error.place)))
            else:
                if _is_an_id(envelope.UniqueID):
                    self._store.note_dealt_with(item_id)
        return refusals

    def _created(self, new: work_orders.WorkOrder) -> None:
        """A repeat undoes none of the changes that have come since."""
        order = self._store.order(new.WorkOrderIdentifier.order_id)
        if order is None or order.deleted:
            self._updated(new)
        elif (order.product, order.quantity) != (self._product_of(new), new.Quantity):
            has = f"{order.quantity:g} of {quoted(order.product)}"
            raise _refusal(order.id, f"it is known already, with {has}; change it with WorkOrdersUpdated")
        else:
            self._carry_out(order)

    def _updated(self, new: work_orders.WorkOrder) -> None:
        order_id, product = new.WorkOrderIdentifier.order_id, self._product_of(new)
        order = self._store.order(order_id) or Order(id=order_id)
        if order.boards and product != order.product:
            raise _refusal(order_id, f"its boards are of {quoted(order.product)}; cancel it, and create another order")
        if order.deleted:
            order.deleted = order.ended = False
        order.product, order.quantity = product, new.Quantity
        order.dates = Times(seconds_of(new.StartDate), seconds_of(new.DateRequired))
        if new.Status:
            _set_status(order, new.Status)
        self._carry_out(order)

    def _deleted(self, identifier: work_orders.Identifier) -> None:
        for order in self._known_orders(identifier):
            order.deleted, order.slot = True, None
            self._carry_out(order)

    def _new_status(self, update: work_orders.WorkOrderStatusUpdated) -> None:
        identifier = update.WorkOrderIdentifier
        for order in self._known_orders(identifier):
            # News of a whole work order must not bring back a batch that was cancelled by itself.
            if order.id == identifier.order_id or not order.ended:
                _set_status(order, update.NewStatus)
                self._carry_out(order)

    def _new_quantity(self, update: work_orders.WorkOrderQuantityUpdated) -> None:
        order = self._known_order(update.WorkOrderIdentifier)
        order.quantity = update.NewQuantity
        self._carry_out(order)

    def _scheduled(self, slot: work_orders.ScheduledWorkOrder) -> None:
        if self._is_ours(slot):
            order = self._known_order(slot.WorkOrderIdentifier)
            order.slot = Times(seconds_of(slot.StartTime), seconds_of(slot.EndTime))
            self._carry_out(order)

    def _unscheduled(self, slot: work_orders.ScheduledWorkOrder) -> None:
        if self._is_ours(slot):
            order = self._known_order(slot.WorkOrderIdentifier)
            order.slot = None
            self._carry_out(order)

    def _carry_out(self, order: Order) -> None:
        is_for_this_cell = order.slot is not None or not self._settings.work_area
        is_wanted = is_for_this_cell and not order.ended and not order.deleted
        slot = order.slot or Times()
        times = Times(slot.release_s or order.dates.release_s, slot.due_s or order.dates.due_s)
        try:
            OrderBoards(order, self._cell, self._store).adjust(order.quantity if is_wanted else 0, times)
        except InputError as error:
            raise _refusal(order.id, str(error)) from None

    def _is_ours(self, slot: work_orders.ScheduledWorkOrder) -> bool:
        work_area = self._settings.work_area
        return bool(work_area) and slot.WorkArea.strip().casefold() == work_area.strip().casefold()

    def _product_of(self, order: work_orders.WorkOrder) -> str:
        return self._settings.product_of(order.PartNumber, order.PartRevision)

    def _known_order(self, identifier: work_orders.Identifier) -> Order:
        if order := self._store.order(identifier.order_id):
            return order
        raise _unknown(identifier)

    def _known_orders(self, identifier: work_orders.Identifier) -> list[Order]:
        """With no batch, it names the work order and all its batches."""
        if orders := self._store.order_and_batches(identifier.order_id):
            return orders
        raise _unknown(identifier)


def _items(body: Json, list_key: str) -> list[Any]:
    if not list_key:
        return [body]
    items = next((value for key, value in body.items() if key.casefold() == list_key.casefold()), None)
    if not isinstance(items, list) or len(items) > MAX_ITEMS:
        raise InputError(f"it must be a list of up to {MAX_ITEMS} entries", place=(list_key,))
    return items


def _is_an_id(unique_id: str) -> bool:
    """Neither empty nor the GUID of zeros."""
    return bool(unique_id.strip("0-"))


def _set_status(order: Order, status: WorkOrderStatus) -> None:
    """The end of an order that is on hold does not set its half-built boards going."""
    order.ended = status in _ENDING
    if not order.ended:
        order.on_hold = status in _HOLDING


def _unknown(identifier: work_orders.Identifier) -> InputError:
    return _refusal(identifier.order_id, "it is not known here; send it in WorkOrdersCreated first")


def _refusal(order_id: str, message: str) -> InputError:
    return InputError(f"work order {quoted(order_id)}: {message}")
