"""What is random: each job's wear, how well maintenance works, and each part's random effect."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from hybridopt.model import Floats, Problem


class Stream(IntEnum):
    """Independent sets of scenarios, so that no plan is evaluated on those that chose it."""

    REPORT = 0
    SEARCH = 1


class Draws(NamedTuple):
    """The random numbers of one job, by [component of its machine, scenario]."""

    increments: Floats
    """The wear that the job adds."""
    repair_factors: Floats
    """The share η of the wear that is left, should the component be maintained after the job."""
    random_effects: Floats | None = None
    """The factor on the part's increments from then on, if it is worked on. None if all are 1."""


Scenarios = Callable[[int, int], Draws]
"""A function from a job and a machine to their draws.

They are the same wherever the job stands in the order, so plans meet common random numbers. The
index after the last job's stands for the stop before the first job. Its increments are the wear
that the parts start with, beyond what is sure, and its random effects are those they start with.
"""


def seeded_scenarios(
    problem: Problem, count: int, seed: int, stream: Stream = Stream.REPORT
) -> Scenarios:
    """Return `count` scenarios that are drawn on demand, so that only one job's are held."""

    def draw(job: int, machine: int) -> Draws:
        is_first_stop = job == len(problem.jobs)
        rng = np.random.default_rng([seed, stream, job + machine if is_first_stop else job])
        components = problem.components_on(machine)
        increments, repair_factors = np.zeros((2, len(components), count))
        for row, number in enumerate(problem.shop.components[machine].tolist()):
            if not is_first_stop:
                exposure = problem.arrays.exposure[number, job]
                increments[row] = components[row].degradation.draw_wear(exposure, count, rng)
            repair_factors[row] = rng.uniform(*components[row].repair, count)
        random_effects = None
        if problem.parts_differ:
            drawn = [each.degradation.draw_random_effects(count, rng) for each in components]
            random_effects = np.reshape(drawn, increments.shape)
        for row, component in enumerate(components):
            if is_first_stop and component.unmeasured:
                increments[row], random_effect = component.degradation.draw_wear_now(count, rng)
                if random_effects is not None:
                    random_effects[row] = random_effect
        return Draws(increments, repair_factors, random_effects)

    return draw


def no_wear(job: int, machine: int) -> Draws:
    """Return the draws of a problem without components, which has only one scenario."""
    return Draws(np.zeros((0, 1)), np.zeros((0, 1)))
