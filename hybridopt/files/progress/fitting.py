"""Fitting a component's wear to a model's progress, together with any log that it has."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hybridopt.errors import InputError, listed, prefixed, suggest
from hybridopt.files.logs.fit import fit_log, fit_readings
from hybridopt.files.logs.layout import LogSource
from hybridopt.files.logs.reading import read_log
from hybridopt.files.model import Model, progress_paths, read_model
from hybridopt.files.tables.names import Spellings
from hybridopt.files.tables.options import KEYWORDS
from hybridopt.fitting.findings import Request
from hybridopt.fitting.gamma import require_surpyval
from hybridopt.fitting.readings import Origin, Readings, TimeAxis
from hybridopt.fitting.result import Fit
from hybridopt.model import Component
from hybridopt.model.progress.history import readings_of
from hybridopt.notices import note

_MOST_MODELS = 50


def _model_naming(table: Path) -> Path | None:
    """Find the model in the same folder that has this table as its progress, if one does."""
    models = []
    for model in sorted(table.parent.glob("*.toml"))[:_MOST_MODELS]:
        with suppress(InputError):
            if table.resolve() in map(Path.resolve, progress_paths(model)):
                models.append(model)
    if len(models) > 1:
        names = listed(model.name for model in models)
        raise InputError(f"{table}: it is the progress of {names}. Give one of those instead.")
    return models[0] if models else None


def fit_file(
    path: Path, options: Mapping[str, Any], failure: float | None, log: Path | None = None
) -> Fit:
    """Fit an inspection log; or the progress of a model, given the model or its progress table."""
    source = LogSource(file=str(path), **options)
    model = path if path.suffix.lower() == ".toml" else None
    if model is None and source.time is None:
        model = _model_naming(path)  # Only the model knows the running times.
    if model is not None:
        return _fit_progress(model, source, failure, log)
    if log is not None:
        raise InputError("`log` adds to a model's progress. Give the model too, or the log alone.")
    return fit_log(path, source, KEYWORDS, failure)


def _fit_progress(path: Path, source: LogSource, failure: float | None, log: Path | None) -> Fit:
    """Fit the readings in a model's progress, pooled with `log` or else the component's own log."""
    require_surpyval()
    model = read_model(path, {})
    with prefixed(f"{path}: "):
        if not model.ledger.paths:
            raise InputError("it has no progress table to fit. Give an inspection log instead.")
        component = _chosen(model, source)
    readings = _recorded(model, component)
    log_source = source.replace(wear=(), time_unit=model.ledger.whole.time_unit)
    if log is None and component.name in model.logs:
        log, log_source = model.logs[component.name]
    if log is not None:
        with prefixed(f"{log}: "):
            logged = read_log(log, log_source, KEYWORDS, needs_time_unit=True)
        readings = _pooled(readings, logged, component)
    failure = failure or component.end_of_life
    request = Request(failure, None, source.new or 0.0, source.gauge, source.model)
    with prefixed(f"{model.ledger.paths[-1]}, {component.name!r}: "):
        rising = source.replace(direction="rising")
        return fit_readings(readings, rising, request, component.name)


def _chosen(model: Model, source: LogSource) -> Component:
    """Return the component to fit: the one that is named, or the only one that has readings."""
    components = {component.name: component for component in model.ledger.whole.components}
    names = [Spellings(components).mended(name) for name in source.wear]
    if not names:
        read = {name for record in model.ledger.records() for name in record.wear}
        names = [name for name in components if name in read]
    if not names:
        raise InputError("its progress has no readings yet. Record some.")
    if len(names) > 1:
        raise InputError(f"there are readings of {listed(names)}. Choose one with `wear`.")
    if names[0] not in components:
        raise InputError(f"there is no component {names[0]!r}. {suggest(names[0], components)}")
    return components[names[0]]


def _recorded(model: Model, component: Component) -> Readings:
    """Return a component's readings from the progress, against its running time."""
    problem = model.ledger.whole
    rows = readings_of(problem, model.ledger.history(model.ledger.records()), component)
    history, time, wear, is_maintained = np.reshape(rows, (-1, 4)).T
    note(
        f"{', '.join(map(str, model.ledger.paths))}: took the readings of {component.name!r} "
        f"against its jobs' durations × load, from the model {model.path}."
    )
    # A history with a single reading shows no wear, and is no fault of the table's.
    history = history.astype(np.intp)
    is_used = np.bincount(history, ~np.isnan(wear))[history] > 1
    events = (Origin.MAINTENANCE * is_maintained).astype(np.intp)
    clock = TimeAxis(problem.time_unit, header="running time")
    return Readings(history[is_used], time[is_used], wear[is_used], clock, events[is_used])


def _pooled(recorded: Readings, logged: Readings, component: Component) -> Readings:
    failure = component.end_of_life
    if np.nanmin(logged.wear) > failure / 2 or np.nanmedian(logged.wear) > failure:
        raise InputError(
            f"the log of {component.name!r} does not count wear from 0, as its progress does, "
            "so the two cannot be fitted together. Convert the log, or remove it from the model."
        )
    events = np.zeros(len(logged.time), np.intp) if logged.events is None else logged.events
    assert recorded.events is not None
    return replace(
        recorded,
        unit=np.append(logged.unit, logged.unit.max() + 1 + recorded.unit),
        time=np.append(logged.time, recorded.time),
        wear=np.append(logged.wear, recorded.wear),
        events=np.append(events, recorded.events),
    )
