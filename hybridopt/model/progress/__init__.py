"""From what the shop has recorded to the problem that is left. Read `remaining.py` first."""
