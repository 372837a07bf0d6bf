"""Random numbers inside compiled code, from a state that the caller owns (Vigna's xorshift64*)."""

from math import log

import numpy as np
from numpy.typing import NDArray

from hybridopt.simulation.kernel.compiling import inner

GeneratorState = NDArray[np.uint64]

_FIRST, _SECOND, _THIRD, _SPARE_BITS = (np.uint64(bits) for bits in (12, 25, 27, 11))
_MULTIPLIER = np.uint64(0x2545F4914F6CDD1D)


def generator_from(rng: np.random.Generator) -> GeneratorState:
    return rng.integers(1, 2**63, size=1, dtype=np.uint64)


@inner
def uniform(generator: GeneratorState) -> float:
    """From 0 up to 1."""
    state = generator[0]
    state ^= state >> _FIRST
    state ^= state << _SECOND
    state ^= state >> _THIRD
    generator[0] = state
    return np.int64((state * _MULTIPLIER) >> _SPARE_BITS) * 2.0**-53  # type: ignore[return-value]


@inner
def below(generator: GeneratorState, count: int) -> int:
    return int(uniform(generator) * count)


@inner
def exponential(generator: GeneratorState) -> float:
    return -log(1.0 - uniform(generator))
