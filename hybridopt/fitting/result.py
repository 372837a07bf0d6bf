"""A fitted model of wear."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hybridopt.fitting.block import as_toml, component_keys
from hybridopt.fitting.findings import Findings
from hybridopt.fitting.gamma import CONFIDENCE
from hybridopt.fitting.notes import notes_on, warnings_on
from hybridopt.fitting.reasons import reasons_for
from hybridopt.notices import Notice


@dataclass(frozen=True, kw_only=True)
class Fit:
    """What `fit` returns: the model that was chosen, and the steady fit beside it.

    Attributes
    ----------
    model, reasons
        "curve" if wear runs in or speeds up, and else "steady"; and why, in sentences.
    component
        The keys of a `Component` with that model, and with a `variation` if parts differ.
    mean_life, life_interval, life_sd
        Its time from the first reading on a new part to failure, if a failure reading was given:
        the mean, a 95% interval for the mean, and the standard deviation between parts.
    observed_lives
        The same time, for each history that was followed from new to failure.
    shape, scale, rate
        The steady fit: wear over a time t is Gamma(`shape` × t, `scale`), with t in `time_unit`.
    shape_interval, scale_interval, log_likelihood
        Of the steady fit, with intervals at 95%.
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
        return 1 / self.scale

    def to_dict(self) -> dict[str, Any]:
        """The JSON document of `fit --json`."""
        figures = {key: x for key, x in vars(self).items() if key not in ("findings", "notices")}
        return {"format": 1, **figures, "rate": self.rate, "confidence": CONFIDENCE}

    def to_toml(self, name: str = "part") -> str:
        """A `[[components]]` block. What no log can tell is a placeholder, and marked so."""
        return as_toml(self.findings, {**self.component, "name": name})


def fit_of(found: Findings, name: str) -> Fit:
    steady, choice, histories = found.steady, found.choice, found.histories
    mean = deviation = None
    if found.lives is not None:
        mean, deviation = choice.process.life(found.start, found.failure)
    return Fit(
        model="curve" if choice.process.has_curve else "steady",
        reasons=reasons_for(found),
        component=component_keys(found, name),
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
