"""A machine, as the model lists it."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from hybridopt.model.base import OR_A_DATE, Frozen, Name, NonNegative, Positive, at_most
from hybridopt.model.calendar import MAX_CLOSURES, Period
from hybridopt.model.setups import Setups

SLOWEST, FASTEST = 1e-6, 1e6


class Machine(Frozen):
    """A machine that runs one job at a time.

    Parameters
    ----------
    name
        Defaults to M1, M2, ...
    calendar
        The name of one of the problem's `calendars`, or "always". By default, its `calendar`.
    family
        What it is set up for now. With none, its first job needs no setup.
    available
        When it is free for its first setup or job.
    group
        Its work centre. A job that names the group can run on any machine of it.
    speed
        Every duration on this machine is divided by it.
    setups
        Its own setup times, in place of the problem's: a `Setups`, or a mapping with its keys.
    closed
        Its own outages, on top of its calendar: dates, or mappings with a `start` and an `end`.

    Raises
    ------
    InputError
        If a key is unknown or a value is not allowed.
    """

    name: Name = ""
    calendar: Name | None = None
    family: Name | None = None
    available: Annotated[NonNegative, OR_A_DATE] = 0.0
    group: Name | None = None
    speed: Annotated[Positive, Field(ge=SLOWEST, le=FASTEST)] = 1.0
    setups: Setups | None = None
    closed: Annotated[Sequence[Period], at_most(MAX_CLOSURES, "closures")] = ()
