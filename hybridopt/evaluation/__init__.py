"""A plan's expected objective, by quadrature or by simulation. Read `evaluate.py` first."""
