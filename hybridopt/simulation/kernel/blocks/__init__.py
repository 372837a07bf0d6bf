"""Iterated local search with block moves, for machines that never wait and do not wear.

Here a *block* is a run of neighbouring jobs in a machine's queue. A block that moves is delayed as
a whole, and its tardiness is convex in that delay. So a tangent prices any move from below in
constant time, and only the few that may gain are summed up. Between descents, a *kick* exchanges
two random blocks. Read `search` first.
"""
