"""Tabu search on the critical path, for the makespan of a job shop that does not wear.

On its own machine a critical job moves within its block (the neighbourhood N7, priced as by Balas
and Vazacopoulos). On another it is put in anywhere, as in Mastrolilli and Gambardella (2000).
"""
