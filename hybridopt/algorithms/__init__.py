"""The algorithms, and `solve`, which runs one of them. Read solve.py first, and then run.py."""
