"""The messages about the work on one board."""

from collections import defaultdict

from hrc_scheduler.cfx.cell import CellEvent, InstalledPart
from hrc_scheduler.cfx.envelope import Json, Message, timestamp
from hrc_scheduler.cfx.work_orders import identifier_of

TOPIC = "CFX.Production"
ASSEMBLY_TOPIC = "CFX.Production.Assembly"


def work_started(event: CellEvent, transaction: str, lane: int | None) -> Message:
    body = {
        "PrimaryIdentifier": _unit_id(event),
        "TransactionID": transaction,
        "Lane": lane,
        **_units(event),
        "RecipeName": event.product_id,
        "Revision": event.revision,
        "WorkOrderIdentifier": identifier_of(event.order_id),
    }
    return Message(f"{TOPIC}.WorkStarted", body)


def units_initialized(event: CellEvent, transaction: str) -> Message:
    body = {"TransactionID": transaction, "WorkOrderIdentifier": identifier_of(event.order_id), **_units(event)}
    return Message(f"{TOPIC}.UnitsInitialized", body)


def work_completed(event: CellEvent, transaction: str, *, scrapped: bool) -> Message:
    body = {
        "TransactionID": transaction,
        "Result": "Aborted" if scrapped else "Completed",
        "PrimaryIdentifier": _unit_id(event),
        **_units(event, "Scrap" if scrapped else "Pass"),
    }
    return Message(f"{TOPIC}.WorkCompleted", body)


def units_disqualified(event: CellEvent) -> Message:
    body = {
        "PrimaryIdentifier": _unit_id(event),
        # The standard has no value for an unknown reason, and this one says the least.
        "Reason": "DefectiveRepairNotFeasible",
        "Comments": event.detail or None,
        **_units(event, "Scrap"),
    }
    return Message(f"{TOPIC}.UnitsDisqualified", body)


def materials_installed(event: CellEvent, transaction: str, stage: Json | None) -> Message:
    """One entry for all the parts that came from one package."""
    references: dict[InstalledPart, list[str]] = defaultdict(list)
    for part in event.installed:
        references[part.model_copy(update={"reference": ""})].append(part.reference)
    when_and_where = {"InstallationTime": timestamp(event.time_s), "Stage": stage}
    materials = [
        {
            "UnitIdentifier": _unit_id(event),
            "UnitPositionNumber": 1,
            "QuantityInstalled": len(names),
            "Material": _package(part),
            "CarrierLocation": {"LocationName": part.bin} if part.bin else None,
            "InstalledComponents": [{"ReferenceDesignator": name} | when_and_where for name in names],
        }
        for part, names in references.items()
    ]
    # Here the standard spells the key with a small d.
    body = {"TransactionId": transaction, "InstalledMaterials": materials}
    return Message(f"{ASSEMBLY_TOPIC}.MaterialsInstalled", body)


def materials_uninstalled(event: CellEvent, transaction: str) -> Message:
    material = {
        "UnitIdentifier": _unit_id(event),
        "UnitPositionNumber": 1,
        "QuantityUninstalled": len(event.removed),
        "Reason": "Other",
        "UninstalledComponents": [{"ReferenceDesignator": name} for name in event.removed],
    }
    body = {"TransactionId": transaction, "UninstalledMaterials": [material]}
    return Message(f"{ASSEMBLY_TOPIC}.MaterialsUninstalled", body)


def _package(part: InstalledPart) -> Json:
    return {
        "UniqueIdentifier": part.lot or None,
        "BatchId": part.lot or None,
        "InternalPartNumber": part.value or None,
        "InternalPackageName": part.package_name or None,
    }


def _unit_id(event: CellEvent) -> str:
    return event.serial or event.board_id


def _units(event: CellEvent, status: str = "Pass") -> Json:
    return {"UnitCount": 1, "Units": [{"UnitIdentifier": _unit_id(event), "PositionNumber": 1, "Status": status}]}
