"""What a job and a repair do to one component's wear, as matrices on a mesh."""

from math import ceil, exp, lgamma, log, sqrt

import numpy as np
from scipy.special import gammainc, gammaln

from hybridopt.evaluation.galerkin import legendre
from hybridopt.evaluation.galerkin.mesh import Mesh
from hybridopt.model import Floats

# In sqrt(increment / scale) every gamma density has a deviation near 1/2, so one grid suits all.
_ROOT_STEP = 1.5
_ROOT_REACH = 5.0
_NEGLIGIBLE_MOMENT = 1e-7
_MOST_POINTS = 8
_NUMBERS_PER_PIECE = 15_000
_AS_NEW = 1e-12

# Freeing one large block makes glibc keep that much heap between calls. Otherwise it hands our
# scratch arrays back to the system each time, and page faults take a third of an evaluation.
np.empty(2_000_000)


class Growth:
    """The operator f ↦ E f(wear + increment), for jobs with gamma shapes among `shapes`.

    Shifting by a given increment is the same for every job, so it is projected once on the nodes
    of a Gauss rule over increments. A job's operator is that table weighted by its density.
    """

    def __init__(self, mesh: Mesh, scale: float, shapes: Floats) -> None:
        self._mesh = mesh
        self._sources = mesh.atoms + mesh.held_panels
        cuts = _increment_cuts(mesh, self._sources, scale, shapes)
        increments, weights = legendre.composite_rule(cuts, min(mesh.terms + 2, _MOST_POINTS))
        scaled = increments / scale
        self._reach = cuts[-1] / scale
        self._log_scaled = np.log(scaled)
        self._log_rest = np.log(weights / increments) - scaled
        self._project_shifts(increments)
        rows = (mesh.cell * mesh.panels * mesh.terms + mesh.degree) * mesh.terms
        columns = (mesh.cell - mesh.atoms) * mesh.terms**2 + mesh.degree
        self._entries = rows[: mesh.states, None] + columns[mesh.atoms :]

    def operators(self, shapes: Floats) -> Floats:
        """Return the operators, by [job, state, size + 1]. The last column is for failure."""
        mesh, terms = self._mesh, self._mesh.terms
        shapes = np.maximum(shapes, 1e-300)[:, None]
        mass = np.exp(shapes * self._log_scaled + self._log_rest - gammaln(shapes))
        blocks: Floats = np.zeros((len(shapes), self._sources, mesh.panels, terms * terms))
        for source, target, first_node, first, last in self._runs:
            nodes = mass[:, first_node : first_node + last - first]
            blocks[:, source, target] = nodes @ self._shifts[first:last]
        to_legendre = legendre.monomial_coefficients(terms)
        blocks = (blocks.reshape(-1, terms) @ to_legendre).reshape(-1, terms, terms)
        blocks = (to_legendre * (2 * np.arange(terms) + 1)).T @ blocks
        growth = np.zeros((len(shapes), mesh.states, mesh.size + 1))
        growth[:, :, mesh.atoms : -1] = blocks.reshape(len(shapes), -1).take(self._entries, axis=1)
        # What the rule misses of a singular density is increments too small to matter.
        diagonal = np.arange(mesh.states)
        growth[:, diagonal, diagonal] += gammainc(shapes, self._reach) - mass.sum(1, keepdims=True)
        growth[:, :, -1] = mesh.one[: mesh.states] - growth[:, :, :-1] @ mesh.one
        return growth

    def _project_shifts(self, increments: Floats) -> None:
        mesh, terms = self._mesh, self._mesh.terms
        left, right = mesh.left[: self._sources], mesh.right[: self._sources]
        # The increments that carry a source cell onto a target panel are one run of nodes.
        first_node = increments.searchsorted(mesh.edges[:-1] - right[:, None])
        counts = increments.searchsorted(mesh.edges[1:] - left[:, None]) - first_node
        sources, targets = counts.nonzero()
        first_node, counts = first_node[sources, targets], counts[sources, targets]
        last = counts.cumsum()
        first = last - counts
        self._runs = np.array([sources, targets, first_node, first, last]).T.tolist()

        shift = increments[np.arange(last[-1]) + (first_node - first).repeat(counts)]
        cells = np.array([sources, targets + mesh.atoms]).repeat(counts, axis=1)
        starts, widths = mesh.left[cells], mesh.width[cells]
        starts[1] -= shift
        low = np.maximum(starts[0], starts[1])
        overlap = np.minimum(mesh.right[cells[0]], starts[1] + widths[1]) - low
        offsets, spans = 2 * (low - starts) / widths - 1, overlap / widths
        nodes, weights = legendre.gauss_rule(terms)
        points = offsets[..., None] + spans[..., None] * (2 * nodes)
        factors = spans[0][:, None] * weights
        gram = np.empty((len(shift), terms, terms))
        # Small pieces stay in the cache, and spare the allocator fresh pages.
        length = _NUMBERS_PER_PIECE // terms**2
        for begin in range(0, len(shift), length):
            piece = slice(begin, begin + length)
            here = legendre.powers_of(points[0, piece], terms, factors[piece])
            there = legendre.powers_of(points[1, piece], terms)
            np.matmul(here.transpose(1, 0, 2), there.transpose(1, 2, 0), gram[piece])
        self._shifts = gram.reshape(len(shift), -1)


