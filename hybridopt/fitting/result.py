"""A fitted gamma process."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hybridopt.fitting.readings import Histories

CONFIDENCE = 0.95


@dataclass(frozen=True, kw_only=True)
class Fit:
    """What `fit` returns: wear over a time t is Gamma(`shape` × t, `scale`).

    Attributes
    ----------
    shape, scale, rate
        The maximum likelihood estimates, with `shape` per `time_unit`.
    shape_interval, scale_interval
        At 95%.
    log_likelihood
        At the estimates.
    new_level, falls
        The reading on a new part, from which wear is counted; and whether readings fall with wear.
    failure, mean_life
        The wear and the mean time from new to failure, if a failure reading was given.
    counts, notes, warnings
        What the log held, what was done with it, and where the model does not suit it.
    """

    shape: float
    scale: float
    shape_interval: tuple[float, float]
    scale_interval: tuple[float, float]
    log_likelihood: float
    time_unit: str | None
    new_level: float
    falls: bool
    failure: float | None
    mean_life: float | None
    counts: Mapping[str, int]
    notes: Sequence[str]
    warnings: Sequence[str]
    histories: Histories = field(repr=False, compare=False)

    @property
    def rate(self) -> float:
        return 1 / self.scale

    def to_dict(self) -> dict[str, Any]:
        """The JSON document of `fit --json`."""
        figures = {key: value for key, value in vars(self).items() if key != "histories"}
        return {"format": 1, **figures, "rate": self.rate, "confidence": CONFIDENCE}

    def to_toml(self, name: str = "part") -> str:
        """A `[[components]]` block. What no log can tell is a placeholder, and marked so."""
        per = self.time_unit.removesuffix("s") if self.time_unit else "unit of the log's time"
        origin = f"  # wear from the new reading, {self.new_level:.6g}" if self.new_level else ""
        failure = f"{self.failure:.6g}{origin}" if self.failure else None
        highest = self.histories.since_start(self.histories.wear).max()
        lines = [
            "[[components]]",
            f"name = {json.dumps(name, ensure_ascii=False)}",
            f"shape = {self.shape:.6g}  # per {per}",
            f"scale = {self.scale:.6g}",
            f"failure = {failure or f'{highest:.6g}  # placeholder: the most wear in the log'}",
            "preventive_time = 1  # placeholder: how long maintenance takes",
            "corrective_time = 4  # placeholder: how long a replacement takes",
        ]
        return "\n".join(lines)
