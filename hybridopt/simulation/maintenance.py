"""The rules of maintenance: what an inspection decides, and how long the stop after it takes.

Wear and actions are arrays by [component, scenario], for the components of one machine.
"""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from hybridopt.model import Bools, Component, Floats

Actions = NDArray[np.int8]


class Action(IntEnum):
    """What is done to a component in a stop. Corrective maintenance is a replacement."""

    NONE = 0
    OPPORTUNISTIC = 1
    PREVENTIVE = 2
    CORRECTIVE = 3


def inspect(components: Sequence[Component], wear: Floats, limits: Floats) -> Actions:
    """Decide each component's action, given its limits (D_O, D_P). This is the paper's Fig. 2.

    The machine stops if any component has failed or has reached D_P. Those that have reached D_O
    are then maintained too.
    """
    opportunistic, preventive = limits[:, :1], limits[:, 1:]
    has_failed = np.zeros(wear.shape, bool)
    for row, component in enumerate(components):
        has_failed[row] = component.degradation.has_failed(wear[row])
    is_due = has_failed | (wear >= preventive)
    is_maintained = is_due | ((wear >= opportunistic) & is_due.any(0))
    # Each of these implies the one before it, so their sum is the action.
    return is_maintained.astype(np.int8) + is_due + has_failed


def first_actions(maintain_first: Bools, has_failed: Bools) -> Actions:
    """Decide the actions before the first job, which are the same in every scenario."""
    actions = np.select([has_failed, maintain_first], [Action.CORRECTIVE, Action.PREVENTIVE])
    return actions.astype(np.int8)[:, None]


def wear_after(wear: Floats, actions: Actions, repair_factors: Floats) -> Floats:
    """Return the wear that is left: the share η after maintenance, and none after a replacement."""
    left = np.where(actions == Action.NONE.value, wear, repair_factors * wear)
    return left * (actions != Action.CORRECTIVE.value)


def random_effects_after(random_effects: Floats, actions: Actions, new_effects: Floats) -> Floats:
    """Return the random effects after a stop. A part keeps its own until it is worked on."""
    return np.where(actions == Action.NONE.value, random_effects, new_effects)


def action_times(component: Component) -> Floats:
    """Return how long each `Action` takes on this component."""
    preventive = component.preventive_time
    return np.array([0, preventive, preventive, component.corrective_time])


def longest_action(components: Sequence[Component], actions: Actions) -> Floats:
    """Return the stop's length before any penalty. Components are worked on side by side."""
    longest = np.zeros(actions.shape[1])
    for component, taken in zip(components, actions, strict=True):
        np.maximum(longest, action_times(component)[taken], out=longest)
    return longest


def penalty(components: Sequence[Component], actions: Actions, limits: Floats) -> Floats:
    """Return the time charged for the life that opportunistic maintenance gives up (eq. 9)."""
    given_up = limits[:, 1] - limits[:, 0]
    charges = given_up * np.array([component.opportunity_penalty for component in components])
    return charges @ (actions == Action.OPPORTUNISTIC.value)
