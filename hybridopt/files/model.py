"""Reading a model file, with the tables and logs that it names, into a `Problem`."""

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
from hybridopt.files.setups import SetupSource, read_setups, warn_of_missing_setups
from hybridopt.files.tables.headers import TIME_UNIT_OF
from hybridopt.files.toml import read_toml
from hybridopt.model import Job, Problem, Timeline
from hybridopt.model.base import plain_text


@dataclass(frozen=True)
class Model:
    """A model file as it was read: the shop, its progress, and the files that they came from."""

    path: Path
    sources: list[Path]
    """Every file that it was read from."""
    ledger: Ledger
    now: float | None
    plan: Path | None
    """The saved plan that the shop is following."""
    logs: Mapping[str, tuple[Path, Any]]
    """The log's path and `LogSource`, for each component that is fitted as the model is read."""

    @cached_property
    def problem(self) -> Problem:
        """The problem that is left to plan, given the progress recorded so far."""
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
    """Read a model file, put the contents of its tables and logs in their places, and validate."""
    reader = _ModelReader(path, overrides)
    reader.read_job_table()
    reader.fit_logs()
    reader.finish_jobs_and_machines()
    reader.read_setup_tables()
    return reader.validated()


class _ModelReader:
    """A model file's data, which each step brings closer to the keywords of a `Problem`."""

    def __init__(self, path: Path, overrides: Mapping[str, Any]) -> None:
        self._path, self._overrides = path, overrides
        self._sources = [path]
        self._finished = list[Job]()
        self._follows = dict[str, Sequence[str]]()
        self._logs = dict[str, tuple[Path, Any]]()
        self._has_default_setup = dict[str, bool]()
        with prefixed(f"{path}: "):
            self._data = read_toml(path)
            self._apply_overrides(to_single_jobs=False)
            self._time_unit, self._timeline = _unit_and_timeline(self._data)
            self._job_source = _job_source(self._data.get("jobs"))
            self._progress = _progress_source(self._data.pop("progress", []))
            self._now = self._data.pop("now", None)
            self._plan = self._data.pop("plan", None)
            if not isinstance(self._plan, str | None):
                raise InputError('plan: give the name of a saved plan, such as "plan.xlsx".')

    def read_job_table(self) -> None:
        if (source := self._job_source) is None:
            return
        path, data = self._source(source.file, "jobs"), self._data
        find = partial(_beside, self._path)
        with prefixed(f"{path}: "):
            table = read_jobs(path, source, outline_of(data), self._time_unit, self._timeline, find)
        self._sources += table.other_files
        self._finished += table.finished
        self._follows |= table.follows
        will_change = any(map(_changes_single_jobs, self._overrides))
        data["jobs"] = [job.model_dump() for job in table.jobs] if will_change else table.jobs
        data["time_unit"] = self._time_unit = table.time_unit
        data["caveats"] = table.caveats

    def fit_logs(self) -> None:
        """Fit the wear of each component that names an inspection log."""
        names = _names(self._data, "components")
        for name, component in zip(names, _tables(self._data, "components"), strict=True):
            if "log" in component:
                from hybridopt.files.logs.fit import fill_from_log, log_source  # Slow to load.

                typed = str(component.get("name", ""))
                with prefixed(f"{self._path}: components[{typed!r}].log: "):
                    source = log_source(component, self._time_unit)
                path = self._source(source.file)
                fill_from_log(component, path, source)
                self._logs[name] = path, source

    def finish_jobs_and_machines(self) -> None:
        """Apply the overrides that waited for the job table, and turn times into plain numbers."""
        with prefixed(f"{self._path}: "):
            self._apply_overrides(to_single_jobs=True)
            for key in ("jobs", "machines"):
                if isinstance(items := self._data.get(key), list):
                    self._data[key] = with_plain_times(items, self._time_unit, self._timeline, key)

    def read_setup_tables(self) -> None:
        """Read the setup times of the shop, and of each machine, where they are in a file."""
        data = self._data
        machines = zip(_names(data, "machines"), _tables(data, "machines"), strict=True)
        owners = {"setups.": data} | {f"machines.{name}.setups.": each for name, each in machines}
        for prefix, owner in owners.items():
            if "setups" not in owner:
                continue
            setups = owner["setups"]
            self._has_default_setup[prefix] = isinstance(setups, dict) and "default" in setups
            with prefixed(f"{self._path}: "):
                source = _setup_source(setups, prefix)
            if source is not None:
                path = self._source(source.file, prefix.removesuffix("."))
                with prefixed(f"{path}: "):
                    times = read_setups(path, source, _families(data), self._time_unit, prefix)
                owner["setups"] = {"default": source.default, "times": times}

    def validated(self) -> Model:
        with prefixed(f"{self._path}: "):
            problem = Problem(**self._data)
            now = None if self._now is None else read_moment(self._now, "now", problem)
        warn_of_missing_setups(problem, self._has_default_setup)
        paths = [self._source(name, "progress") for name in self._progress.file]
        ledger = Ledger(problem, self._finished, self._progress, paths, self._follows)
        plan = _beside(self._path, self._plan, "plan" in self._overrides) if self._plan else None
        return Model(self._path, self._sources, ledger, now, plan, self._logs)

    def _apply_overrides(self, to_single_jobs: bool) -> None:
        for key, value in self._overrides.items():
            if _changes_single_jobs(key) == to_single_jobs:
                apply_override(self._data, key, deepcopy(value))

    def _source(self, name: str, key: str | None = None) -> Path:
        """Find the file that this key of the model names, and count it among the sources."""
        self._sources.append(_beside(self._path, name, or_here=key in self._overrides))
        return self._sources[-1]


