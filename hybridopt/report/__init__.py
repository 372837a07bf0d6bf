"""Showing a plan: words, plots and the HTML report."""
