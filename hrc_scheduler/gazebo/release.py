"""The two families of Gazebo releases."""

from enum import Enum


class GazeboRelease(str, Enum):
    """Gazebo renamed its programs, plugins and messages after Fortress. `harmonic` serves every later release too."""

    HARMONIC = "harmonic"
    FORTRESS = "fortress"

    @property
    def brand(self) -> str:
        return "ignition" if self is GazeboRelease.FORTRESS else "gz"

    @property
    def simulator(self) -> str:
        return "gazebo" if self is GazeboRelease.FORTRESS else "sim"

    @property
    def command(self) -> list[str]:
        return ["ign" if self is GazeboRelease.FORTRESS else "gz", self.simulator]
