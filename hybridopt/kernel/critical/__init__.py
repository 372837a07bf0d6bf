"""Tabu search on the critical path, for the makespan of a job shop that does not wear.

As in Mastrolilli and Gambardella (2000), a critical job is put in anywhere on any of its machines,
and each such move is priced by the longest path through it.
"""
