"""A component whose wear is fitted to a log as the model is read."""

from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from hybridopt.errors import InputError
from hybridopt.files.logs.fit import fit_log
from hybridopt.files.logs.layout import LogSource
from hybridopt.fitting.block import wear_keys
from hybridopt.fitting.notes import NOT_STEADY
from hybridopt.model.base import Positive
from hybridopt.notices import note, warn

_FAILURE = TypeAdapter(Positive)


def log_source(component: dict[str, Any], time_unit: str | None) -> LogSource:
    """Takes `log` out of the component's keys."""
    log = component.pop("log")
    if component.keys() & {"shape", "scale", "rate", "curve"}:
        raise InputError(
            "a log stands in for shape, scale and curve. Remove the one or the others."
        )
    keys: dict[str, Any] = log if isinstance(log, dict) else {"file": log}
    return LogSource(**{"time_unit": time_unit, **keys})


def fill_from_log(component: dict[str, Any], path: Path, source: LogSource) -> None:
    """A `variation` or `repair` that the model gives is kept."""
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
