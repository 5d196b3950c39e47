"""A simulated station: a heartbeat, with breaks, faults and silences."""

from hrc_scheduler.execution.events import StationHeard, StationState
from hrc_scheduler.simulation.faults import Fault, FaultInjector

_TROUBLES = {Fault.BREAK: StationState.BREAK, Fault.STATION: StationState.FAULT, Fault.HEARTBEAT: None}


class SimulatedStation:
    def __init__(self, name: str, injector: FaultInjector, timeout_s: float) -> None:
        """A silence outlasts `timeout_s`, so that it is noticed."""
        self._name, self._injector, self._timeout_s = name, injector, timeout_s
        self.state: StationState | None = StationState.READY
        """None while it is silent."""
        self._until = 0.0
        self._last_stamp: float | None = None

    def beat(self, now: float, stamp: float) -> list[StationHeard]:
        if now >= self._until:
            self.state = StationState.READY
            for fault, state in _TROUBLES.items():
                if self._injector.strikes_by(fault, now):
                    self.state, self._until = state, now + self._injector.spell_s() + (0 if state else self._timeout_s)
        if self.state is None:
            return []
        beats = [StationHeard(self._name, self.state, "simulated" if self.state is StationState.FAULT else "", stamp)]
        if self._last_stamp is not None and self._last_stamp < stamp and self._injector.strikes_by(Fault.ECHO, now):
            beats.append(StationHeard(self._name, StationState.FAULT, "a late message", self._last_stamp))
        self._last_stamp = stamp
        return beats
