"""Imperfect repair."""

import numpy as np

from hybridopt.evaluation.galerkin.legendre import composite_rule, gauss_rule, legendre_values
from hybridopt.evaluation.galerkin.mesh import Mesh
from hybridopt.model import Floats

_AS_NEW = 1e-12


def repair_operator(mesh: Mesh, repair: tuple[float, float]) -> Floats:
    """[size, state]: the operator f ↦ E f(η · wear), with η uniform on `repair`."""
    operator = np.zeros((mesh.size, mesh.states))
    most = repair[1]
    if most < _AS_NEW:
        operator[:, 0] = mesh.one
        return operator
    # A fixed η is taken as a range too narrow to tell from it.
    least = min(repair[0], most * (1 - 1e-12))

    edges = mesh.edges.tolist()
    kinks = {edge / share for edge in edges for share in (least, most) if edge < share}
    wear, weights = composite_rule(np.array(sorted({*edges, *kinks})), mesh.terms + 2)
    normalised = (2 * mesh.degree + 1) / mesh.width[mesh.cell]
    projection = (mesh.basis_at(wear) * weights[:, None] * normalised)[:, mesh.atoms :]

    worn_atoms = mesh.atoms - 1
    after = _basis_after_repair(
        mesh, np.concatenate([mesh.left[1 : mesh.atoms], wear]), least, most
    )
    operator[0, 0] = 1
    operator[1 : mesh.atoms, mesh.atoms :] = after[:worn_atoms]
    operator[mesh.atoms :, mesh.atoms :] = projection.T @ after[worn_atoms:]
    return operator


def _basis_after_repair(mesh: Mesh, wear: Floats, least: float, most: float) -> Floats:
    """[wear, panel function]: each one's mean over [least · wear, most · wear]."""
    held = slice(mesh.atoms, mesh.atoms + mesh.held_panels)
    left, right, width = mesh.left[held], mesh.right[held], mesh.width[held]
    low = np.minimum(np.maximum(least * wear[:, None], left), right)
    overlap = np.minimum(np.maximum(most * wear[:, None], left), right) - low
    nodes, weights = gauss_rule((mesh.terms + 1) // 2)
    shares = (low - left) / width + overlap / width * nodes[:, None, None]
    means = weights @ legendre_values(shares, mesh.terms).reshape(len(nodes), -1)
    panel = mesh.cell[mesh.atoms : mesh.states] - mesh.atoms
    column = panel * mesh.terms + mesh.degree[mesh.atoms : mesh.states]
    chance = overlap / np.maximum(overlap.sum(1, keepdims=True), 1e-300)
    return means.reshape(len(wear), -1).take(column, axis=1) * chance.take(panel, axis=1)
