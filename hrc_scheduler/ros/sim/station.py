"""Simulated stations: their heartbeats, breaks and faults."""

from rclpy.node import Node

from hrc_scheduler.msg import WorkstationState
from hrc_scheduler.ros.bringup.topology import SIM_TIMEOUT_S
from hrc_scheduler.ros.coordinator.from_msgs import STATION_STATES, code_of
from hrc_scheduler.ros.qos import EVENTS
from hrc_scheduler.ros.running import declare, now_s, run_node, stamp_of, steady_timer
from hrc_scheduler.ros.sim.fault_parameters import FaultParameters
from hrc_scheduler.simulation.station import SimulatedStation

BEAT_S = 0.25


class SimStation(Node):
    """Parameter: `station_ids`."""

    def __init__(self) -> None:
        super().__init__("sim_station")
        fault_parameters, names = FaultParameters(self), declare(self, "station_ids", ["ws1"])
        self._stations = [
            SimulatedStation(name, fault_parameters.injector(f"at {name}"), SIM_TIMEOUT_S) for name in map(str, names)
        ]
        self._publisher = self.create_publisher(WorkstationState, "workstation_state", EVENTS)
        steady_timer(self, BEAT_S, self._beat)

    def _beat(self) -> None:
        now = now_s(self)
        for beat in (beat for station in self._stations for beat in station.beat(now, now)):
            state = code_of(beat.state, STATION_STATES)
            message = WorkstationState(station_id=beat.station, state=state, detail=beat.detail)
            message.header.stamp = stamp_of(beat.stamp)
            self._publisher.publish(message)


def main() -> None:
    run_node(SimStation)


if __name__ == "__main__":
    main()
