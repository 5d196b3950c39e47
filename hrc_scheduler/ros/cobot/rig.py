"""The arm with its tools, and how they are made safe."""

from collections.abc import Generator
from dataclasses import dataclass
from functools import partial

from hrc_scheduler.motion.tool_file import Call
from hrc_scheduler.ros.cobot.devices import Devices
from hrc_scheduler.ros.cobot.driven_arm import DrivenArm
from hrc_scheduler.ros.cobot.memory import Memory
from hrc_scheduler.ros.cobot.routines import FaultError, Routine, Stopwatch, side_by_side

# DDS may not have found the driver yet when the first goal comes.
DISCOVERY_S = 3.0


@dataclass
class Rig:
    arm: DrivenArm
    devices: Devices
    memory: Memory
    stopwatch: Stopwatch

    def make_safe(self) -> Generator[None, None, list[str]]:
        """Stop the arm and switch the tools off, all at once. Returns what could not be confirmed."""
        stopping = [self._stop_arm()] if self.memory.state.may_move else []
        return side_by_side([*stopping, *switching_off(self.devices, self.memory, self.stopwatch)])

    def _stop_arm(self) -> Routine:
        try:
            yield from self.stopwatch.wait_out(self.arm.controller.why_offline, DISCOVERY_S)
            yield from self.arm.stop()
        except FaultError as fault:
            raise FaultError(f"The arm was not seen to stop: {fault}.") from None
        self.memory.note(may_move=False)


def switching_off(devices: Devices, memory: Memory, stopwatch: Stopwatch) -> list[Routine]:
    """One for each tool that may be on."""

    def switch_off(call: Call) -> Routine:
        try:
            yield from stopwatch.wait_out(partial(devices.why_offline, call), DISCOVERY_S)
            yield from devices.make(call)
        except FaultError as fault:
            raise FaultError(f"THE TOOL MAY STILL BE ON: {fault}.") from None
        memory.note(switch_offs=tuple(other for other in memory.state.switch_offs if other != call))

    return [switch_off(call) for call in memory.state.switch_offs]
