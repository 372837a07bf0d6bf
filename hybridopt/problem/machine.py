"""One machine."""

from typing import Annotated

from hybridopt.problem.base import OR_A_DATE, Frozen, Name, NonNegative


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

    Raises
    ------
    InputError
        If a key is unknown or a value is not allowed.
    """

    name: Name = ""
    calendar: Name | None = None
    family: Name | None = None
    available: Annotated[NonNegative, OR_A_DATE] = 0.0
