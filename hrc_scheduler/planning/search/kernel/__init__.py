"""The compiled inner loops of the local search. Its modules import numba."""
