"""One real board: where it lies, which face is up, and what has really been done to each part."""

from collections import Counter
from collections.abc import Iterable

from hrc_scheduler.simulation.truth.assembly import Assembly, Operation


class Workpiece:
    def __init__(self, name: str, assembly: Assembly) -> None:
        self.name, self.assembly = name, assembly
        self.face: str = assembly.first_face
        self.is_blank = True
        """It has never been in a fixture."""
        self.was_returned = False
        self.sound: set[Operation] = set()
        """What is really there."""
        self._times_done: Counter[Operation] = Counter()
        self._repeats_allowed: Counter[Operation] = Counter()

    @property
    def first_lacking(self) -> Operation | None:
        """A turn leaves no mark on a board, so it cannot be lacking."""
        lacking = (step for step in self.assembly.operations if step not in self.sound)
        return next((step for step in lacking if step.task not in self.assembly.turns), None)

    @property
    def is_complete(self) -> bool:
        return self.first_lacking is None

    @property
    def is_disturbed(self) -> bool:
        """Something on it has had to be done again."""
        return bool(self._repeats_allowed)

    def lacks_for(self, operation: Operation) -> Operation | None:
        """The step that its part should have had first, if that is not there."""
        needed = self.assembly.step_before.get(operation)
        return None if needed in self.sound else needed

    def perform(self, operation: Operation) -> None:
        """A part that is inserted anew has to be soldered anew."""
        self.spoil([operation])
        if self.lacks_for(operation) is None:
            self.sound.add(operation)

    def spoil(self, operations: Iterable[Operation]) -> None:
        """These are not there any more, and neither are the later steps of their parts."""
        spoilt = list(operations)
        for operation in spoilt:
            self.sound.discard(operation)
            spoilt += self.assembly.steps_after.get(operation, ())

    def allow_repeats(self, operations: Iterable[Operation]) -> None:
        self._repeats_allowed.update(operations)

    def count(self, operation: Operation) -> bool:
        """Note that it has been done. Returns whether that was once too often."""
        self._times_done[operation] += 1
        return self._times_done[operation] > 1 + self._repeats_allowed[operation]
