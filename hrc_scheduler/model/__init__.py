"""Problems, schedules, snapshots and the one checker of the rules."""
