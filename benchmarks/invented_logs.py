"""Inspection logs drawn from a known component. All are invented."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hybridopt import Component

_ACCELERATING = [[0, 0], [0.1, 0.45], [0.2, 0.68], [0.4, 0.86], [1, 1]]
_RUNNING_IN = [[0, 0], [0.35, 0.08], [1, 1]]
_BOTH = [[0, 0], [0.3, 0.1], [0.6, 0.75], [1, 1]]


def _part(**changes: object) -> Component:
    """It lasts about 100 hours."""
    keys = {"shape": 1, "scale": 0.01, "failure": 1, "preventive_time": 1, "corrective_time": 4}
    return Component(**keys | changes)


@dataclass(frozen=True)
class Kind:
    part: Component
    units: int = 10
    readings: int = 15
    """In a mean life. Each unit is read until it fails, or for one and a half of those."""
    noise: float = 0.0
    step: float = 1e-5

    def write(self, path: Path, seed: int) -> Path:
        rng, part = np.random.default_rng(seed), self.part
        interval = part.failure / (part.shape * part.scale) / self.readings
        spread = np.sqrt(np.log1p(part.variation**2))
        gauge, shares = np.transpose(part.curve or [[0, 0], [part.failure, 1]])
        lines = ["unit,hours,wear"]
        for unit in range(self.units):
            pace = rng.lognormal(-(spread**2) / 2, spread)
            gains = rng.gamma(part.shape * interval, pace * part.scale, 3 * self.readings // 2)
            used = np.append(0, gains.cumsum()) / part.failure
            used = used[: used.searchsorted(1) + 1]
            beyond = (used - 1).clip(0) * np.diff(gauge)[-1] / np.diff(shares)[-1]
            wear = np.interp(used, shares, gauge) + beyond + rng.normal(0, self.noise, len(used))
            read = np.round(wear / self.step) * self.step
            lines += [f"{unit},{at * interval:.6g},{each:.6g}" for at, each in enumerate(read)]
        path.write_text("\n".join(lines))
        return path


KINDS = {
    "Steady": Kind(_part()),
    "Steady, 3 units": Kind(_part(), units=3),
    "Steady, in jumps": Kind(_part(shape=0.1, scale=0.1)),
    "Steady, noisy gauge": Kind(_part(), readings=30, noise=0.04),
    "Steady, very noisy gauge": Kind(_part(), units=5, readings=30, noise=0.15),
    "Steady, coarse gauge": Kind(_part(), step=0.1),
    "Run-in": Kind(_part(curve=_RUNNING_IN)),
    "Accelerating": Kind(_part(curve=_ACCELERATING)),
    "Accelerating, 3 units": Kind(_part(curve=_ACCELERATING), units=3),
    "Slightly accelerating": Kind(_part(curve=[[0, 0], [0.43, 0.5], [1, 1]])),
    "Unlike units": Kind(_part(variation=0.3)),
    "Slightly unlike units": Kind(_part(variation=0.1)),
    "Unlike units, noisy gauge": Kind(_part(variation=0.3), readings=30, noise=0.04),
    "Run-in and acceleration, noisy gauge": Kind(_part(curve=_BOTH), readings=30, noise=0.02),
    "All of these": Kind(_part(curve=_BOTH, variation=0.3), readings=30, noise=0.02),
}
