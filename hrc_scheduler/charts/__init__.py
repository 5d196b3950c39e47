"""A schedule for people: Gantt charts and work lists."""
