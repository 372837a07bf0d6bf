"""Inspection logs: from a spreadsheet of readings to a fitted model. Read `fit.py` first."""
