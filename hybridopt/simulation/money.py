"""What a simulated plan costs in money."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hybridopt.model import Component, Costs, Floats
from hybridopt.simulation.maintenance import Action, Actions


class Money(NamedTuple):
    """The amounts spent, by scenario. `CostSplit` reports their means."""

    lateness: Floats | float = 0.0
    planned_maintenance: Floats | float = 0.0
    failures: Floats | float = 0.0
    downtime: Floats | float = 0.0
    setups: Floats | float = 0.0
    life_used: Floats | float = 0.0

    def plus(self, other: "Money") -> "Money":
        return Money(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))

    @property
    def besides_lateness(self) -> Floats | float:
        return sum(self[1:], 0.0)


def stop_money(
    costs: Costs, components: Sequence[Component], actions: Actions, length: Floats
) -> Money:
    """Price one stop. Its own price counts under failures if anything is replaced in it."""
    has_failed = actions == Action.CORRECTIVE.value
    is_failure = has_failed.any(0)
    planned = costs.stop * (actions.any(0) & ~is_failure)
    failures = costs.stop * is_failure
    is_maintained = (actions != Action.NONE.value) & ~has_failed
    for row, component in enumerate(components):
        planned = planned + component.preventive_cost * is_maintained[row]
        failures = failures + component.corrective_cost * has_failed[row]
    return Money(planned_maintenance=planned, failures=failures, downtime=costs.downtime * length)


def life_used(components: Sequence[Component], wear: Floats) -> Money:
    """Price the wear that is left at the end, so that a plan cannot pass it on for free."""
    prices = [component.preventive_cost / component.end_of_life for component in components]
    return Money(life_used=np.array(prices) @ wear)
