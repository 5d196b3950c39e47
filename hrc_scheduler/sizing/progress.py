"""The outcomes so far, on disk, so that an interrupted sweep resumes."""

import hashlib
import logging
import os
from pathlib import Path

from pydantic import ValidationError

from hrc_scheduler.formats import write_document
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.resources import share_folder
from hrc_scheduler.sizing.cells import CellSize
from hrc_scheduler.sizing.study import Study, TrialResult

log = logging.getLogger(__name__)


class SavedOutcomes:
    """One small file for each cell, in a folder named after the problem, the settings and our release."""

    def __init__(self, study: Study) -> None:
        release = (share_folder() / "package.xml").read_bytes()
        digest = hashlib.sha256(repr(study).encode() + release).hexdigest()[:20]
        state = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
        self.folder = state / "hrc_scheduler" / "sweeps" / digest
        self._warned = False

    def get(self, size: CellSize) -> TrialResult | None:
        try:
            return TrialResult.model_validate_json(self._path(size).read_bytes())
        except (OSError, ValidationError):
            return None

    def save(self, outcome: TrialResult) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            write_document(self._path(outcome.size), outcome.to_data())
        except (OSError, InputError) as error:
            if not self._warned:
                log.warning("This sweep could not be resumed (%s); set XDG_STATE_HOME to a writable folder", error)
            self._warned = True

    def _path(self, size: CellSize) -> Path:
        return self.folder / f"{size.workers}-{size.robots}-{size.fixtures or 0}.json"
