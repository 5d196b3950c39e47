"""What the node must still know of its arm after a restart."""

from pathlib import Path

from pydantic import BaseModel, ValidationError

from hrc_scheduler.formats.text import read_bytes
from hrc_scheduler.formats.writing import write_file
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.motion.tool_file import Call


class ArmState(BaseModel, frozen=True):
    tool: str | None = None
    """The one on the flange: empty for none, and None if that is not known."""
    may_move: bool = False
    """The controller may be following a trajectory of ours."""
    switch_offs: tuple[Call, ...] = ()
    """For the tools that may be on."""


class Memory:
    """Each change is on the disk before the arm acts on it. With no path, nothing is kept."""

    def __init__(self, path: Path | None, first_tool: str | None) -> None:
        """`first_tool` counts only if there is no file yet."""
        self._path = path
        self.state = ArmState(tool=first_tool)
        if path is None:
            return
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists():
                self.state = ArmState.model_validate_json(read_bytes(path))
        except OSError as error:
            raise InputError(f"{error.strerror}; set state_file to another place", file=str(path)) from None
        except ValidationError:
            raise InputError("this is no cobot's state; delete it, and set mounted_tool", file=str(path)) from None

    def note(self, **changes: object) -> None:
        state = self.state.model_copy(update=changes)
        if state != self.state and self._path is not None:
            write_file(self._path, state.model_dump_json(exclude_unset=True, indent=2) + "\n")
        self.state = state
