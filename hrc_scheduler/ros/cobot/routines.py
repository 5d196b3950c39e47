"""Work that waits is written as a generator, so that it reads from top to bottom and never blocks the node."""

from collections.abc import Callable, Generator, Iterable

from hrc_scheduler.model.errors import InputError

# A node that was kept waiting has heard nothing meanwhile, which must not look like the arm's silence.
LONGEST_TICK_S = 0.1

Routine = Generator[None, None, None]
"""The node takes it one turn further at each look."""


class FaultError(Exception):
    """The arm or a device does not do as it is told. The message is for the operator."""


class Stopwatch:
    """Counts the time that it is told, which in a simulation is ROS time, so that a pause is no fault."""

    def __init__(self) -> None:
        self.passed_s = 0.0
        self.watched_s = 0.0
        """Only the time in which the node was looking. Timeouts count this."""
        self._ticked_at: float | None = None

    def tick(self, now_s: float) -> None:
        step_s = 0.0 if self._ticked_at is None else max(0.0, now_s - self._ticked_at)
        self._ticked_at = now_s
        self.passed_s += step_s
        self.watched_s += min(step_s, LONGEST_TICK_S)

    def sleep(self, duration_s: float) -> Routine:
        end_s = self.passed_s + duration_s
        while self.passed_s < end_s:
            yield

    def limit(self, routine: Routine, timeout_s: float, complaint: Callable[[], str]) -> Routine:
        deadline_s = self.watched_s + timeout_s
        for _ in routine:
            if self.watched_s > deadline_s:
                raise FaultError(complaint())
            yield

    def wait_out(self, obstacle: Callable[[], str], timeout_s: float) -> Routine:
        """Until `obstacle` returns no text. If the time runs out, its text is the fault."""
        return self.limit(until(lambda: not obstacle()), timeout_s, obstacle)


def until(condition: Callable[[], object]) -> Routine:
    while not condition():
        yield


def side_by_side(routines: Iterable[Routine]) -> Generator[None, None, list[str]]:
    """One that fails does not stop the others. Returns why each has failed."""
    running, faults = list(routines), []
    while running:
        for routine in list(running):
            try:
                next(routine)
            except StopIteration:
                running.remove(routine)
            except (FaultError, InputError) as fault:
                running.remove(routine)
                faults.append(str(fault))
        yield
    return faults
