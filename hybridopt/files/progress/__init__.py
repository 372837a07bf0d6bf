"""The table in which the shop records what has started, finished, worn or broken down.

Read `ledger.py` first. `reading.py` turns rows into records, and `recording.py` adds one.
"""
