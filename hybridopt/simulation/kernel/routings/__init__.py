"""Annealing for shops with routings, without wear.

A plan is a list of jobs, and each in turn takes the earliest gap on its machine that holds it. The
result is a *timetable*. A move shifts jobs or whole orders in the list, and the gaps that this
opens are filled at once. This *trial* is timed only until it meets the old plan again, or until the
*prices* of its delays show it to be hopeless. Read `search` first.
"""
