"""Wear's transition operators on piecewise Legendre polynomials. See docs/method.md."""
