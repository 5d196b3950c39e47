"""What the plant has been told of the cell, up to a place in the event log. A new field needs a default."""

from pydantic import BaseModel

from hrc_scheduler.cfx.envelope import Json
from hrc_scheduler.cfx.performance import FaultKind, ResourceState, Spell


class Station(BaseModel):
    number: int
    """Its lane and its stage's sequence: stations are counted as they first appear in the log."""
    heartbeat: str = "ready"
    worker: str = ""
    board: str = ""
    in_rework: bool = False
    spell: Spell = Spell()


class ActiveFault(BaseModel):
    kind: FaultKind
    subject: str
    """The station, robot, question or part. Empty for the whole cell."""
    board: str
    data: Json


class Reported(BaseModel):
    cursor: str = ""
    cell_state: str = "running"
    spell: Spell = Spell()
    stations: dict[str, Station] = {}
    absent_workers: set[str] = set()
    transactions: dict[str, str] = {}
    """Of each board that is in work."""
    held_boards: set[str] = set()
    faults: list[ActiveFault] = []

    def state_of(self, station: Station) -> ResourceState:
        if self.cell_state == "halted" or station.heartbeat == "fault":
            return ResourceState.UNSCHEDULED_DOWNTIME
        if self.cell_state == "closed":
            return ResourceState.UNWORKED_SHIFT
        if station.heartbeat == "break" or station.worker in self.absent_workers:
            return ResourceState.NO_OPERATOR
        if self.cell_state == "paused" or station.heartbeat == "silent" or station.board in self.held_boards:
            return ResourceState.STANDBY
        if not station.board:
            return ResourceState.NO_PRODUCT
        return ResourceState.REWORK if station.in_rework else ResourceState.REGULAR_WORK

    def state_of_cell(self) -> ResourceState:
        """That of its most productive station."""
        states = {self.state_of(station) for station in self.stations.values()}
        return next((state for state in ResourceState if state in states), ResourceState.NOT_SCHEDULED)

    def place_of(self, station_id: str) -> Json:
        """A station is a lane, since it builds whole boards, and a stage, since only those have names."""
        if station_id not in self.stations:
            return {"Lane": None, "Stage": None}
        number = self.stations[station_id].number
        return {"Lane": number, "Stage": {"StageSequence": number, "StageName": station_id, "StageType": "Work"}}
