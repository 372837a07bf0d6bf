"""The model file."""

import logging
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from hybridopt.errors import prefixed
from hybridopt.files.job_columns import ModelOutline
from hybridopt.files.job_times import with_plain_times
from hybridopt.files.jobs import JobSource, read_jobs
from hybridopt.files.overrides import apply_override, key_path
from hybridopt.files.setups import SetupSource, read_setups, warn_of_unlisted
from hybridopt.files.tables.headers import TIME_UNIT_OF
from hybridopt.files.toml import read_toml
from hybridopt.problem import Job, Problem, Timeline
from hybridopt.problem.base import plain_text

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Model:
    problem: Problem
    sources: list[Path]
    """Every file that it was read from."""


def load(path: str | PathLike[str], overrides: Mapping[str, Any] | None = None) -> Problem:
    """Read a model file, with any job table, changeover table and logs that it names.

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
            table = read_jobs(
                sources[-1], source, _outline(data), time_unit, timeline, partial(_beside, path)
            )
        sources += table.other_files
        data["jobs"] = [job.model_dump() for job in table.jobs] if late else table.jobs
        data["time_unit"] = time_unit = table.time_unit
    for part in _tables(data, "components"):
        if "log" in part:
            sources.append(_fit_from_log(part, path, time_unit))
    with prefixed(f"{path}: "):
        for key, value in late.items():
            apply_override(data, key, deepcopy(value))
        for key in ("jobs", "machines"):
            if isinstance(data.get(key), list):
                data[key] = with_plain_times(data[key], time_unit, timeline, key)
        setup_source = _setup_source(data.get("setups"))

    has_default = isinstance(data.get("setups"), dict) and "default" in data["setups"]
    if setup_source is not None:
        sources.append(_beside(path, setup_source.file, or_here="setups" in overrides))
        with prefixed(f"{sources[-1]}: "):
            times = read_setups(sources[-1], setup_source, _families(data), time_unit)
        data["setups"] = {"default": setup_source.default, "times": times}
    with prefixed(f"{path}: "):
        problem = Problem(**data)
    if "setups" in data and not any(job.family for job in problem.jobs):
        _log.warning("No job has a family, so no changeovers are planned. Give the jobs one.")
    elif problem.setups.times and not has_default:
        warn_of_unlisted(problem)
    return Model(problem, sources)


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


def _setup_source(setups: Any) -> SetupSource | None:
    if isinstance(setups, str):
        return SetupSource(file=setups)
    with prefixed("setups."):
        return SetupSource(**setups) if isinstance(setups, dict) and "file" in setups else None


def _tables(data: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = data.get(key)
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def _outline(data: dict[str, Any]) -> ModelOutline:
    def names(key: str, prefix: str) -> list[str]:
        items = enumerate(_tables(data, key), 1)
        return [plain_text(str(item.get("name") or f"{prefix}{n}").strip()) for n, item in items]

    return ModelOutline(
        components=names("components", "c"),
        machines=names("machines", "M"),
        has_setups="setups" in data,
        has_calendars="calendar" in data or "calendars" in data,
    )


def _families(data: dict[str, Any]) -> list[str]:
    """Those of the jobs and the machines."""
    jobs = data.get("jobs")
    named = [job.family for job in jobs if isinstance(job, Job)] if isinstance(jobs, list) else []
    named += [item.get("family") for key in ("jobs", "machines") for item in _tables(data, key)]
    return list(dict.fromkeys(plain_text(str(name).strip()) for name in named if name is not None))


def _fit_from_log(part: dict[str, Any], model: Path, time_unit: str | None) -> Path:
    from hybridopt.files.component_log import fill_from_log, log_source  # Loads SciPy's optimisers.

    with prefixed(f"{model}: components[{str(part.get('name', ''))!r}].log: "):
        source = log_source(part, time_unit)
    path = _beside(model, source.file)
    fill_from_log(part, path, source)
    return path
