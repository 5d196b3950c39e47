"""One run of the planner process: starting it, and finding out why it ended."""

import contextlib
import signal
import socket
import subprocess
import sys
import threading
from collections import deque
from multiprocessing.connection import Connection

# A process that has closed its connection gets this long to print its error and end by itself.
LAST_WORDS_S = 5.0
MAX_REASON_LENGTH = 300

_SIGNALS_FROM_OUTSIDE = (signal.SIGKILL, signal.SIGTERM)


class PlannerProcess:
    def __init__(self, method: str) -> None:
        """Raises `OSError` if the system cannot start it."""
        ours, theirs = socket.socketpair()
        with ours, theirs:
            program = [sys.executable, "-X", "faulthandler", "-m", f"{__package__}.worker"]
            # In a session of its own, a terminal's Ctrl-C reaches only the coordinator, which then ends it.
            self._popen = subprocess.Popen(
                [*program, str(theirs.fileno()), method],
                pass_fds=[theirs.fileno()],
                stderr=subprocess.PIPE,
                text=True,
                errors="replace",
                start_new_session=True,
            )
            self.connection = Connection(ours.detach())
        self.pid = self._popen.pid
        self._last_line: deque[str] = deque(maxlen=1)
        self._reader = threading.Thread(target=self._pass_on_errors, daemon=True)
        self._reader.start()

    def kill(self) -> None:
        self._popen.kill()

    def close(self) -> None:
        self.kill()
        self._popen.wait()
        self.connection.close()

    def why_ended(self) -> str:
        """Such as "ended with status 1: ImportError: no numba". Call it once the connection has broken."""
        try:
            status = self._popen.wait(LAST_WORDS_S)
        except subprocess.TimeoutExpired:
            return "has closed its connection"
        if status == -signal.SIGKILL:
            return "was killed, perhaps for lack of memory"
        if status < 0:
            return f"was ended by signal {-status} ({signal.strsignal(-status)})"
        self._reader.join(LAST_WORDS_S)
        return ": ".join([f"ended with status {status}", *self._last_line])[:MAX_REASON_LENGTH]

    @property
    def was_stopped_from_outside(self) -> bool:
        return -(self._popen.returncode or 0) in _SIGNALS_FROM_OUTSIDE

    def _pass_on_errors(self) -> None:
        """A traceback goes to the coordinator's own output whole, and its last line names the error."""
        assert self._popen.stderr is not None
        with self._popen.stderr as lines:
            for line in lines:
                if line.strip():
                    self._last_line.append(line.strip())
                with contextlib.suppress(OSError, ValueError):
                    sys.stderr.write(line)
