"""Which lot each station's bins hold."""

import json
from collections.abc import Iterable

from hrc_scheduler.execution.state.outbox import Outbox
from hrc_scheduler.execution.state.records import BinLot
from hrc_scheduler.model.product import Product


def material_of(product: Product, reference: str) -> str:
    """The same for parts that come out of one bin, in any product. A part of which too little is known has its own."""
    part = product.part_by_reference.get(reference)
    if part and (part.bin or part.value):
        return json.dumps([part.bin, part.value, part.package])
    return json.dumps([product.id, reference])


class Lots:
    def __init__(self, restored: Iterable[BinLot], outbox: Outbox) -> None:
        self._lots = {(entry.station, entry.material): entry.lot for entry in restored}
        self._outbox = outbox

    def of(self, station: str, product: Product, reference: str) -> str:
        """Empty if none has been scanned."""
        return self._lots.get((station, material_of(product, reference)), "") if self._lots else ""

    def fill(self, station: str, material: str, lot: str) -> None:
        self._lots[station, material] = lot
        self._outbox.save(BinLot(station, material, lot))
