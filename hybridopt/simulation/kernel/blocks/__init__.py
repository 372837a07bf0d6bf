"""Iterated local search with block moves, for machines that never wait and do not wear.

A block that moves is delayed as a whole, and its tardiness is convex in that delay. So a tangent
prices any move from below in constant time, and only the few that may gain are summed up.
"""
