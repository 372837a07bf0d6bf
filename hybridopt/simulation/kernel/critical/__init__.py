"""Tabu search on the critical path, for the makespan of a job shop that does not wear.

A plan is a graph. A job's *head* is the longest path before it, and its *tail* the longest after. A
*block* is a run of critical jobs on one machine. On its own machine a critical job moves within its
block (the neighbourhood N7, priced as by Balas and Vazacopoulos). On another it is put in anywhere,
as in Mastrolilli and Gambardella (2000). Read `search` first.
"""
