"""The two families of Gazebo releases."""

import shutil
from enum import Enum

from hrc_scheduler.model.errors import InputError, unknown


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
    def program(self) -> str:
        return "ign" if self is GazeboRelease.FORTRESS else "gz"

    @property
    def command(self) -> list[str]:
        return [self.program, self.simulator]


def installed_release(name: str, place: str) -> GazeboRelease:
    if name not in (names := [release.value for release in GazeboRelease]):
        raise InputError(unknown("release", name, names).message, place=place)
    release = GazeboRelease(name)
    if shutil.which(release.program) is None:
        message = f"there is no `{release.program}` program; install ros_gz_sim, or name the other release"
        raise InputError(message, place=place)
    return release
