"""What is random: each job's wear, how well maintenance works, and each part's pace."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from hybridopt.problem import Floats, Problem
from hybridopt.rules.life import pace_law


class Stream(IntEnum):
    """Independent scenarios from one seed, so that no plan is judged on what it was chosen on."""

    REPORT = 0
    SEARCH = 1


class Draws(NamedTuple):
    """[component, scenario], for one job and the components of its machine."""

    increments: Floats
    """The wear that the job adds."""
    shares: Floats
    """η, should the component be maintained after it."""
    paces: Floats | None = None
    """The part's own pace from then on, by which increments are multiplied. None if all are 1."""


Scenarios = Callable[[int, int], Draws]
"""The draws of a job on a machine, the same wherever it stands in the order: common random numbers.

The index after the last job's is the stop at time 0, which follows no wear. Its paces are those
that the parts start with.
"""


def draw(problem: Problem, job: int, machine: int, count: int, rng: np.random.Generator) -> Draws:
    numbers: list[int] = problem.shop.parts[machine].tolist()
    increments, shares = np.zeros((2, len(numbers), count))
    for row, number in enumerate(numbers):
        part = problem.components[number]
        if job < len(problem.jobs):
            increments[row] = rng.gamma(problem.arrays.wear_shape[number, job], part.scale, count)
        shares[row] = rng.uniform(*part.repair, count)
    if not problem.parts_differ:
        return Draws(increments, shares)
    laws = (pace_law(part.variation) for part in problem.parts_on(machine))
    paces = np.reshape([rng.lognormal(*law, count) for law in laws], shares.shape)
    return Draws(increments, shares, paces)


def seeded_scenarios(
    problem: Problem, count: int, seed: int, stream: Stream = Stream.REPORT
) -> Scenarios:
    """Drawn when asked for, so that only one job's are held at a time."""

    def scenarios(job: int, machine: int) -> Draws:
        is_first_stop = job == len(problem.jobs)
        rng = np.random.default_rng([seed, stream, job + machine if is_first_stop else job])
        return draw(problem, job, machine, count, rng)

    return scenarios


def no_wear(job: int, machine: int) -> Draws:
    """The only scenario of a problem without components."""
    return Draws(np.zeros((0, 1)), np.zeros((0, 1)))
