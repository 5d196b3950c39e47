"""What a board's record needs of its product. It is stored beside the product, and read without the product's model."""

import json
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from hrc_scheduler.model.product import Product


class BillPart(NamedTuple):
    value: str
    package: str
    bin: str
    fitting_task: str


class BillTask(NamedTuple):
    step: str
    parts: list[str]


class Bill(NamedTuple):
    product: str
    revision: str
    parts: dict[str, BillPart]
    tasks: dict[str, BillTask]

    @classmethod
    def from_json(cls, text: str) -> "Bill":
        product, revision, parts, tasks = json.loads(text)
        return cls(
            product,
            revision,
            {reference: BillPart(*part) for reference, part in parts.items()},
            {name: BillTask(*task) for name, task in tasks.items()},
        )


def bill_of(product: "Product") -> str:
    # Imported here, since the models take longer to load than a whole trace.
    from hrc_scheduler.execution.routing.product_graph import ProductGraph

    graph = ProductGraph(product)
    described = {part.reference: (part.value, part.package, part.bin) for part in product.parts}
    parts = {name: (*described.get(name, ("", "", "")), task) for name, task in graph.fitting_task.items()}
    tasks = {task.id: (graph.step(task.id), graph.parts(task.id)) for task in product.in_order}
    return json.dumps([product.id, product.revision, parts, tasks])


def stored_bill(stored_product: str) -> str:
    from hrc_scheduler.model.product import Product

    return bill_of(Product.model_validate_json(stored_product))
