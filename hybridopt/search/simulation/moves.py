"""Random changes to an order, tried by the kernel."""

import numpy as np

from hybridopt.kernel.layout import CHECKPOINT_SPACING, Acceptance
from hybridopt.kernel.racing import Arcs, Moves, try_moves
from hybridopt.problem import Ints, Problem
from hybridopt.search.clock import Clock
from hybridopt.search.simulation.replay import Replay

_MOVES_PER_JOB = 20
_MOVES_BETWEEN_LOOKS_AT_THE_CLOCK = 500
_FURTHEST = 500  # positions
_AIMED_PER_JOB, _RESCUES_PER_JOB = 3, 20
_GIVEN_UP_BEYOND = 3  # positions past its due date
_SWAP_SHARE = 0.4
_CHANCE_THAT_A_RUN_ENDS = 0.7


def cuts_between(origins: Ints, targets: Ints, rng: np.random.Generator) -> Ints:
    """A short run of jobs at each origin is shifted to its target, or swapped with one there."""
    differ = origins != targets
    origins, targets = origins[differ], targets[differ]
    first, end = np.minimum(origins, targets), np.maximum(origins, targets) + 1
    moved = np.minimum(rng.geometric(_CHANCE_THAT_A_RUN_ENDS, len(first)), end - first - 1)
    other = np.minimum(rng.geometric(_CHANCE_THAT_A_RUN_ENDS, len(first)), end - first - moved)

    is_swap = rng.random(len(first)) < _SWAP_SHARE
    head_end = np.where(is_swap | (origins < targets), first + moved, end - moved)
    tail_start = np.where(is_swap, end - other, head_end)
    return np.column_stack([first, head_end, tail_start, end])


def _nearby(jobs: int, count: int, rng: np.random.Generator) -> Ints:
    """[origin | target, move]: mostly a few positions apart, and now and then far."""
    reach = rng.random(count) * np.sqrt(rng.random(count))
    distance = (min(jobs, _FURTHEST) ** reach).astype(np.intp).clip(1, jobs - 1)
    earlier = rng.integers(0, jobs - distance)
    pairs = np.array([earlier, earlier + distance])
    return np.where(rng.random(count) < 0.5, pairs, pairs[::-1])


def _aimed(problem: Problem, replay: Replay, count: int, rng: np.random.Generator) -> Ints:
    """[origin | target, move]: jobs that have been given up go back to their due dates, and others
    join them. Which jobs those are decides the basin, and blind moves seldom change it.
    """
    order, jobs = replay.schedule.order[:-1], len(problem.jobs)
    checkpoints = CHECKPOINT_SPACING * np.arange(len(replay.tails.origins))
    due_at = np.interp(problem.arrays.due[order], replay.tails.origins, checkpoints, right=jobs)
    given_up = np.flatnonzero(np.arange(jobs) - due_at > _GIVEN_UP_BEYOND)
    rescued = rng.choice(given_up, min(count, _RESCUES_PER_JOB * len(given_up)))
    homes = rng.normal(due_at[rescued] - 1, _GIVEN_UP_BEYOND).astype(np.intp)
    dropped = rng.integers(jobs, size=count)
    places = rng.choice(np.append(given_up, jobs - 1), count)
    is_later = places > dropped
    origins = np.concatenate([rescued, dropped[is_later]])
    targets = np.concatenate([homes, places[is_later]])
    return np.array(
        [origins, targets.clip(origins - _FURTHEST, origins + _FURTHEST).clip(0, jobs - 1)]
    )


def sweep(
    problem: Problem,
    replay: Replay,
    rule: Acceptance,
    rng: np.random.Generator,
    clock: Clock,
) -> Ints:
    """The order after one pass of moves, each made by the Metropolis rule."""
    order, jobs = replay.schedule.order, len(problem.jobs)
    count = jobs * min(_MOVES_PER_JOB, jobs - 1)
    pairs = _nearby(jobs, count, rng)
    if problem.weights.tardiness and replay.tails.horizon < jobs:
        pairs = np.hstack([pairs, _aimed(problem, replay, _AIMED_PER_JOB * jobs, rng)])
    cuts = cuts_between(pairs[0], pairs[1], rng)
    # From the front back, a move that wins spoils little of the trace that the next ones need.
    cuts = cuts[cuts[:, 0].argsort(kind="stable")]
    allowances = rng.exponential(rule.temperature, len(cuts)) - rule.margin
    arcs, spare = arcs_of(problem, order[:-1]), order.copy()
    for first in range(0, len(cuts), _MOVES_BETWEEN_LOOKS_AT_THE_CLOCK):
        if clock.expired():
            break
        part = slice(first, first + _MOVES_BETWEEN_LOOKS_AT_THE_CLOCK)
        moves = Moves(cuts[part], allowances[part], rule.usual_blocks, rule.tolerance)
        try_moves(*replay, moves, arcs, spare)
    return order[:-1]


def arcs_of(problem: Problem, order: Ints) -> Arcs:
    earlier, later = problem.arrays.arcs.T
    by_later = later.argsort()
    offsets = later[by_later].searchsorted(np.arange(len(order) + 1))
    return Arcs(offsets, earlier[by_later], order.argsort())
