"""The rules again, compiled by Numba for the search. Tests hold it to `hybridopt.simulation`."""
