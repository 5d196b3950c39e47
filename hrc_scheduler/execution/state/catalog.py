"""The products that can be ordered."""

from collections.abc import Iterable

from hrc_scheduler.execution.state.outbox import Outbox
from hrc_scheduler.execution.state.register import Register
from hrc_scheduler.model.product import Product


class Catalog(Register[Product]):
    def __init__(self, products: Iterable[Product], outbox: Outbox) -> None:
        super().__init__({product.id: product for product in products})
        self._outbox = outbox

    def add(self, product: Product) -> None:
        self._by_id[product.id] = product
        self._outbox.save(product)
