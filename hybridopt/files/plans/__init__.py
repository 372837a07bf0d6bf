"""Plans in files: as JSON, as a table, and as work lists. Read `saving.py` first."""
