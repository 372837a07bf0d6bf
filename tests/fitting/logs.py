"""An invented log of steady wear."""

import numpy as np

SHAPE, SCALE = 0.8, 0.05
TIMES = np.arange(0, 130, 10)


def paths(seed=0, units=6, times=TIMES):
    gains = np.random.default_rng(seed).gamma(
        SHAPE * np.diff(times), SCALE, (units, len(times) - 1)
    )
    return np.hstack([np.zeros((units, 1)), gains.cumsum(1)]).round(6)


def long_rows(wear, times=TIMES):
    return [
        [f"u{unit}", t, w]
        for unit, path in enumerate(wear)
        for t, w in zip(times, path, strict=True)
    ]
