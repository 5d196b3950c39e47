"""Pickles requests for the planner process. A report that comes meanwhile has to share the interpreter with this."""

import io
import pickle
from typing import Any

from hrc_scheduler.execution.replanning.request import Method, PlanRequest
from hrc_scheduler.model.product import Product


class RequestPickler:
    """Products are most of a request and never change, so those of the last request are not pickled again."""

    def __init__(self) -> None:
        self._pickled: dict[int, tuple[Product, bytes]] = {}
        """By `id`, which stays the product's own for as long as it is kept here."""

    def dumps(self, request: PlanRequest, method: Method) -> bytes:
        known, self._pickled = self._pickled, {}

        def reduce(product: Product) -> tuple[Any, ...]:
            _, pickled = self._pickled[id(product)] = known.get(id(product)) or (product, pickle.dumps(product))
            return pickle.loads, (pickled,)

        pickler = pickle.Pickler(stream := io.BytesIO())
        pickler.dispatch_table = {Product: reduce}
        pickler.dump((request, method))
        return stream.getvalue()
