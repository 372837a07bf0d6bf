"""Fitting a model of wear to readings."""
