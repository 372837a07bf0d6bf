"""Simulating a policy on random scenarios, as a check on the cost that it computes for itself."""

import numpy as np

from hybridopt.advice.recursion import Policy
from hybridopt.evaluation.statistics import standard_error
from hybridopt.model import Floats
from hybridopt.search.dynamic.bellman import SmoothGrid, Treatment


def simulate_policy(policy: Policy, runs: int, seed: int = 0) -> tuple[float, float]:
    """Return the mean objective, with no stop before the first job, and its standard error."""
    rng, problem = np.random.default_rng(seed), policy.problem
    initial = np.array([[each.degradation.mean_wear_now()] for each in problem.components])
    # Runs are grouped by their remaining jobs. Rows hold each component's wear, then the cost.
    groups = {policy.everything: [np.vstack([initial.repeat(runs, 1), np.zeros(runs)])]}
    for _ in problem.jobs:
        following: dict[int, list[Floats]] = {}
        for remaining, pieces in groups.items():
            state = np.hstack(pieces)
            jobs, values = zip(*policy.next_jobs(remaining), strict=True)
            weights = _weights(policy, state[:-1])
            chosen = np.argmin([_interpolate(each, weights) for each in values], axis=0)
            for choice in np.unique(chosen):
                after = _run_job(policy, remaining, jobs[choice], state[:, chosen == choice], rng)
                following.setdefault(remaining ^ 1 << jobs[choice], []).append(after)
        groups = following
    costs = np.hstack(groups[0])[-1]
    return float(costs.mean()), standard_error(costs)


def _run_job(
    policy: Policy, remaining: int, job: int, state: Floats, rng: np.random.Generator
) -> Floats:
    problem, later = policy.problem, remaining ^ 1 << job
    components, wear, runs = problem.components, state[:-1], state.shape[1]
    for index, component in enumerate(components):
        exposure = problem.arrays.exposure[index, job]
        wear[index] += component.degradation.draw_wear(exposure, runs, rng)
    failed = wear >= np.array([[component.end_of_life] for component in components])

    on_stop = policy.delay_weight(problem.completion.delayed_by_stop(remaining, later))
    weights = _weights(policy, wear)
    choices, values = zip(*policy.bellman.choices(policy.value(later)), strict=True)
    actions = np.array(choices)
    stops = on_stop * np.array([policy.bellman.stop_length(each) for each in choices])
    costs = np.array([_interpolate(each, weights) for each in values]) + stops[:, None]
    allowed = ((actions == Treatment.REPLACE)[:, :, None] == failed).all(1)
    best = np.where(allowed, costs, np.inf).argmin(0)

    for index, component in enumerate(components):
        repaired = actions[best, index] == Treatment.REPAIR
        wear[index] *= np.where(repaired, rng.uniform(*component.repair, runs), ~failed[index])
    state[-1] += policy.delay_weight(remaining) * problem.arrays.duration[job] + stops[best]
    return state


def _weights(policy: Policy, wear: Floats) -> list[Floats]:
    return [_weights_at(*pair) for pair in zip(policy.bellman.grids, wear, strict=True)]


def _weights_at(grid: SmoothGrid, wear: Floats) -> Floats:
    """Return the weights that interpolate a grid's values to this wear, by [run, point]."""
    weights = grid.mesh.basis_at(np.minimum(wear / grid.component.end_of_life, 1))
    weights = weights @ np.linalg.inv(grid.mesh.to_values())
    for level, point in ((grid.component.degradation.mean_wear_now(), grid.initial), (0, 0)):
        weights[wear == level] = np.arange(grid.size) == point
    return weights


def _interpolate(values: Floats, weights: list[Floats]) -> Floats:
    """Return one value per run. An axis of length 1 does not depend on that component's wear."""
    found = values.reshape(1, 1, -1).astype(float)
    for size, weight in zip(values.shape[1:], weights, strict=True):
        found = found.reshape(len(found), size, -1)
        found = weight[:, None] @ found if size > 1 else found
    return np.broadcast_to(found.ravel(), len(weights[0]))
