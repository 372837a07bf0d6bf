"""Populations of plans, and DEAP's operators on them."""
