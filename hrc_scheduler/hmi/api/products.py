"""The products that can be ordered."""

import asyncio
import json

from hrc_scheduler.formats.loading import ProductFile, parse_product_file
from hrc_scheduler.hmi.api.coordinator import Coordinator
from hrc_scheduler.hmi.api.errors import ApiError, input_errors_as
from hrc_scheduler.hmi.api.fields import Answer, Name
from hrc_scheduler.hmi.api.operations import Created, Operations
from hrc_scheduler.hmi.link import Data
from hrc_scheduler.model.errors import unknown

# The coordinator publishes all its products whenever one is added.
MAX_PRODUCTS = 500

operations = Operations("products")


class ProductSummary(Answer):
    id: str
    revision: str
    """Differs between any two products that differ."""
    tasks: tuple[str, ...]
    """The ids of its tasks."""
    parts: tuple[str, ...]
    """The references of the parts that they work on."""


class ProductList(Answer):
    products: tuple[ProductSummary, ...]


@operations.route("GET", "/products")
async def list_products(coordinator: Coordinator) -> ProductList:
    """List the products that can be ordered."""
    return ProductList(products=tuple(map(_summary, (await _layouts(coordinator)).values())))


@operations.route("GET", "/products/{product_id}", errors=(404,))
async def get_product(coordinator: Coordinator, product_id: Name) -> ProductSummary:
    """Get a product's revision, tasks and parts."""
    layouts = await _layouts(coordinator)
    if product_id not in layouts:
        raise ApiError(404, unknown("product", product_id, layouts).message, "product_id")
    return _summary(layouts[product_id])


@operations.route("PUT", "/products/{product_id}", errors=(409, 422), upload=ProductFile)
async def upload_product(
    coordinator: Coordinator, product_id: Name, body: str
) -> ProductSummary | Created[ProductSummary]:
    """Add the product of this id from a product file, in JSON or YAML, as `import` writes it.

    The file cannot include others. A product cannot be changed: give a new revision a new id.
    """
    with coordinator.uploads.take_one(), input_errors_as(400):
        only_that = await asyncio.to_thread(_pick, body, product_id)
    layouts = await _layouts(coordinator)
    is_new = product_id not in layouts
    if is_new and len(layouts) >= MAX_PRODUCTS:
        raise ApiError(422, f"the cell has {MAX_PRODUCTS} products, the limit for uploads; use `product_files`")
    await coordinator.change("load_products", text=only_that, places={"conflict": "product_id"})
    summary = await get_product(coordinator, product_id)
    return Created(summary) if is_new else summary


def _pick(text: str, product_id: str) -> str:
    """Reading YAML is slow, so the coordinator gets JSON, and only what has been found valid."""
    file = parse_product_file(text)
    by_id = {product.id: product for product in file.products}
    if product_id not in by_id:
        raise unknown("product", product_id, by_id, ("product_id",))
    return json.dumps(file.replace(products=(by_id[product_id],)).to_data())


async def _layouts(coordinator: Coordinator) -> dict[str, Data]:
    layout = await coordinator.layout()
    return {product["product_id"]: product for product in layout["products"] if not product["superseded"]}


def _summary(layout: Data) -> ProductSummary:
    return ProductSummary(
        id=layout["product_id"],
        revision=layout["revision"],
        tasks=tuple(task["task_id"] for task in layout["tasks"]),
        parts=tuple(dict.fromkeys(part for task in layout["tasks"] for part in task["parts"])),
    )
