"""Choosing the thresholds for a given order."""
