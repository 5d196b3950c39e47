"""Board files. Each CAD system's reader gives a `Layout`, and `survey` tells its parts from it."""
