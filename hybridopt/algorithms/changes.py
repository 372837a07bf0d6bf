"""How a new plan differs from the one that it started from."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Move:
    """Places count from 1 on a machine, among the jobs that are left. One machine has no name."""

    job: str
    place_before: int
    place: int
    machine_before: str | None
    machine: str | None


@dataclass(frozen=True)
class Promise:
    job: str
    on_time_probability: float
    before: float | None
    """Under the old plan from the same state, without the new jobs. None for one of those."""


@dataclass(frozen=True, kw_only=True)
class Changes:
    added: Sequence[str]
    done: Sequence[str]
    removed: Sequence[str]
    """The old plan's jobs that are no longer in the model, and not known to be done."""
    moved: Sequence[Move]
    """The fewest jobs whose moves turn the old order into the new."""
    at_risk: Sequence[Promise]
    """Those that are at risk now, and were not before."""
    old_order_objective: float
    """With the new jobs slotted in, and the maintenance brought up to date."""
    gain: float
    """Of the best order found over that one, whether or not it was enough to be taken."""
    gain_standard_error: float | None
    kept_order: bool
