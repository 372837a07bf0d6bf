"""Gauss rules and Legendre polynomials, lean enough to call thousands of times a second."""

from functools import cache

import numpy as np
from scipy.special import roots_legendre

from hybridopt.model import Floats


@cache
def gauss_rule(points: int) -> tuple[Floats, Floats]:
    """Return nodes in [0, 1], and weights that sum to 1."""
    nodes, weights = roots_legendre(points)
    return (nodes + 1) / 2, weights / 2


def composite_rule(cuts: Floats, points: int) -> tuple[Floats, Floats]:
    """Return Gauss nodes and weights on each interval between ascending `cuts`."""
    nodes, weights = gauss_rule(points)
    widths = (cuts[1:] - cuts[:-1])[:, None]
    return (cuts[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()


@cache
def monomial_coefficients(terms: int) -> Floats:
    """Tabulate by [power, degree]. Powers are quick, and lose under 5 digits at degree 13."""
    table = np.zeros((terms, terms))
    for degree in range(terms):
        table[: degree + 1, degree] = np.polynomial.legendre.leg2poly(np.eye(degree + 1)[degree])
    return table


def powers_of(base: Floats, terms: int, factor: Floats | float = 1.0) -> Floats:
    """Return `factor` × `base` to each power, by [power, ...]."""
    powers = np.empty((terms, *base.shape))
    powers[0] = previous = factor
    for power in powers[1:]:
        previous = np.multiply(previous, base, power)
    return powers


def legendre_values(share: Floats, terms: int) -> Floats:
    """Evaluate the first polynomials at `share` of the way along, by [..., degree]."""
    values = powers_of(2 * share.ravel() - 1, terms).T @ monomial_coefficients(terms)
    return values.reshape(*share.shape, terms)
