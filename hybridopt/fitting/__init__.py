"""Fitting a gamma process to wear readings."""
