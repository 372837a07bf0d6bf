"""The lower bound that every solve reports, and the two ways in which it allows for wear."""

import numpy as np

from hybridopt.algorithms.bounds.no_wear import no_wear_bound
from hybridopt.algorithms.bounds.shop import shop_bound
from hybridopt.model import Floats, Ints, Problem, capabilities
from hybridopt.search.dynamic.bellman import PRECISION, Bellman, FloorGrid
from hybridopt.search.dynamic.subsets import subset_delay_weights
from hybridopt.search.inflation import inflated

_TYPICAL_JOBS = 6
_ITERATIONS = 80
_MOST_DISTINCT_JOBS = 400
_ROUNDING_MARGIN = 1e-5
_POINTS = {1: 400, 2: 96}  # Grid points per component, by the number of components.
_POINTS_FOR_SUBSETS = {1: 400, 2: 56}
_MOST_JOBS_FOR_SUBSETS = 10


def lower_bound(problem: Problem, quick: bool = False) -> float:
    """Return a figure that no plan's expected objective is below. `quick` spends less on it."""
    if not capabilities.is_plain_machine(problem):
        return shop_bound(problem) if capabilities.SHOP_BOUND.handles(problem) else 0.0
    bound = no_wear_bound(problem) if capabilities.NO_WEAR_BOUND.handles(problem) else 0.0
    # Leaving components out only removes stops, so the two that stop the machine most will do.
    by_downtime = np.argsort(-_downtime_rates(problem)).tolist()
    is_known = [
        not (component.degradation.has_random_effect or component.unmeasured)
        for component in problem.components
    ]
    kept = [index for index in by_downtime if is_known[index]][:2]
    if not kept:
        return bound
    if capabilities.CHARGED_BOUND.handles(problem):
        bound = max(bound, _charged_bound(problem, kept))
    small = len(problem.jobs) <= _MOST_JOBS_FOR_SUBSETS - 2 * quick
    if small and capabilities.ADAPTIVE_BOUND.handles(problem):
        bound = max(bound, _adaptive_bound(problem, kept))
    return bound


def _downtime_rates(problem: Problem) -> Floats:
    per_exposure = [
        min(component.preventive_time, component.corrective_time)
        * component.degradation.life_per_exposure
        for component in problem.components
    ]
    return problem.arrays.exposure.sum(1) * per_exposure


def _relaxed_machine(problem: Problem, kept: list[int], points: dict[int, int]) -> Bellman:
    grids = [FloorGrid(problem.components[index], points[len(kept)]) for index in kept]
    return Bellman(grids, may_replace_early=True)


def _adaptive_bound(problem: Problem, kept: list[int]) -> float:
    """Return the cost of picking each action and job after seeing the wear. No plan beats it."""
    machine = _relaxed_machine(problem, kept, _POINTS_FOR_SUBSETS)
    values = machine.adaptive_values(problem, problem.arrays.exposure[kept])
    at_start = values[-1].reshape(1, *machine.shape)
    if problem.looks_ahead:
        at_start = machine.inspect(at_start, subset_delay_weights(problem)[-1:])
    return float(at_start[0][machine.initial]) * (1 - _ROUNDING_MARGIN)


def _charged_bound(problem: Problem, kept: list[int]) -> float:
    """Bound the problem without wear in which each job is longer by the downtime that it forces."""
    arrays = problem.arrays
    machine = _relaxed_machine(problem, kept, _POINTS)
    exposure = arrays.exposure[kept]
    charges, credit_now, credit_ever = _forced_downtime(machine, exposure, problem.looks_ahead)
    credit = credit_ever if arrays.release.any() else credit_now
    # A negative charge could make a duration negative, so it is taken from the credit instead.
    credit -= float(np.minimum(charges, 0).sum())
    charges = np.maximum(charges, 0)

    bound = no_wear_bound(inflated(problem, charges, margin=credit))
    # Due dates have moved by this head start already; the other terms give it back here.
    head_start = credit + problem.completion.after_leaving(charges)
    bound -= float(arrays.completion_weight @ head_start)
    return bound - problem.weights.makespan * float(head_start.max())


def _forced_downtime(
    bellman: Bellman, exposure: Floats, may_maintain_first: bool
) -> tuple[Floats, float, float]:
    """Return a charge per job and two credits, given the exposure by [component, job].

    The stops after any run of consecutive jobs take, in expectation, at least the jobs' charges
    less a credit: the first if the run starts now, the second if it starts at any wear.
    """
    kinds, kind = _job_kinds(exposure)
    potential = _potential(bellman, exposure)
    inspected = bellman.inspect(potential, np.ones(1))
    charges = np.array([(bellman.run(inspected, shapes) - potential).min() for shapes in kinds])
    charges -= _ROUNDING_MARGIN * inspected.max()
    highest = float(potential.max())
    at_start = inspected if may_maintain_first else potential
    return (
        charges[kind].astype(float),
        highest - float(at_start[0][bellman.initial]),
        highest - float(potential.min()),
    )


def _job_kinds(exposure: Floats) -> tuple[Floats, Ints]:
    """Sort the jobs into few kinds, by rounding exposure down. Return these, and each job's."""
    kinds, kind = np.unique(exposure.T, axis=0, return_inverse=True)
    ratio = 1.005
    while len(kinds) > _MOST_DISTINCT_JOBS:
        with np.errstate(divide="ignore"):
            rounded = ratio ** np.floor(np.log(exposure.T) / np.log(ratio))
        kinds, kind = np.unique(rounded, axis=0, return_inverse=True)
        ratio **= 2
    return kinds, kind.ravel()


def _potential(bellman: Bellman, exposure: Floats) -> Floats:
    """Estimate the downtime that each state of wear has in store. Any estimate is valid.

    It is the relative value for a controller that also picks each job, from a few typical ones,
    and is paid for the wear that the job causes.
    """
    life_used = np.array([grid.component.degradation.life_per_exposure for grid in bellman.grids])
    wear = life_used @ exposure
    picked = wear.argsort()[np.linspace(0, len(wear) - 1, _TYPICAL_JOBS).astype(int)]
    picked = picked[wear[picked] > 0]
    potential = np.zeros((1, *bellman.shape), PRECISION)
    if not len(picked):
        return potential
    rate = 0.0
    for _ in range(_ITERATIONS):
        inspected = bellman.inspect(potential, np.ones(1))
        paid = {job: PRECISION(rate * wear[job]) for job in picked}
        best = np.min([bellman.run(inspected, exposure[:, job]) - paid[job] for job in picked], 0)
        rate += 0.3 * float((best - potential).mean()) / wear[picked].max()
        potential = (potential + best) / 2
        potential -= potential.min()
    # Wear that would be maintained at once is worth no more than that stop: this cuts the credit.
    return bellman.inspect(potential, np.ones(1))[:, *(slice(-1) for _ in bellman.shape)]