def _increment_cuts(mesh: Mesh, sources: int, scale: float, shapes: Floats) -> Floats:
    """Find cuts between which both the shifts and every job's density are smooth."""
    wearing = shapes[shapes > 0]
    least, most = (float(wearing.min()), float(wearing.max())) if len(wearing) else (1.0, 1.0)
    reach = min(1.0, scale * (sqrt(most) + _ROOT_REACH) ** 2)
    steps = range(1, ceil(sqrt(reach / scale) / _ROOT_STEP))
    cuts = {0.0, reach, *(scale * (_ROOT_STEP * step) ** 2 for step in steps)}

    # Grade towards 0, where a density is singular, until what is left has no first moment.
    smallest = min(scale, 1.0) * exp((log(_NEGLIGIBLE_MOMENT) + lgamma(1 + least)) / (1 + least))
    cut = min(reach, scale * _ROOT_STEP**2)
    while cut > smallest:
        cut /= 4
        cuts.add(cut)

    corners = {*mesh.left[:sources].tolist(), float(mesh.right[sources - 1])}
    gaps = {round(edge - corner, 14) for edge in mesh.edges.tolist() for corner in corners}
    return np.array(sorted(cuts | {gap for gap in gaps if 0 < gap < reach}))


def repair_operator(mesh: Mesh, repair: tuple[float, float]) -> Floats:
    """Return the [size, state] operator f ↦ E f(η · wear), with η uniform on `repair`."""
    operator = np.zeros((mesh.size, mesh.states))
    most = repair[1]
    if most < _AS_NEW:
        operator[:, 0] = mesh.one
        return operator
    # A fixed η is taken as a range too narrow to tell from it.
    least = min(repair[0], most * (1 - 1e-12))

    edges = mesh.edges.tolist()
    kinks = {edge / factor for edge in edges for factor in (least, most) if edge < factor}
    wear, weights = legendre.composite_rule(np.array(sorted({*edges, *kinks})), mesh.terms + 2)
    normalised = (2 * mesh.degree + 1) / mesh.width[mesh.cell]
    projection = (mesh.basis_at(wear) * weights[:, None] * normalised)[:, mesh.atoms :]

    worn_atoms = mesh.atoms - 1
    before = np.concatenate([mesh.left[1 : mesh.atoms], wear])
    after = _basis_after_repair(mesh, before, least, most)
    operator[0, 0] = 1
    operator[1 : mesh.atoms, mesh.atoms :] = after[:worn_atoms]
    operator[mesh.atoms :, mesh.atoms :] = projection.T @ after[worn_atoms:]
    return operator


def _basis_after_repair(mesh: Mesh, wear: Floats, least: float, most: float) -> Floats:
    """Average each panel function over [least · wear, most · wear], by [wear, function]."""
    held = slice(mesh.atoms, mesh.atoms + mesh.held_panels)
    left, right, width = mesh.left[held], mesh.right[held], mesh.width[held]
    low = np.minimum(np.maximum(least * wear[:, None], left), right)
    overlap = np.minimum(np.maximum(most * wear[:, None], left), right) - low
    nodes, weights = legendre.gauss_rule((mesh.terms + 1) // 2)
    shares = (low - left) / width + overlap / width * nodes[:, None, None]
    means = weights @ legendre.legendre_values(shares, mesh.terms).reshape(len(nodes), -1)
    panel = mesh.cell[mesh.atoms : mesh.states] - mesh.atoms
    column = panel * mesh.terms + mesh.degree[mesh.atoms : mesh.states]
    chance = overlap / np.maximum(overlap.sum(1, keepdims=True), 1e-300)
    return means.reshape(len(wear), -1).take(column, axis=1) * chance.take(panel, axis=1)