def progress_paths(model: Path) -> list[Path]:
    """Find a model's progress tables, without reading the rest of the model."""
    source = _progress_source(read_toml(model).get("progress", []))
    return [_beside(model, name) for name in source.file]


def _progress_source(progress: Any) -> ProgressSource:
    with prefixed("progress."):
        return ProgressSource(**(progress if isinstance(progress, dict) else {"file": progress}))


def _changes_single_jobs(key: str) -> bool:
    head, *rest = key_path(key)
    return head == "jobs" and bool(rest) and rest[0] not in JobSource.model_fields


def _unit_and_timeline(data: dict[str, Any]) -> tuple[str | None, Timeline | None]:
    """Validate the model's unit and start early, because its tables are read by them."""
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
    """Find a file in the model's folder or, for one that an override names, in the current one."""
    path = model.parent / Path(name.replace("\\", "/")).expanduser()
    return Path(name) if or_here and not path.exists() and Path(name).exists() else path


def _setup_source(setups: Any, prefix: str) -> SetupSource | None:
    if isinstance(setups, str):
        return SetupSource(file=setups)
    with prefixed(prefix):
        return SetupSource(**setups) if isinstance(setups, dict) and "file" in setups else None


def _tables(data: dict[str, Any], key: str) -> list[dict[str, Any]]:
    """Return the TOML tables listed under a key, and leave anything else to validation."""
    items = data.get(key)
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def _names(data: dict[str, Any], key: str) -> list[str]:
    """List the names of the components or the machines, as validation will give them."""
    initial = {"components": "c", "machines": "M"}[key]
    numbered = enumerate(_tables(data, key), 1)
    return [_name(each.get("name") or f"{initial}{number}") for number, each in numbered]


def _name(value: Any) -> str:
    return plain_text(str(value).strip())


def outline_of(data: dict[str, Any]) -> ModelOutline:
    """Return what a model's data says that bears on reading its job table."""
    components, machines = _names(data, "components"), _tables(data, "machines")
    hosts = (component.get("machine") for component in _tables(data, "components"))
    places = zip(components, hosts, strict=True)
    groups = dict[str, list[str]]()
    for name, machine in zip(_names(data, "machines"), machines, strict=True):
        if machine.get("group") is not None:
            groups.setdefault(_name(machine["group"]), []).append(name)
    has_outages = any("closed" in machine for machine in machines)
    return ModelOutline(
        components=components,
        machine_of={name: _name(machine) for name, machine in places if machine is not None},
        machines=_names(data, "machines"),
        groups=groups,
        has_setups=any("setups" in owner for owner in (data, *machines)),
        has_calendars="calendar" in data or "calendars" in data or has_outages,
        has_start="start" in data,
    )


def _families(data: dict[str, Any]) -> list[str]:
    """List the families that the jobs and the machines name."""
    jobs = data.get("jobs")
    named = [job.family for job in jobs if isinstance(job, Job)] if isinstance(jobs, list) else []
    named += [item.get("family") for key in ("jobs", "machines") for item in _tables(data, key)]
    return list(dict.fromkeys(_name(name) for name in named if name is not None))
