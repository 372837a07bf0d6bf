"""The basis in which one component's wear is held."""

from collections.abc import Iterable
from itertools import pairwise
from math import ceil

import numpy as np

from hybridopt.evaluation.galerkin.legendre import gauss_rule, legendre_values
from hybridopt.model import Floats

_NARROWEST_PANEL = 1e-10
_ATOM_WIDTH = 1e-14


class Mesh:
    """Legendre polynomials on panels of wear / D_F in [0, 1], and atoms for exact levels.

    A function of wear is held as its coefficients, a distribution as the expectations of the
    basis functions, so that their dot product is the function's expectation. Atoms come first,
    with new wear at index 0. Wear between jobs stays in the first `states` of the `size` indices.
    """

    def __init__(self, edges: list[float], terms: list[int], initial: float, top: float) -> None:
        """`terms` counts each panel's polynomials, and `top` is the most wear between jobs."""
        atoms = [0.0, initial] if initial > 0 else [0.0]
        self.edges: Floats = np.array(edges)
        self.terms = max(terms)
        self.atoms = len(atoms)
        self.panels = len(terms)
        self.held_panels = sum(edge < top - _NARROWEST_PANEL for edge in edges[:-1]) or 1
        self.states = self.atoms + sum(terms[: self.held_panels])
        self.size = self.atoms + sum(terms)
        self.initial_index = self.atoms - 1

        # Cells are atoms and panels alike: an atom is a panel too narrow to need a second term.
        self.left = np.array(atoms + edges[:-1])
        self.right = np.array([atom + _ATOM_WIDTH for atom in atoms] + edges[1:])
        self.width = self.right - self.left
        counts = np.array([1] * self.atoms + terms)
        self.cell = np.arange(len(counts)).repeat(counts)
        self.degree = np.arange(self.size) - (counts.cumsum() - counts)[self.cell]
        self.is_finest = self.degree >= np.maximum(counts - 2, 1)[self.cell]
        """Whether this is one of its panel's last two polynomials."""
        self.one: Floats = (self.degree == 0).astype(float)
        """The coefficients of the constant 1."""
        self.centre: Floats = ((self.left + self.right) / 2)[self.cell]

    def basis_at(self, wear: Floats) -> Floats:
        """Evaluate the panels' polynomials at these values of wear / D_F, by [point, size]."""
        cell = self.atoms + self.edges[1:-1].searchsorted(wear, side="right")
        local = legendre_values((wear - self.left[cell]) / self.width[cell], self.terms)
        return local[:, self.degree] * (cell[:, None] == self.cell)

    def to_values(self) -> Floats:
        """Return the [node, state] matrix from coefficients to values at atoms and Gauss nodes."""
        counts = np.bincount(self.cell)[self.atoms : self.atoms + self.held_panels]
        shares = np.concatenate([gauss_rule(count)[0] for count in counts.tolist()])
        cell = self.cell[self.atoms : self.states]
        matrix = np.eye(self.states)
        nodes = self.left[cell] + self.width[cell] * shares
        matrix[self.atoms :] = self.basis_at(nodes)[:, : self.states]
        return matrix


def panel_edges(breaks: Iterable[float], widest: float, least_pieces: int = 1) -> list[float]:
    """Return edges from 0 to 1 through `breaks`, with each gap cut into equal panels."""
    kept = [0.0]
    for point in sorted(breaks):
        if kept[-1] + _NARROWEST_PANEL < point < 1 - _NARROWEST_PANEL:
            kept.append(point)
    edges = []
    for left, right in pairwise([*kept, 1.0]):
        pieces = max(least_pieces, ceil((right - left) / widest - 1e-9))
        edges += [left + (right - left) * piece / pieces for piece in range(pieces)]
    return [*edges, 1.0]
