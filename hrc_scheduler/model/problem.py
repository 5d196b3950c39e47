"""A problem: a cell, its products, and the boards to build."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from pydantic import model_validator

from hrc_scheduler.model.base import Id, Model, Time, require_unique_ids
from hrc_scheduler.model.cell import KINDS, Cell
from hrc_scheduler.model.errors import InputError, Place, unknown
from hrc_scheduler.model.neighbours import Neighbours
from hrc_scheduler.model.product import Product, Task

MAX_ORDER_TASKS = 200_000


class Board(Model):
    """One piece of a product."""

    id: Id
    product: Id
    release: Time = 0
    """No task starts before this time."""
    due: Time | None = None
    """The time past this counts as tardiness."""


class Problem(Cell):
    """Everything that a planner needs to know."""

    products: tuple[Product, ...] = ()
    boards: tuple[Board, ...] = ()

    @cached_property
    def product_by_id(self) -> Mapping[str, Product]:
        return {product.id: product for product in self.products}

    @cached_property
    def board_by_id(self) -> Mapping[str, Board]:
        return {board.id: board for board in self.boards}

    @cached_property
    def neighbours(self) -> Mapping[str, Neighbours]:
        """For each ordered product, which tasks never overlap."""
        ordered = {board.product for board in self.boards}
        return {name: self.product_by_id[name].neighbours(self.min_distance_mm) for name in ordered}

    @cached_property
    def _tasks_by_board(self) -> Mapping[str, Mapping[str, Task]]:
        return {board.id: self.product_by_id[board.product].task_by_id for board in self.boards}

    def product_of(self, board: str) -> Product:
        return self.product_by_id[self.board_by_id[board].product]

    def task_of(self, board: str, task: str) -> Task:
        return self._tasks_by_board[board][task]

    @model_validator(mode="after")
    def _check_order(self) -> "Problem":
        require_unique_ids("products", (product.id for product in self.products))
        require_unique_ids("boards", (board.id for board in self.boards))
        for index, board in enumerate(self.boards):
            if board.product not in self.product_by_id:
                raise unknown("product", board.product, self.product_by_id, ("boards", index, "product"))
        self._require_products_fit()
        if (count := sum(len(self.product_by_id[board.product].tasks) for board in self.boards)) > MAX_ORDER_TASKS:
            message = f"{count:,} tasks in all are above the limit of {MAX_ORDER_TASKS:,}; split the order"
            raise InputError(message, place=("boards",))
        return self

    def _require_products_fit(self) -> None:
        """People bring skills when they sign in. Boards in the file are planned with the workers' own `skills`."""
        ordered = {board.product for board in self.boards}
        for index, product in enumerate(self.products):
            skills_may_come = bool(self.people) and product.id not in ordered
            cell = self.trained_for(product.skills) if skills_may_come else self
            cell.require_buildable(product, ("products", index))


class ChangedCell(Problem):
    """A live cell's file at a restart. Workers may have gone, and what no longer fits must not stop the others."""

    def require_buildable(self, product: Product, place: Place = ()) -> None:
        """The dispatcher sets aside the boards that nobody can build."""

    def _require_products_fit(self) -> None:
        """Likewise."""

    @model_validator(mode="before")
    @classmethod
    def _drop_setups_of_those_gone(cls, data: Any) -> Any:
        try:
            names = {*KINDS, *(str(dict(agent)["id"]) for agent in data["agents"])}
            return data | {"setups": [setup for setup in data["setups"] if str(dict(setup)["agent"]) in names]}
        except (KeyError, TypeError, ValueError):
            return data  # It has no setups, or the other checks will say what is wrong with it.
