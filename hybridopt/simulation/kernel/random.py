"""Random numbers inside compiled code, from a state that the caller owns (Vigna's xorshift64*)."""

from math import log

import numpy as np
from numpy.typing import NDArray

from hybridopt.simulation.kernel.compiling import inlined, inner

GeneratorState = NDArray[np.uint64]

_FIRST, _SECOND, _THIRD, _SPARE_BITS = (np.uint64(bits) for bits in (12, 25, 27, 11))
_MULTIPLIER = np.uint64(0x2545F4914F6CDD1D)


def generator_from(rng: np.random.Generator) -> GeneratorState:
    return rng.integers(1, 2**63, size=1, dtype=np.uint64)


@inner
def uniform(rng: GeneratorState) -> float:
    """Draw a number from 0 up to, but not including, 1."""
    state = rng[0]
    state ^= state >> _FIRST
    state ^= state << _SECOND
    state ^= state >> _THIRD
    rng[0] = state
    return np.int64((state * _MULTIPLIER) >> _SPARE_BITS) * 2.0**-53  # type: ignore[return-value]


@inner
def below(rng: GeneratorState, count: int) -> int:
    return int(uniform(rng) * count)


@inner
def exponential(rng: GeneratorState) -> float:
    return -log(1.0 - uniform(rng))


@inlined
def wins_tie(rng: GeneratorState, ties: int) -> bool:
    """Tell whether the latest of so many equals is taken, so that each has the same chance."""
    return ties == 1 or below(rng, ties) == 0
