"""What is random in the model: each job's wear, and how well maintenance works."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from hybridopt.problem import Floats, Problem


class Stream(IntEnum):
    """Independent scenarios from one seed, so that no plan is judged on what it was chosen on."""

    REPORT = 0
    SEARCH = 1


class Draws(NamedTuple):
    """[component, scenario], for one job."""

    increments: Floats
    """The wear that the job adds."""
    shares: Floats
    """η, should the component be maintained after it."""


Scenarios = Callable[[int], Draws]
"""A job's draws, the same wherever it stands in the order: common random numbers.

The index after the last job's is the stop at time 0, which follows no wear.
"""


def draw(problem: Problem, job: int, count: int, rng: np.random.Generator) -> Draws:
    increments, shares = np.zeros((2, len(problem.components), count))
    for index, part in enumerate(problem.components):
        if job < len(problem.jobs):
            increments[index] = rng.gamma(problem.arrays.wear_shape[index, job], part.scale, count)
        shares[index] = rng.uniform(*part.repair, count)
    return Draws(increments, shares)


def seeded_scenarios(
    problem: Problem, count: int, seed: int, stream: Stream = Stream.REPORT
) -> Scenarios:
    """Drawn when asked for, so that only one job's are held at a time."""
    return lambda job: draw(problem, job, count, np.random.default_rng([seed, stream, job]))
