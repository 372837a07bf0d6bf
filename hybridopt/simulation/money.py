"""Where the money goes. Arrays are [scenario]."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hybridopt.model import Component, Costs, Floats
from hybridopt.simulation.maintenance import Action, Actions, action_costs


class Money(NamedTuple):
    """A stop's own price counts under failures if anything is replaced in it."""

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
    has_failed = actions == Action.CORRECTIVE.value
    is_failure = has_failed.any(0)
    planned = costs.stop * (actions.any(0) & ~is_failure)
    failures = costs.stop * is_failure
    for component, taken, is_replaced in zip(components, actions, has_failed, strict=True):
        price = action_costs(component)[taken]
        planned = planned + price * ~is_replaced
        failures = failures + price * is_replaced
    return Money(planned_maintenance=planned, failures=failures, downtime=costs.downtime * length)


def life_used(components: Sequence[Component], wear: Floats) -> Money:
    """The wear that is left at the end, priced so that a plan cannot pass it on for free."""
    prices = np.array(
        [component.preventive_cost / component.end_of_life for component in components]
    )
    return Money(life_used=prices @ wear)
