"""Between the live cell and the planners, which run in a process of their own."""
