"""Wear's transition operators on Legendre polynomials (docs/method.md). Read `mesh.py` first."""
