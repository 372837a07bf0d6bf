"""Showing a plan in words, tables and plots. Read `page.py`, the HTML report, first."""
