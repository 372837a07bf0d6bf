"""The model of docs/method.md, played out on many random scenarios at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from hybridopt.problem import Floats, Ints, Problem
from hybridopt.rules.timing import job_costs


class Stream(IntEnum):
    """Independent luck from one seed, so that no plan is judged on what it was chosen on."""

    REPORT = 0
    SEARCH = 1


def draw_luck(
    problem: Problem, job: int, runs: int, seed: int, stream: Stream
) -> tuple[Floats, Floats]:
    """[component, run] increments and η for one job: the same wherever it stands in the order."""
    rng = np.random.default_rng([seed, stream, job])
    increments, shares = np.empty((2, len(problem.components), runs))
    for index, part in enumerate(problem.components):
        increments[index] = rng.gamma(problem.arrays.wear_shape[index, job], part.scale, runs)
        shares[index] = rng.uniform(*part.repair, runs)
    return increments, shares


@dataclass(frozen=True)
class Inspection:
    """One job and the stop after it. The last axis of every array is the run."""

    start: Floats
    completion: Floats
    wear: Floats
    """[component, run], as measured."""
    wear_after: Floats
    action: NDArray[np.int8]
    """[component, run]: 0 for none, then opportunistic, preventive and corrective."""
    longest_action: Floats
    penalty: Floats
    objective: Floats
    """Of the jobs so far."""


def play(
    problem: Problem,
    order: Ints,
    levels: Floats,
    runs: int,
    seed: int = 0,
    stream: Stream = Stream.REPORT,
    opening: tuple[Floats, float] | None = None,
) -> Iterator[Inspection]:
    """Yields each position in turn, so memory is linear in components × runs.

    `opening` is the wear and the time at which the machine starts, if not the problem's.
    """
    parts, arrays = problem.components, problem.arrays
    failure = np.array([part.failure for part in parts])[:, None]
    opportunistic, preventive = levels[:, :1], levels[:, 1:]
    wear_after, opens = opening or (np.array([part.initial for part in parts])[:, None], 0.0)
    free, costs = np.full(runs, opens), np.zeros(runs)
    for job in order.tolist():
        increments, shares = draw_luck(problem, job, runs, seed, stream)
        wear = wear_after + increments
        must, failed = wear >= preventive, wear >= failure
        maintained = (wear >= opportunistic) & must.any(0)
        action = maintained.astype(np.int8) + must + failed
        wear_after = np.where(maintained, shares * wear, wear) * ~failed

        longest, penalty = np.zeros(runs), np.zeros(runs)
        for part, taken, (low, high) in zip(parts, action, levels, strict=True):
            lengths = np.array(
                [0, part.preventive_time, part.preventive_time, part.corrective_time]
            )
            np.maximum(longest, lengths[taken], out=longest)
            penalty += (taken == 1) * (part.opportunity_penalty * (high - low))

        start = np.maximum(free, arrays.release[job])
        finish = start + arrays.duration[job]
        free = finish + longest + penalty
        completion = free if problem.stop_delays_own_job else finish
        costs = costs + job_costs(problem, job, completion)
        objective = costs + problem.weights.makespan * completion
        yield Inspection(start, completion, wear, wear_after, action, longest, penalty, objective)
