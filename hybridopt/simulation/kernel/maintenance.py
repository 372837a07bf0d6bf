"""`hybridopt.simulation.maintenance` for one component, on one block of scenarios."""

from math import inf
from typing import Any

from hybridopt.simulation.kernel.compiling import inner
from hybridopt.simulation.kernel.lanes import Lanes, where


@inner
def is_worked_on(wear: Lanes, opportunistic: float, is_stop: Lanes) -> Lanes:
    return wear >= where(is_stop, opportunistic, inf)


@inner
def maintain(
    part: Any, wear: Lanes, share: Lanes, limits: tuple[float, float], is_stop: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The wear that is left, and the action's time, penalty and price."""
    opportunistic, preventive = limits
    is_maintained = is_worked_on(wear, opportunistic, is_stop)
    has_failed = wear >= 1
    left = where(has_failed, 0, where(is_maintained, share * wear, wear))
    time = where(has_failed, part.corrective_time, where(is_maintained, part.preventive_time, 0))
    price = where(has_failed, part.corrective_cost, where(is_maintained, part.preventive_cost, 0))
    charge = where(is_maintained, part.penalty * (preventive - opportunistic), 0)
    return left, time, where(wear >= preventive, 0, charge), price
