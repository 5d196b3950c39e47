"""What an event has brought about, until the dispatcher hands it on."""

from typing import NamedTuple

from hrc_scheduler.execution.commands import Command
from hrc_scheduler.execution.state.records import Record


class Effects(NamedTuple):
    """The records must be in the journal before the commands are carried out."""

    records: list[Record]
    commands: list[Command]


class Outbox:
    def __init__(self) -> None:
        self.changed = True
        """Something has changed since the dispatcher last looked for work to start."""
        self._records: dict[int, Record] = {}
        self._commands: list[Command] = []

    def save(self, record: Record) -> None:
        """Have the record written as it stands once the event has been handled."""
        self._records[id(record)] = record
        self.changed = True

    def send(self, command: Command) -> None:
        self._commands.append(command)

    def take(self) -> Effects:
        effects = Effects(list(self._records.values()), self._commands)
        self._records, self._commands = {}, []
        return effects
