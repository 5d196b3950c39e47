"""Keeps the boards of a running world like those in the cell."""

import json
import subprocess
from collections.abc import Callable
from itertools import count
from pathlib import Path

from hrc_scheduler.gazebo.board_model import LyingBoard, add_board, first_board_name
from hrc_scheduler.gazebo.bridge import WORLD_NAME
from hrc_scheduler.gazebo.release import GazeboRelease
from hrc_scheduler.gazebo.sdf import new_file, text_of
from hrc_scheduler.model.cell import Cell

ANSWER_WITHIN_S = 3


class NoAnswerError(Exception):
    """Gazebo has not confirmed a request."""


class LiveBoards:
    """Gazebo cannot add a shape to a model, so a board that has changed is replaced as a whole.

    The requests go through Gazebo's own command, as not every ros_gz_bridge carries these services.
    """

    def __init__(self, cell: Cell, name_of: Callable[[str], str], release: GazeboRelease, folder: Path) -> None:
        """Gazebo must be able to read `folder`: a large board does not fit on a command line."""
        self._cell, self._name_of, self._release, self._folder = cell, name_of, release, folder
        self._numbers = count(1)
        self._shown: dict[str, LyingBoard | None] = {}
        self._models = {station: [first_board_name(cell, station, name_of)] for station in cell.station_by_id}
        """By station, the models that may be in the world, oldest first."""

    def show(self, station: str, board: LyingBoard | None) -> None:
        """After a `NoAnswerError`, the next call makes up for whatever was left undone."""
        if station in self._shown and self._shown[station] == board:
            return
        self._shown.pop(station, None)
        outdated = list(self._models[station])
        if board is not None:
            self._create(board)
        for name in outdated:
            self._request("remove", "Entity", f'name: "{name}" type: MODEL')
            self._models[station].remove(name)
            self._file_of(name).unlink(missing_ok=True)
        self._shown[station] = board

    def _create(self, board: LyingBoard) -> None:
        name = f"{first_board_name(self._cell, board.station, self._name_of)}_{next(self._numbers)}"
        root, file = new_file(), self._file_of(name)
        add_board(root, name, self._cell, board, self._name_of)
        file.write_text(text_of(root), "utf-8")
        self._models[board.station].append(name)  # An unanswered request may have been carried out.
        self._request("create", "EntityFactory", f"sdf_filename: {json.dumps(str(file), ensure_ascii=False)}")

    def _file_of(self, name: str) -> Path:
        return self._folder / f"{name[-100:]}.sdf"  # It ends in its number, and may be too long for a file.

    def _request(self, service: str, request_type: str, request: str) -> None:
        messages = f"{self._release.brand}.msgs"
        command = [self._release.program, "service", "-s", f"/world/{WORLD_NAME}/{service}", "--req", request]
        command += ["--reqtype", f"{messages}.{request_type}", "--reptype", f"{messages}.Boolean"]
        command += ["--timeout", str(ANSWER_WITHIN_S * 1000)]
        answer = subprocess.run(command, capture_output=True, text=True, check=False)
        if "data: true" not in answer.stdout:
            raise NoAnswerError(f"Gazebo did not {service} a board: {(answer.stderr or answer.stdout).strip()}")
