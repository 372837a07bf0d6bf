"""What an inspection decides, and what follows from it. Arrays are [component, scenario]."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from hybridopt.model import Bools, Component, Floats

Actions = NDArray[np.int8]


class Action(IntEnum):
    NONE = 0
    OPPORTUNISTIC = 1
    PREVENTIVE = 2
    CORRECTIVE = 3


def inspect(components: Sequence[Component], wear: Floats, limits: Floats) -> Actions:
    """Each component's action, under `limits[component] = (D_O, D_P)` (the paper's Fig. 2)."""
    opportunistic, preventive = limits[:, :1], limits[:, 1:]
    has_failed = np.zeros(wear.shape, bool)
    for row, component in enumerate(components):
        has_failed[row] = component.degradation.has_failed(wear[row])
    is_due = has_failed | (wear >= preventive)
    is_maintained = is_due | (wear >= opportunistic) & is_due.any(0)
    # Each of these implies the one before it, so their sum is the action.
    return is_maintained.astype(np.int8) + is_due + has_failed


def first_actions(maintain_first: Bools, has_failed: Bools) -> Actions:
    """The actions before the first job, the same in every scenario."""
    actions = np.select([has_failed, maintain_first], [Action.CORRECTIVE, Action.PREVENTIVE])
    return actions.astype(np.int8)[:, None]


def wear_after(wear: Floats, actions: Actions, repair_factors: Floats) -> Floats:
    """Maintenance leaves the share η of the wear, and a replacement none."""
    left = np.where(actions == Action.NONE.value, wear, repair_factors * wear)
    return left * (actions != Action.CORRECTIVE.value)


def random_effects_after(random_effects: Floats, actions: Actions, new_effects: Floats) -> Floats:
    """A part keeps its own pace until it is worked on."""
    return np.where(actions == Action.NONE.value, random_effects, new_effects)


def action_times(component: Component) -> Floats:
    """[action]: how long it takes."""
    return np.array(
        [0, component.preventive_time, component.preventive_time, component.corrective_time]
    )


def action_costs(component: Component) -> Floats:
    """[action]: its price."""
    return np.array(
        [0, component.preventive_cost, component.preventive_cost, component.corrective_cost]
    )


def longest_action(components: Sequence[Component], actions: Actions) -> Floats:
    """Components are worked on side by side, so this is the stop's length before any penalty."""
    longest = np.zeros(actions.shape[1])
    for component, taken in zip(components, actions, strict=True):
        np.maximum(longest, action_times(component)[taken], out=longest)
    return longest


def penalty(components: Sequence[Component], actions: Actions, limits: Floats) -> Floats:
    """The time charged for the life that opportunistic maintenance gives up (eq. 9)."""
    given_up = limits[:, 1] - limits[:, 0]
    charges = given_up * np.array([component.opportunity_penalty for component in components])
    return charges @ (actions == Action.OPPORTUNISTIC.value)
