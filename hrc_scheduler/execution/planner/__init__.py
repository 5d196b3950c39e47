"""Between the live cell and the planners. All of it but `link` runs in the planner process."""
