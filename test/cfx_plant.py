"""The messages of a plant's order system."""

import uuid

MANAGEMENT = "CFX.InformationSystem.WorkOrderManagement"
SCHEDULING = "CFX.InformationSystem.ProductionScheduling"


def envelope(name, body, **fields):
    return {
        "MessageName": name,
        "Version": "2.1",
        "TimeStamp": "2026-03-02T06:00:00.1234567+01:00",
        "UniqueID": str(uuid.uuid4()),
        "Source": "plant.mes.1",
        "Target": None,
        "RequestID": None,
        "MessageBody": {"$type": f"{name}, CFX"} | body,
    } | fields


def about(order, batch=None, **fields):
    return {"WorkOrderIdentifier": {"WorkOrderId": order, "Batch": batch}} | fields


def work_order(order, quantity, batch=None, **fields):
    no_date = "0001-01-01T00:00:00"
    usual = {"Status": "Scheduled", "PartNumber": "p", "StartDate": no_date, "DateRequired": no_date, "Router": None}
    return about(order, batch, Quantity=quantity, **usual | fields)


def created(*orders, **fields):
    return envelope(f"{MANAGEMENT}.WorkOrdersCreated", {"NewOrders": orders}, **fields)


def updated(*orders):
    return envelope(f"{MANAGEMENT}.WorkOrdersUpdated", {"UpdatedOrders": orders})


def deleted(order):
    return envelope(f"{MANAGEMENT}.WorkOrdersDeleted", {"WorkOrderIdentifiers": [{"WorkOrderId": order}]})


def new_status(order, status, batch=None):
    return envelope(f"{MANAGEMENT}.WorkOrderStatusUpdated", about(order, batch, NewStatus=status))


def new_quantity(order, quantity):
    return envelope(f"{MANAGEMENT}.WorkOrderQuantityUpdated", about(order, NewQuantity=quantity))


def scheduled(order, area, **times):
    slots = [about(order, WorkArea=area, **times)]
    return envelope(f"{SCHEDULING}.WorkOrdersScheduled", {"ScheduledWorkOrders": slots})


def unscheduled(order, area):
    slots = [about(order, WorkArea=area)]
    return envelope(f"{SCHEDULING}.WorkOrdersUnscheduled", {"ScheduledWorkOrderIdentifiers": slots})
