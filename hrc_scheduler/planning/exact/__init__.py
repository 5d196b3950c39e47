"""The exact model (sections 3 and 4.2 of the paper), on CP-SAT. Importing this package loads OR-Tools."""

from hrc_scheduler.planning.optional_packages import hidden

# OR-Tools imports pandas, which looks for these.
with hidden("bottleneck", "numexpr"):
    from hrc_scheduler.planning.exact.solving import SolverResult, find_any, optimise

__all__ = ["SolverResult", "find_any", "optimise"]
