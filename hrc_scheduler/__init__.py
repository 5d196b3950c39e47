"""Plans and runs a human-robot assembly cell. docs/api.md lists the public names."""

from hrc_scheduler import _generated  # noqa: F401
