"""Fitting a model of wear to an inspection log, alone or for a component of a model file."""

from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from hybridopt.errors import InputError, prefixed
from hybridopt.files.logs.layout import LogSource
from hybridopt.files.logs.reading import read_log
from hybridopt.files.tables.options import TableSettings
from hybridopt.fitting.findings import Request, findings_of
from hybridopt.fitting.gamma import require_surpyval
from hybridopt.fitting.readings import Readings, histories_of
from hybridopt.fitting.result import Fit, fit_of, wear_keys
from hybridopt.fitting.wording import NOT_STEADY
from hybridopt.model.base import Positive
from hybridopt.notices import note, warn

_FAILURE = TypeAdapter(Positive)


def fit_log(
    path: Path,
    source: LogSource,
    prefix: str,
    failure: float | None = None,
    life: float | None = None,
    needs_time_unit: bool = False,
) -> Fit:
    """Read a log and fit it. `failure` is a reading; `life`, in its place, is wear from new."""
    require_surpyval()
    request = Request(failure, life, source.new, source.gauge, source.model)
    with prefixed(f"{path}: "):
        readings = read_log(path, source, prefix, needs_time_unit)
        readings = _with_intervals(readings, source.new, TableSettings(source, prefix))
        return fit_readings(readings, source, request, path.stem)


def fit_readings(readings: Readings, source: LogSource, request: Request, name: str) -> Fit:
    histories = histories_of(readings, source.direction, source.repair_drop)
    return fit_of(findings_of(histories, request), name)


def _with_intervals(readings: Readings, new: float | None, settings: TableSettings) -> Readings:
    """Add a reading at time 0 if each unit was read only once, as when measuring destroys it."""
    units = readings.unit[~np.isnan(readings.wear)]
    if len(units) < 2 or len(np.unique(units)) < len(units):
        return readings
    if new is None or readings.clock.on_calendar:
        raise InputError(
            f"each of its {len(units):,} units was read only once, so none shows wear growing. If "
            f"each was new at time 0, give the reading then, as {settings.remedy('new', '0')}. "
            "If the rows are all of one part, remove the column that numbers them."
        )
    return Readings(
        unit=np.tile(readings.unit, 2),
        time=np.append(np.zeros(len(readings.time)), readings.time),
        wear=np.append(np.full(len(readings.wear), new), readings.wear),
        clock=readings.clock,
    )


def log_source(component: dict[str, Any], time_unit: str | None) -> LogSource:
    """Take `log` out of a component's keys, and validate it."""
    log = component.pop("log")
    if component.keys() & {"shape", "scale", "rate", "curve"}:
        raise InputError(
            "a log stands in for shape, scale and curve. Remove the one or the others."
        )
    keys: dict[str, Any] = log if isinstance(log, dict) else {"file": log}
    return LogSource(**{"time_unit": time_unit, **keys})


def fill_from_log(component: dict[str, Any], path: Path, source: LogSource) -> None:
    """Fit the log, and add its keys to the component, which keeps any that it already has."""
    try:
        life = _FAILURE.validate_python(component.get("failure"))
    except ValidationError:
        life = None  # The component's own validation will name the fault.
    fitted = fit_log(path, source, prefix="log.", life=life, needs_time_unit=True)
    keys = wear_keys(fitted.findings)
    if fitted.findings.choice.is_the_steady_fit:
        keys |= {"shape": fitted.shape, "scale": fitted.scale}  # Unrounded.
    del keys["failure"]
    if life is None:
        keys.pop("curve", None)
    component.update(keys | component)

    note("%s: fitted shape %.5g and scale %.5g.", path, keys["shape"], keys["scale"])
    for sentence in (*fitted.reasons, *fitted.notes):
        note("%s: %s", path, sentence)
    for warning in fitted.warnings:
        if warning != NOT_STEADY:
            warn("%s: %s", path, warning)
    if fitted.falls or fitted.new_level:
        warn(
            "%s: a new part reads about %.4g. failure and initial count wear from there, "
            "so give them as distances from that reading.",
            *(path, fitted.new_level),
        )
