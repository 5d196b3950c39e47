"""numba, imported so that a `coverage` before 7.6 or a SciPy for NumPy 1 cannot break it. The kernel needs neither."""

from hrc_scheduler.planning.optional_packages import hidden

with hidden("coverage", "scipy"):
    import numba
    import numba.np.arraymath  # It looks for SciPy, and numba would load it only with the first compilation.

__all__ = ["numba"]
