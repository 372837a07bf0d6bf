"""The model file."""

import logging
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from hybridopt.errors import InputError, prefixed
from hybridopt.files.jobs import JobSource, read_jobs, with_plain_times
from hybridopt.files.overrides import apply_override, key_path
from hybridopt.files.tables.headers import TIME_UNIT_OF
from hybridopt.files.toml import read_toml
from hybridopt.problem import Job, Problem, Timeline

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Model:
    problem: Problem
    sources: list[Path]
    """Every file that it was read from."""


def load(path: str | PathLike[str], overrides: Mapping[str, Any] | None = None) -> Problem:
    """Read a model file, with any job table and logs that it names.

    Parameters
    ----------
    path
        The TOML file.
    overrides
        Values by dotted key, as for `--set`: {"components.shape": 2.5}.

    Returns
    -------
    Problem
        Validated and frozen.

    Raises
    ------
    InputError
        Naming the file, the row or key, and the remedy.
    """
    return read_model(Path(path), overrides or {}).problem


def read_model(path: Path, overrides: Mapping[str, Any]) -> Model:
    with prefixed(f"{path}: "):
        data = read_toml(path)
        # Changes to single jobs must wait until a job table has been read.
        late = {key: value for key, value in overrides.items() if _changes_jobs(key)}
        for key, value in overrides.items():
            if key not in late:
                apply_override(data, key, deepcopy(value))
        time_unit, timeline = _calendar(data)
        source = _job_source(data.get("jobs"))

    sources = [path]
    if source is not None:
        sources.append(_beside(path, source.file, or_here="jobs" in overrides))
        with prefixed(f"{sources[-1]}: "):
            jobs, time_unit = read_jobs(
                sources[-1], source, _component_names(data), time_unit, timeline
            )
        data["jobs"] = [job.model_dump() for job in jobs] if late else jobs
        data["time_unit"] = time_unit
    for part in _components(data):
        if "log" in part:
            sources.append(_fit_from_log(part, path, time_unit))
    with prefixed(f"{path}: "):
        for key, value in late.items():
            apply_override(data, key, deepcopy(value))
        if isinstance(data.get("jobs"), list):
            data["jobs"] = with_plain_times(data["jobs"], time_unit, timeline)
        return Model(Problem(**data), sources)


def _changes_jobs(key: str) -> bool:
    head, *rest = key_path(key)
    return head == "jobs" and bool(rest) and rest[0] not in JobSource.model_fields


def _calendar(data: dict[str, Any]) -> tuple[str | None, Timeline | None]:
    """The model's unit and start, checked early because tables are read by them."""
    if isinstance(unit := data.get("time_unit"), str):
        data["time_unit"] = TIME_UNIT_OF.get(unit.strip().casefold(), unit)
    given = {key: data[key] for key in ("time_unit", "start", "timezone") if key in data}
    checked = Problem(jobs=[Job(duration=1)], **given)
    return checked.time_unit, checked.timeline


def _job_source(jobs: Any) -> JobSource | None:
    if not isinstance(jobs, str | dict):
        return None
    with prefixed("jobs."):
        return JobSource(file=jobs) if isinstance(jobs, str) else JobSource(**jobs)


def _beside(model: Path, name: str, or_here: bool = False) -> Path:
    path = model.parent / Path(name.replace("\\", "/")).expanduser()
    return Path(name) if or_here and not path.exists() and Path(name).exists() else path


def _components(data: dict[str, Any]) -> list[dict[str, Any]]:
    parts = data.get("components")
    return [part for part in parts if isinstance(part, dict)] if isinstance(parts, list) else []


def _component_names(data: dict[str, Any]) -> list[str]:
    parts = enumerate(_components(data), 1)
    return [str(part.get("name") or f"c{number}").strip() for number, part in parts]


def _fit_from_log(part: dict[str, Any], model: Path, time_unit: str | None) -> Path:
    """Replace the component's `log` by the shape and scale fitted to it."""
    from hybridopt.files.fit import fit_log
    from hybridopt.files.log_layout import LogSource

    log = part.pop("log")
    with prefixed(f"{model}: components[{str(part.get('name', ''))!r}].log: "):
        if part.keys() & {"shape", "scale", "rate"}:
            raise InputError("a log stands in for shape and scale. Remove the one or the others.")
        source = LogSource(
            **({"time_unit": time_unit} | (log if isinstance(log, dict) else {"file": log}))
        )
    path = _beside(model, source.file)
    fitted = fit_log(path, source, prefix="log.", needs_time_unit=True)
    part.update(shape=fitted.shape, scale=fitted.scale)
    _log.info("%s: fitted shape %.5g and scale %.5g.", path, fitted.shape, fitted.scale)
    for note in fitted.notes:
        _log.info("%s: %s", path, note)
    for warning in fitted.warnings:
        _log.warning("%s: %s", path, warning)
    if fitted.falls or fitted.new_level:
        _log.warning(
            "%s: a new part reads about %.4g. failure and initial count wear from there, "
            "so give them as distances from that reading.",
            *(path, fitted.new_level),
        )
    return path
