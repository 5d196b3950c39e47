"""Puts the bridge together."""

from hrc_scheduler.cfx.broker import Broker
from hrc_scheduler.cfx.cell import Cell
from hrc_scheduler.cfx.direction import Direction, Log
from hrc_scheduler.cfx.events_out import EventsOut
from hrc_scheduler.cfx.intake import OrderIntake
from hrc_scheduler.cfx.orders_in import OrdersIn
from hrc_scheduler.cfx.settings import Settings
from hrc_scheduler.cfx.store import Store


def directions(settings: Settings, cell: Cell, store: Store, log: Log) -> list[Direction]:
    """Run each in a thread of its own."""
    events = EventsOut(settings, Broker(settings), cell, store, log)
    orders = OrdersIn(settings.handle, Broker(settings), OrderIntake(settings, cell, store), events.reply, log)
    return [orders, events]
