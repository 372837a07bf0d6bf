"""Annealing for shops with routings, without wear.

A plan is a list of jobs. Each in turn takes the earliest gap on its machine that holds it. A move
shifts single jobs or whole orders in the list, and the gaps that this opens are filled at once.
"""
