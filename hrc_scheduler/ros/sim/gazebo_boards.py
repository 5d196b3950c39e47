"""The `gazebo_boards` node: boards come, turn, fill up and go in Gazebo as `cell_state` says."""

import shutil
import tempfile
from pathlib import Path

from rclpy.node import Node

from hrc_scheduler.formats import load_cell
from hrc_scheduler.gazebo.board_model import LyingBoard
from hrc_scheduler.gazebo.live_boards import LiveBoards, NoAnswerError
from hrc_scheduler.gazebo.release import GazeboRelease, installed_release
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.part import Pad, Part
from hrc_scheduler.model.product import Product, Task
from hrc_scheduler.msg import CellLayout, CellState, PartLayout, ProductLayout, ScheduledTask, StationStatus, TaskLayout
from hrc_scheduler.ros.names import placed_parts_topic, ros_token
from hrc_scheduler.ros.qos import LATCHED
from hrc_scheduler.ros.running import parameter, run_node


class GazeboBoards(Node):
    """Parameters: `cell_file`, from which the world was made, and `gazebo`, the release."""

    def __init__(self) -> None:
        super().__init__("gazebo_boards")
        if not (cell_file := parameter(self, "cell_file", "")):
            raise InputError("it is empty; name the file from which the world was made", place="parameter cell_file")
        self._cell = load_cell(cell_file)
        release = installed_release(parameter(self, "gazebo", GazeboRelease.HARMONIC.value), "parameter gazebo")
        self._folder = Path(tempfile.mkdtemp(prefix="hrc_boards_"))
        self._boards = LiveBoards(self._cell, ros_token, release, self._folder)
        self._product_by_revision: dict[str, Product] = {}
        self._state = CellState()
        self._just_placed: set[tuple[str, str]] = set()
        """Each with its board, the parts that a robot has placed in a task that is still running."""
        self._robots = [robot.id for robot in self._cell.robots]
        for robot in self._robots:
            self.create_subscription(StationStatus, placed_parts_topic(robot), self._on_placed, 100)
        self.create_subscription(CellLayout, "layout", self._on_layout, LATCHED)
        self.create_subscription(CellState, "cell_state", self._on_state, LATCHED)

    def destroy_node(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
        super().destroy_node()

    def _on_layout(self, layout: CellLayout) -> None:
        self._product_by_revision = {product.revision: _product_of(product) for product in layout.products}

    def _on_state(self, state: CellState) -> None:
        """States that come while Gazebo is busy are skipped, and the last one is repeated every second."""
        self._state = state
        by_robots = (work for work in state.work if work.agent_id in self._robots)
        at_work = {work.board_id for work in by_robots if work.state != ScheduledTask.DONE}
        self._just_placed = {(board, part) for board, part in self._just_placed if board in at_work}
        self._show_boards()

    def _on_placed(self, news: StationStatus) -> None:
        self._just_placed |= {(news.board_id, part) for part in news.fitted_parts}
        self._show_boards()

    def _show_boards(self) -> None:
        try:
            for status in self._state.stations:
                if status.station_id in self._cell.station_by_id:
                    self._boards.show(status.station_id, self._board_at(status))
        except NoAnswerError as error:
            self.get_logger().warning(f"{error}. Trying again.", throttle_duration_sec=30)

    def _board_at(self, status: StationStatus) -> LyingBoard | None:
        revision = next((board.revision for board in self._state.boards if board.board_id == status.board_id), "")
        if (product := self._product_by_revision.get(revision)) is None:
            return None
        just_placed = (part for board, part in self._just_placed if board == status.board_id)
        fitted = frozenset([*status.fitted_parts, *just_placed])
        return LyingBoard(status.station_id, product, status.face or "top", fitted)


def _product_of(layout: ProductLayout) -> Product:
    """As much of it as a drawing needs."""
    return Product(
        id=layout.revision,
        tasks=tuple(map(_task_of, layout.tasks)),
        size_mm=(layout.width_mm, layout.height_mm),
        parts=tuple(map(_part_of, layout.parts)),
    )


def _task_of(layout: TaskLayout) -> Task:
    return Task(
        id=layout.task_id,
        position=(layout.x_mm, layout.y_mm) if layout.has_position else None,
        side="bottom" if layout.bottom else "top",
        parts=tuple(layout.parts),
    )


def _part_of(layout: PartLayout) -> Part:
    corners = layout.body.xy_mm
    return Part(
        reference=layout.reference,
        side="bottom" if layout.bottom else "top",
        position=(layout.x_mm, layout.y_mm) if layout.has_position else None,
        rotation_deg=layout.rotation_deg,
        pads=tuple(Pad(position=(pad.x_mm, pad.y_mm), size_mm=(pad.width_mm, pad.height_mm)) for pad in layout.pads),
        body=tuple(zip(corners[::2], corners[1::2], strict=True)),
        height_mm=layout.height_mm,
    )


def main() -> None:
    run_node(GazeboBoards)


if __name__ == "__main__":
    main()
