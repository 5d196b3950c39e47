"""Orders for a quantity of one product."""

from typing import Annotated, get_args

from pydantic import Field

from hrc_scheduler.hmi.api.boards import BoardState, OrderTerms, find_summary
from hrc_scheduler.hmi.api.coordinator import Coordinator
from hrc_scheduler.hmi.api.errors import ApiError
from hrc_scheduler.hmi.api.fields import Answer, Name
from hrc_scheduler.hmi.api.operations import Created, Operations
from hrc_scheduler.model.base import MAX_ID_LENGTH
from hrc_scheduler.model.errors import quoted

MAX_QUANTITY = 1000

NewOrderId = Annotated[Name, Field(max_length=MAX_ID_LENGTH - len(f"-{MAX_QUANTITY}"))]

operations = Operations("orders")


class OrderRequest(OrderTerms):
    quantity: Annotated[int, Field(ge=1, le=MAX_QUANTITY, strict=True)]
    serials: Annotated[tuple[Name, ...], Field(max_length=MAX_QUANTITY)] = ()
    """None, or one for each board."""


class Order(Answer):
    """How many of its boards are in each state. `/boards?order=` lists them."""

    id: str
    product: str
    quantity: int
    queued: int
    in_progress: int
    on_hold: int
    done: int
    scrapped: int
    ended: bool
    """Every board is done or scrapped. A scrapped board is not ordered again by itself."""


@operations.route("PUT", "/orders/{order_id}", errors=(409, 422))
async def place_order(coordinator: Coordinator, order_id: NewOrderId, body: OrderRequest) -> Order | Created[Order]:
    """Order a quantity of boards, all or none. Their ids are the order's with -1, -2 and so on.

    If the order is known with this product and quantity, nothing changes, even if the other keys differ.
    """
    if body.serials and len(body.serials) != body.quantity:
        raise ApiError(400, f"there are {len(body.serials)} for {body.quantity} boards; give one for each", "serials")
    async with coordinator.ordering():
        if known := await _look_up(coordinator, order_id):
            await _require_repeat(coordinator, known, body)
            return known
        await coordinator.change(
            "order_boards",
            order_id=order_id,
            board_ids=[_board_id(order_id, number) for number in range(1, body.quantity + 1)],
            serials=list(body.serials),
            places={"unknown_product": "product", "conflict": "" if body.serials else "order_id"},
            **body.as_request(),
        )
    return Created(await get_order(coordinator, order_id))


@operations.route("GET", "/orders/{order_id}", errors=(404,))
async def get_order(coordinator: Coordinator, order_id: Name) -> Order:
    """Get an order's progress."""
    if order := await _look_up(coordinator, order_id):
        return order
    raise ApiError(404, f"there is no order {quoted(order_id)}; place it with PUT", "order_id")


async def _look_up(coordinator: Coordinator, order_id: str) -> Order | None:
    page = await coordinator.ask("list_boards", order_id=order_id, limit=1)
    if not page["boards"]:
        return None
    counts = {state: page[state] for state in get_args(BoardState)}
    quantity = sum(counts.values())
    ended = counts["done"] + counts["scrapped"] == quantity
    return Order(id=order_id, product=page["boards"][0]["product_id"], quantity=quantity, ended=ended, **counts)


async def _require_repeat(coordinator: Coordinator, known: Order, asked: OrderRequest) -> None:
    remedy = "repeat it as it was placed, or use a new id for another order"
    if known.product != asked.product:
        raise ApiError(409, f"this order is for {quoted(known.product)}; {remedy}", "product")
    if known.quantity != asked.quantity and not await _was_placed_for(coordinator, known.id, asked.quantity):
        raise ApiError(409, f"this order has {known.quantity} boards; {remedy}", "quantity")


async def _was_placed_for(coordinator: Coordinator, order_id: str, quantity: int) -> bool:
    """Single boards may have joined the order since, so its own are told by their ids."""
    last, next_one = [await find_summary(coordinator, _board_id(order_id, n)) for n in (quantity, quantity + 1)]
    return last is not None and last.order == order_id and (next_one is None or next_one.order != order_id)


def _board_id(order_id: str, number: int) -> str:
    return f"{order_id}-{number}"
