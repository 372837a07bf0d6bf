"""When a move's race against the plan as it stands is decided."""

from math import sqrt

from hybridopt.simulation.kernel.compiling import inner

LOST, UNDECIDED, WON = range(3)

# In standard errors of the paired difference. Failures are rare and dear, so a move that looks
# good on a few scenarios needs more proof than one that looks bad.
_DROP_BEYOND, _KEEP_BEYOND = 2.0, 3.0
_LEAST_SHARE_TO_KEEP = 0.25
# Without these margins, noise would heat the annealing most where moves matter most.
_LEADS_BEYOND, _CONFIRMED_BEYOND = 1.0, 1.5


@inner
def verdict(
    sums: tuple[float, float],
    allowance: float,
    blocks: tuple[int, int, int],
    lanes: int,
    tolerance: float,
) -> int:
    """`sums` are of the differences and of their squares; `blocks` those played, usual and in all.

    Blocks beyond the usual only confirm a win whose standard error is above `tolerance`.
    """
    played, usual, in_all = blocks
    count = played * lanes
    mean = sums[0] / count
    error = sqrt(max(sums[1] / count - mean * mean, 0.0) / count)
    excess = mean - allowance
    is_precise, is_clear = error <= tolerance, excess < -_KEEP_BEYOND * error
    if played < usual:
        if excess > _DROP_BEYOND * error:
            return LOST
        has_enough = played >= _LEAST_SHARE_TO_KEEP * usual
        return WON if is_precise and is_clear and has_enough else UNDECIDED
    if excess >= -_LEADS_BEYOND * error:
        return LOST
    if is_precise or is_clear:
        return WON
    if played < in_all:
        return UNDECIDED
    return WON if excess < -_CONFIRMED_BEYOND * error else LOST
