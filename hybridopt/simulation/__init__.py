"""The rules of the model: what a plan does on a scenario. Read `simulate.py` first.

The files here state them in plain NumPy, and `kernel` is their compiled copy for the searches.
"""
