"""Dynamic programming over wear and the jobs left, for bounds and advice. Start at bellman.py."""
