"""How finely wear is resolved."""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil, sqrt

from hybridopt.evaluation.galerkin.mesh import Mesh, panel_edges
from hybridopt.model import Component
from hybridopt.model.component import life_used_now

# Erratic wear is no smoother than this near a threshold.
_WIDEST_DEVIATION = 0.2


@dataclass(frozen=True)
class Resolution:
    """A recipe for a mesh, whatever the component and thresholds."""

    base_terms: float
    terms_per_deviation: float
    """A panel gets more polynomials the more standard deviations of wear at failure it spans."""
    widest: float
    """The width of the widest panel, in such deviations."""
    least_pieces: int = 1
    """Two or more keep the singular ends of a gap between breaks in separate panels."""
    follows_repair: bool = False
    """Whether to break where repair carries a threshold, and at the initial wear."""

    def mesh(self, component: Component, opportunistic: float, preventive: float) -> Mesh:
        low, high = (opportunistic / component.end_of_life, preventive / component.end_of_life)
        initial = life_used_now(component)
        top = max(high, component.repair[1])
        breaks = [low, high, top]
        if self.follows_repair:
            least, most = component.repair
            breaks += [initial, most, least * low, least * high]
            if 0 < least > 0.9 * most:
                breaks += [low / most, high / most]
        deviation = min(sqrt(component.degradation.life_per_exposure), _WIDEST_DEVIATION)
        edges = panel_edges(breaks, self.widest * deviation, self.least_pieces)
        terms = [
            ceil(self.base_terms + self.terms_per_deviation * (right - left) / deviation)
            for left, right in pairwise(edges)
        ]
        return Mesh(edges, terms, initial, top)


COARSE = Resolution(1.5, 1.0, 5.0)
"""Typically good to 1e-3, to rank many orders."""
MEDIUM = Resolution(2.5, 1.5, 4.0)
"""Typically good to 1e-5, to compare plans."""
FINE = Resolution(3.0, 2.0, 4.0)
"""Typically good to 1e-6."""

# What `Quadrature` tries, in order. Each is checked against itself with two terms fewer.
LADDER = (
    Resolution(4.5, 2.2, 2.4),
    Resolution(5.0, 2.4, 2.2, least_pieces=2),
    Resolution(5.5, 2.4, 2.0, least_pieces=2, follows_repair=True),
    Resolution(7.0, 2.0, 1.5, least_pieces=3, follows_repair=True),
    Resolution(8.5, 2.0, 0.8, least_pieces=5, follows_repair=True),
)
