"""What is random: each job's wear, how well maintenance works, and each part's pace."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from hybridopt.model import Floats, Problem


class Stream(IntEnum):
    """Independent scenarios from one seed, so that no plan is judged on what it was chosen on."""

    REPORT = 0
    SEARCH = 1


class Draws(NamedTuple):
    """[component, scenario], for one job and the components of its machine."""

    increments: Floats
    """The wear that the job adds."""
    repair_factors: Floats
    """η, should the component be maintained after it."""
    random_effects: Floats | None = None
    """The part's own pace from then on, by which increments are multiplied. None if all are 1."""


Scenarios = Callable[[int, int], Draws]
"""The draws of a job on a machine, the same wherever it stands in the order: common random numbers.

The index after the last job's is the stop before the first job. Its increments are the wear that
the parts start with, beyond what is sure, and its paces are those that they start with.
"""


def draw(problem: Problem, job: int, machine: int, count: int, rng: np.random.Generator) -> Draws:
    numbers: list[int] = problem.shop.components[machine].tolist()
    increments, repair_factors = np.zeros((2, len(numbers), count))
    for row, number in enumerate(numbers):
        component = problem.components[number]
        if job < len(problem.jobs):
            increments[row] = component.degradation.draw_wear(
                problem.arrays.exposure[number, job], count, rng
            )
        repair_factors[row] = rng.uniform(*component.repair, count)
    random_effects = None
    if problem.parts_differ:
        laws = (component.degradation for component in problem.components_on(machine))
        random_effects = np.reshape(
            [law.draw_random_effects(count, rng) for law in laws], repair_factors.shape
        )
    for row, component in enumerate(
        problem.components_on(machine) if job == len(problem.jobs) else ()
    ):
        if component.unmeasured:
            increments[row], random_effect = component.degradation.draw_wear_now(count, rng)
            if random_effects is not None:
                random_effects[row] = random_effect
    return Draws(increments, repair_factors, random_effects)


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
