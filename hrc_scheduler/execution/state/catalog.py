"""The products that can be ordered."""

from collections.abc import Iterable

from hrc_scheduler.execution.state.outbox import Outbox
from hrc_scheduler.execution.state.register import Register
from hrc_scheduler.model.product import Product


class Catalog(Register[Product]):
    def __init__(self, products: Iterable[Product], outbox: Outbox) -> None:
        super().__init__({product.id: product for product in products})
        self.superseded: dict[str, Product] = {}
        """By revision, the older products that boards are built by."""
        self._outbox = outbox

    def add(self, product: Product) -> None:
        self._by_id[product.id] = product
        self._outbox.save(product)

    def keep_revision(self, product: Product) -> None:
        """Have it drawn, even if it can no longer be ordered."""
        if not self._is_current(product.id, product.revision):
            self.superseded[product.revision] = product

    def layout_id(self, product_id: str, revision: str) -> str:
        """A screen that knows nothing of revisions finds the right drawing by this id."""
        return product_id if self._is_current(product_id, revision) else f"{product_id}@{revision}"

    def _is_current(self, product_id: str, revision: str) -> bool:
        return product_id in self and self[product_id].revision == revision
