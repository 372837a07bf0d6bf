"""The model file."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import Any

from hybridopt.errors import InputError, prefixed
from hybridopt.files.jobs.reading import read_jobs
from hybridopt.files.jobs.source import JobSource, ModelOutline
from hybridopt.files.jobs.times import with_plain_times
from hybridopt.files.moments import read_moment
from hybridopt.files.overrides import apply_override, key_path
from hybridopt.files.progress.layout import ProgressSource
from hybridopt.files.progress.ledger import Ledger
from hybridopt.files.setups import SetupSource, read_setups, warn_of_unlisted
from hybridopt.files.tables.headers import TIME_UNIT_OF
from hybridopt.files.toml import read_toml
from hybridopt.model import Job, Problem, Timeline
from hybridopt.model.base import plain_text
from hybridopt.notices import warn


@dataclass(frozen=True)
class Model:
    path: Path
    sources: list[Path]
    """Every file that it was read from."""
    ledger: Ledger
    now: float | None
    plan: Path | None
    """The one that the shop is following."""
    logs: Mapping[str, tuple[Path, Any]]
    """By component: the path and the `LogSource` of one that is fitted as the model is read."""

    @cached_property
    def problem(self) -> Problem:
        """What its progress leaves to do."""
        records = self.ledger.records()
        self.ledger.announce(records)
        with prefixed(f"{self.path}: "):
            return self.ledger.remaining(records, self.now)


def load(path: str | PathLike[str], overrides: Mapping[str, Any] | None = None) -> Problem:
    """Read a model file, with the tables and logs that it names.

    Parameters
    ----------
    path
        The TOML file.
    overrides
        Values by dotted key, as for `--set`: {"components.shape": 2.5}.

    Returns
    -------
    Problem
        Validated and frozen. With a progress table, it has the jobs that are left.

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
        progress = _progress_source(data.pop("progress", []))
        now, plan = data.pop("now", None), _plan_path(path, data.pop("plan", None), overrides)

    sources, finished, logs = [path], list[Job](), {}
    follows = dict[str, Sequence[str]]()
    if source is not None:
        sources.append(_beside(path, source.file, or_here="jobs" in overrides))
        with prefixed(f"{sources[-1]}: "):
            table = read_jobs(
                sources[-1], source, outline_of(data), time_unit, timeline, partial(_beside, path)
            )
        sources += table.other_files
        finished += table.finished
        follows |= table.follows
        data["jobs"] = [job.model_dump() for job in table.jobs] if late else table.jobs
        data["time_unit"] = time_unit = table.time_unit
        data["caveats"] = table.caveats
    for name, component in zip(
        outline_of(data).components, _tables(data, "components"), strict=True
    ):
        if "log" in component:
            logs[name] = _fit_from_log(component, path, time_unit)
            sources.append(logs[name][0])
    with prefixed(f"{path}: "):
        for key, value in late.items():
            apply_override(data, key, deepcopy(value))
        for key in ("jobs", "machines"):
            if isinstance(data.get(key), list):
                data[key] = with_plain_times(data[key], time_unit, timeline, key)

    holders = {"setups.": data}
    machines = zip(outline_of(data).machines, _tables(data, "machines"), strict=True)
    holders |= {f"machines.{name}.setups.": machine for name, machine in machines}
    holders = {prefix: holder for prefix, holder in holders.items() if "setups" in holder}
    with_default = {
        prefix
        for prefix, holder in holders.items()
        if isinstance(holder["setups"], dict) and "default" in holder["setups"]
    }
    for prefix, holder in holders.items():
        with prefixed(f"{path}: "):
            setup_source = _setup_source(holder["setups"], prefix)
        if setup_source is not None:
            sources.append(_beside(path, setup_source.file, or_here=prefix[:-1] in overrides))
            with prefixed(f"{sources[-1]}: "):
                times = read_setups(sources[-1], setup_source, _families(data), time_unit, prefix)
            holder["setups"] = {"default": setup_source.default, "times": times}
    with prefixed(f"{path}: "):
        problem = Problem(**data)
        now = None if now is None else read_moment(now, "now", problem)
    if holders and not any(job.family for job in problem.jobs):
        warn("No job has a family, so no changeovers are planned. Give the jobs one.")
    else:
        warn_of_unlisted(problem, with_default)
    paths = [_beside(path, name, or_here="progress" in overrides) for name in progress.file]
    ledger = Ledger(problem, finished, progress, paths, follows)
    return Model(path, sources + paths, ledger, now, plan, logs)


def progress_paths(model: Path) -> list[Path]:
    """Without reading the rest of the model."""
    source = _progress_source(read_toml(model).get("progress", []))
    return [_beside(model, name) for name in source.file]


def _progress_source(progress: Any) -> ProgressSource:
    with prefixed("progress."):
        return ProgressSource(**(progress if isinstance(progress, dict) else {"file": progress}))


def _plan_path(model: Path, name: Any, overrides: Mapping[str, Any]) -> Path | None:
    if name is not None and not isinstance(name, str):
        raise InputError('plan: give the name of a saved plan, such as "plan.xlsx".')
    return _beside(model, name, or_here="plan" in overrides) if name else None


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


def _setup_source(setups: Any, prefix: str) -> SetupSource | None:
    if isinstance(setups, str):
        return SetupSource(file=setups)
    with prefixed(prefix):
        return SetupSource(**setups) if isinstance(setups, dict) and "file" in setups else None


def _tables(data: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = data.get(key)
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def outline_of(data: dict[str, Any]) -> ModelOutline:
    """Return what a model's data says that bears on reading its job table."""

    def names(key: str, prefix: str) -> list[str]:
        items = enumerate(_tables(data, key), 1)
        return [plain_text(str(item.get("name") or f"{prefix}{n}").strip()) for n, item in items]

    components = names("components", "c")
    places = (component.get("machine") for component in _tables(data, "components"))
    machines, groups = _tables(data, "machines"), dict[str, list[str]]()
    for name, machine in zip(names("machines", "M"), machines, strict=True):
        if machine.get("group") is not None:
            groups.setdefault(plain_text(str(machine["group"]).strip()), []).append(name)
    has_outages = any("closed" in machine for machine in machines)
    return ModelOutline(
        components=components,
        machine_of={
            component: plain_text(str(machine).strip())
            for component, machine in zip(components, places, strict=True)
            if machine is not None
        },
        machines=names("machines", "M"),
        groups=groups,
        has_setups=any("setups" in holder for holder in (data, *machines)),
        has_calendars="calendar" in data or "calendars" in data or has_outages,
        has_start="start" in data,
    )


def _families(data: dict[str, Any]) -> list[str]:
    """Those of the jobs and the machines."""
    jobs = data.get("jobs")
    named = [job.family for job in jobs if isinstance(job, Job)] if isinstance(jobs, list) else []
    named += [item.get("family") for key in ("jobs", "machines") for item in _tables(data, key)]
    return list(dict.fromkeys(plain_text(str(name).strip()) for name in named if name is not None))


def _fit_from_log(
    component: dict[str, Any], model: Path, time_unit: str | None
) -> tuple[Path, Any]:
    from hybridopt.files.logs.fit import (  # Loads SciPy's optimisers.
        fill_from_log,
        log_source,
    )

    with prefixed(f"{model}: components[{str(component.get('name', ''))!r}].log: "):
        source = log_source(component, time_unit)
    path = _beside(model, source.file)
    fill_from_log(component, path, source)
    return path, source
