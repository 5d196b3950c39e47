"""Builds the interfaces, unless a build that fits exists."""

import sys

from hrc_scheduler.model.errors import InputError
from hrc_scheduler.ros.interfaces import ensure_ros

try:
    ensure_ros()
except InputError as error:
    sys.exit(str(error))
