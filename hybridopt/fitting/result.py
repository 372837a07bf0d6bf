"""The result of a fit, and the keys of a component that it gives."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hybridopt.fitting.findings import Findings, repair_range
from hybridopt.fitting.gamma import CONFIDENCE
from hybridopt.fitting.wording import notes_on, reasons_for, warnings_on
from hybridopt.model.base import LARGEST
from hybridopt.notices import Notice

_PLACEHOLDERS = {"preventive_time": 1, "corrective_time": 4}
_DIGITS, _CURVE_DIGITS, _FAILURE_DIGITS = 6, 4, 10
_LEAST_PIECE = 2e-3  # of the readings or of the life, so that rounded points still rise
_POINTS_PER_LINE = 4


@dataclass(frozen=True, kw_only=True)
class Fit:
    """What `fit` returns: the model that was chosen, and the steady fit beside it.

    Attributes
    ----------
    model, reasons
        The model is "curve" if wear runs in or speeds up, and else "steady". The reasons say why.
    component
        The keys of a `Component` with that model, and with a `variation` if parts differ.
    mean_life, life_interval, life_sd
        The time from the first reading on a new part to failure, if a failure reading was given:
        the mean, a 95% interval for the mean, and the standard deviation between parts.
    observed_lives
        The same time, for each history that was followed from new to failure.
    shape, scale, rate
        The steady fit: wear over a time t is Gamma(`shape` × t, `scale`), with t in `time_unit`.
    shape_interval, scale_interval, log_likelihood
        The steady fit's 95% confidence intervals, and its log-likelihood.
    new_level, falls, failure
        The reading on a new part, whether readings fall, and the wear from new to failure.
    noise, gauge
        The standard deviation of a reading, and the gauge's step, where they were allowed for.
    counts, notes, warnings
        What the log held, what was done with it, and what to beware of.
    notices
        The notes and warnings that were given on the way.
    """

    model: str
    reasons: Sequence[str]
    component: Mapping[str, Any]
    mean_life: float | None
    life_interval: tuple[float, float] | None
    life_sd: float | None
    observed_lives: Sequence[float] = field(repr=False)
    shape: float
    scale: float
    shape_interval: tuple[float, float]
    scale_interval: tuple[float, float]
    log_likelihood: float
    time_unit: str | None
    new_level: float
    falls: bool
    failure: float | None
    noise: float | None
    gauge: float | None
    counts: Mapping[str, int]
    notes: Sequence[str]
    warnings: Sequence[str]
    findings: Findings = field(repr=False, compare=False)
    notices: Sequence[Notice] = field(default=(), repr=False, compare=False)

    @property
    def rate(self) -> float:
        """The steady fit's rate parameter, which is 1 / `scale`."""
        return 1 / self.scale

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON document of `fit --json`."""
        figures = {key: x for key, x in vars(self).items() if key not in ("findings", "notices")}
        return {"format": 1, **figures, "rate": self.rate, "confidence": CONFIDENCE}

    def to_toml(self, name: str = "part") -> str:
        """Return a `[[components]]` block. What no log can tell is a marked placeholder."""
        remarks = _remarks(self.findings)
        lines = ["[[components]]"]
        for key, value in {**self.component, "name": name}.items():
            remark = f"  # {remarks[key]}" if remarks.get(key) else ""
            if key == "curve":
                starts = range(0, len(value), _POINTS_PER_LINE)
                rows = (_toml(value[at : at + _POINTS_PER_LINE])[1:-1] for at in starts)
                lines += [f"curve = [{remark}", *(f"  {row}," for row in rows), "]"]
            else:
                lines.append(f"{key} = {_toml(value)}{remark}")
        return "\n".join(lines)


def fit_of(found: Findings, name: str) -> Fit:
    """Put the findings into the figures and sentences that users see."""
    steady, choice, histories = found.steady, found.choice, found.histories
    mean = deviation = None
    if found.lives is not None:
        mean, deviation = choice.process.life(found.start, found.failure)
    return Fit(
        model="curve" if choice.process.has_curve else "steady",
        reasons=reasons_for(found),
        component={"name": name, **wear_keys(found), **_PLACEHOLDERS},
        mean_life=mean,
        life_interval=None if mean is None else choice.interval(mean),
        life_sd=deviation,
        observed_lives=[] if found.lives is None else found.lives.ended.tolist(),
        shape=steady.shape,
        scale=steady.scale,
        shape_interval=steady.shape_interval,
        scale_interval=steady.scale_interval,
        log_likelihood=steady.log_likelihood,
        time_unit=histories.clock.unit,
        new_level=histories.sign * found.new + 0.0,
        falls=histories.falls,
        failure=None if found.lives is None else found.failure - found.new,
        noise=choice.noise or found.gauge.noise or None,
        gauge=found.gauge.step,
        counts=histories.counts | {"intervals": steady.intervals, "skipped": steady.skipped},
        notes=notes_on(found),
        warnings=warnings_on(found),
        findings=found,
    )


def wear_keys(found: Findings) -> dict[str, Any]:
    """Return those of a component's keys that a log can give. Wear counts from a new part."""
    process, life = found.choice.process, found.failure - found.new
    steady_life = process.distance(found.new, found.failure)
    shape = min(process.shape, LARGEST)  # Wear with next to no scatter can go beyond it.
    keys: dict[str, Any] = {
        "shape": _rounded(shape, _DIGITS),
        "scale": _rounded(process.wear_rate / shape * life / steady_life, _DIGITS),
        "failure": _rounded(life, _FAILURE_DIGITS if found.request.life else _DIGITS),
    }
    if process.has_curve:
        shares = (process.to_steady(process.knots) - process.to_steady(found.new)) / steady_life
        points = np.column_stack([(process.knots - found.new) / life, shares])[1:-1]
        keys["curve"] = _curve(points.tolist(), keys["failure"])
    if process.variation:
        keys["variation"] = _rounded(process.variation, 3)
    if (repair := repair_range(found)) is not None:
        keys["repair"] = list(repair)
    return keys


def _curve(shares: list[list[float]], failure: float) -> list[list[float]]:
    """Round points of (share of the readings, share of the life) into a component's `curve`."""
    kept = [[0.0, 0.0]]
    for point in shares:
        gaps = np.subtract(point, kept[-1]), np.subtract(1, point)
        if np.min(gaps) >= _LEAST_PIECE:
            kept.append(point)
    inner = [
        [_rounded(x * failure, _CURVE_DIGITS), _rounded(y, _CURVE_DIGITS)] for x, y in kept[1:]
    ]
    return [[0, 0], *inner, [failure, 1]]


def _remarks(found: Findings) -> dict[str, str]:
    """Return the comment for each key of the component's block."""
    on_failure = ["placeholder: the most wear in the log"] if found.lives is None else []
    if found.histories.falls:
        on_failure.append(f"wear = {-found.new:z.6g} - reading")
    elif found.new:
        on_failure.append(f"wear = reading {'-' if found.new > 0 else '+'} {abs(found.new):.6g}")
    return {
        "shape": f"per {found.histories.clock.one_unit}",
        "failure": "; ".join(on_failure),
        "curve": "[wear, share of life used]",
        "variation": "of each part's own pace",
        "repair": "the share of wear that maintenance leaves",
        "preventive_time": "placeholder: how long maintenance takes",
        "corrective_time": "placeholder: how long a replacement takes",
    }


def _toml(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", " ")
    return f"{value:.{_FAILURE_DIGITS}g}"


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
