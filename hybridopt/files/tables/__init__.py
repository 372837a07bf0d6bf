"""One reader for every table, be it of jobs, readings or a plan. Read `table.py` first."""
