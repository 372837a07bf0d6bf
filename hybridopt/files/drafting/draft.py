"""A first model around a planner's own job table and log."""

import os
import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from pathlib import Path
from statistics import median_low
from typing import TYPE_CHECKING, Any

from hybridopt.errors import InputError, prefixed
from hybridopt.files.drafting.figures import CheckFigures, check_figures
from hybridopt.files.jobs.evidence.measures import says
from hybridopt.files.jobs.export import Export, open_export
from hybridopt.files.jobs.machines import machines_named
from hybridopt.files.jobs.reading import jobs_of
from hybridopt.files.jobs.source import JobSource
from hybridopt.files.jobs.units import ask_about_units, ask_for_duration_unit, guess_time_unit
from hybridopt.files.matching.roles import PLAIN, SURE
from hybridopt.files.model import load, outline_of
from hybridopt.files.overrides import apply_override, key_path
from hybridopt.files.tables.dates import (
    LIKELY_SERIAL_DATES,
    SPREADSHEET_EPOCH,
    is_date,
    is_real_date,
)
from hybridopt.files.tables.headers import TIME_UNIT_OF, parse_header
from hybridopt.files.tables.questions import unanswered
from hybridopt.files.tables.table import Column
from hybridopt.files.toml_writing import as_toml, as_value
from hybridopt.model import Job, Problem
from hybridopt.notices import muted
from hybridopt.outputs import atomic_output, make_folder

if TYPE_CHECKING:
    from hybridopt.fitting.result import Fit


_ORDER = (
    *("objective", "time_unit", "start", "timezone", "progress", "plan"),
    *("jobs", "machines", "setups", "components"),
)
_COMPONENT_KEYS = ("log", "components")
_FAR_FROM_THE_REST = timedelta(days=365)
_MOST_MATERIALS = 50
"""The most materials that are taken as families for setups. More are taken as products."""
_LEFT_TO_THE_READER = ("family", "setup", "product")
"""The fields whose columns a draft does not name, as that would change how they are used."""

_HEADING = "# The job table is read anew by every command, so export it again to the same name.\n\n"
_NO_WEAR = """
# TODO: add the components that wear; without any, only the jobs are planned.
# `hybridopt fit LOG --failure X` prints a [[components]] block to paste here.
"""


@dataclass
class Draft:
    """A model that is not yet written. It names files as the user did, from the current folder."""

    data: dict[str, Any]
    export: Export
    """The job table as it was read, with only the columns that were used."""
    remarks: dict[str, str] = field(default_factory=dict)
    """The comments to write beside the model's keys, by dotted key."""
    fit_warnings: list[str] = field(default_factory=list)
    figures: CheckFigures = field(init=False)

    def to_dict(self) -> dict[str, Any]:
        """Return how each table was read, with its open questions, and the figures to check."""
        tables = [
            {"file": str(each.path), "sheet": each.table.sheet.name, "notes": each.table.notes}
            | each.match.to_dict()
            for each in self.export.tables
        ]
        return {"tables": tables, "figures": self.figures.to_dict()}

    def suggest(self, key: str, value: Any, remark: str | None = None) -> None:
        """Set a key, with a remark beside it, unless the user has set it."""
        if key not in self.data:
            self.data[key] = value
            if remark:
                self.remarks[key] = remark


def draft_model(
    jobs: Path, log: Path | None, failure: float | None, settings: Mapping[str, Any]
) -> Draft:
    """Draft a model. Raises `UnansweredError` while anything that matters is in doubt.

    `settings` are dotted keys of the model, and under `log.` the options of the fit.
    """
    data: dict[str, Any] = {"jobs": {"file": str(jobs)}}
    of_component = {
        key: value for key, value in settings.items() if key_path(key)[0] in _COMPONENT_KEYS
    }
    if log is None and (of_component or failure is not None):
        raise InputError(f"{next(iter(of_component), '`failure`')} needs a log. Give `log` too.")
    _apply({key: value for key, value in settings.items() if key not in of_component}, data)
    with prefixed(f"{jobs}: "):
        draft = Draft(data, _open(data))
        _insist_on_answers(draft.export)
        _suggest_shop(draft)
        _suggest_times(draft)
    time_keys = {key: data[key] for key in ("time_unit", "start", "timezone") if key in data}
    clock = Problem(jobs=[Job(duration=1)], **time_keys)  # This checks them too.
    if log is not None:
        _add_component(draft, log, failure, of_component)
    with prefixed(f"{jobs}: "):
        draft.export = draft.export._replace(model=outline_of(data)._replace(is_draft=True))
        table = jobs_of(draft.export, clock.time_unit, clock.timeline)
    _insist_on_answers(draft.export)
    draft.figures = check_figures(draft.export, table.jobs, clock)
    _remember_columns(draft)
    has_dues = any(job.due is not None for job in table.jobs)
    objective = "weighted_tardiness" if has_dues else "weighted_completion"
    draft.suggest("objective", objective, 'or "makespan", or "cost" with prices')
    draft.suggest("progress", "progress.csv", "`hybridopt record` begins it")
    draft.suggest("plan", "plan.xlsx", "for `record` to follow; save it with solve --out")
    draft.data = {key: data[key] for key in _ORDER if key in data} | data
    return draft


def _apply(settings: Mapping[str, Any], data: dict[str, Any]) -> None:
    for key, value in settings.items():
        apply_override(data, key, deepcopy(value))
        if key == "jobs":
            raise InputError("jobs: the table is given with `jobs`. Set its keys, as jobs.sheet.")


def _open(data: dict[str, Any]) -> Export:
    with prefixed("jobs."):
        source = JobSource(**data["jobs"])
    outline = outline_of(data)._replace(has_setups=True, has_start=True, is_draft=True)
    export = open_export(Path(source.file), source, outline, Path)
    if "time_unit" not in data:
        ask_for_duration_unit(export)
    ask_about_units(export)
    return export


def _insist_on_answers(export: Export) -> None:
    """Raise the pressing questions, beginning with those on which the others may depend."""
    if pressing := [each for each in export.questions if each.is_pressing]:
        pressing.sort(key=lambda each: ".columns." not in each.topic)
        pressing.sort(key=lambda each: each.topic != "jobs.plan_finished")
        raise unanswered(*pressing)


def _remember_columns(draft: Draft) -> None:
    """Name in the model each column that was chosen by its values, as those change by the week."""
    jobs = draft.export.jobs
    if jobs.table.sheet.siblings:  # Once the model has machines, another may look like jobs too.
        draft.data["jobs"].setdefault("sheet", jobs.table.sheet.name)
    match, asked = jobs.match, {question.topic for question in jobs.match.questions}
    for role, column in jobs.columns.items():
        score = match.claim_of(column, role).score
        is_inferred = 0 < score <= PLAIN + 1 or (score == SURE and "." not in role)
        # Operations stay in the jobs' names, even once each order has only one of them left.
        is_kept = is_inferred or (role == "operation" and not draft.export.source.steps)
        if is_kept and role not in _LEFT_TO_THE_READER and match.prefix + role not in asked:
            draft.data["jobs"].setdefault("columns", {})[role] = match.key_of(column)


def _suggest_shop(draft: Draft) -> None:
    export = draft.export
    if machines := machines_named(export.machine_columns()):
        centres = ("centre", "station", "group", "place", "type", "process", "operation")
        is_centre = any(says(each, *centres) for each in export.columns("machines"))
        hint = (
            "Each work centre is taken as one machine. If one has several, list them under "
            f"[[machines]] in its place, each with a name of its own and "
            f"group = {as_value(machines[0])}."
        )
        entries = [{"name": name} for name in machines]
        draft.suggest("machines", entries, hint if is_centre else None)
    if any(_holds_families(column) for column in export.columns("family")):
        draft.suggest("setups", {"default": 0}, 'For a table of setups, add file = "NAME".')
        if draft.data["setups"] == {"default": 0}:
            draft.remarks["setups.default"] = "TODO: the time to change between two families"
    elif not outline_of(draft.data).has_setups:
        for table in export.tables:
            table.columns.pop("family", None)


def _holds_families(column: Column) -> bool:
    is_of_products = says(column, "material") and len(set(column.cells)) > _MOST_MATERIALS
    return not column.is_empty and not is_of_products


def _suggest_times(draft: Draft) -> None:
    unit, is_in_doubt = guess_time_unit(draft.export)
    remark = "TODO: check: times with no unit are read in this" if is_in_doubt else None
    draft.suggest("time_unit", unit, remark)
    given = draft.data["time_unit"]
    draft.data["time_unit"] = TIME_UNIT_OF.get(str(given).casefold(), given)
    if start := _guess_start(draft.export):
        draft.suggest("start", start, "TODO: when the plan begins")


def _guess_start(export: Export) -> datetime | None:
    """Return the midnight before the first release, and a day or more before the first due date."""
    moments = list(_moments(export, "release"))
    moments += [due - timedelta(days=1) for due in _moments(export, "due")]
    if not moments:
        has_dates = any(any(map(is_date, each.cells)) for each in export.columns("due", "release"))
        return datetime.combine(datetime.now(), time()) if has_dates else None
    usual = median_low(map(_wall_clock, moments))
    sensible = (each for each in moments if usual - _wall_clock(each) < _FAR_FROM_THE_REST)
    first = min(sensible, key=_wall_clock)
    return datetime.combine(first, time(), first.tzinfo)


def _moments(export: Export, field: str) -> Iterator[datetime]:
    """Yield the open rows' dates in a field, without those such as 9999-12-31 that mean none."""
    if (column := export.jobs.columns.get(field)) is None:
        return
    for index in export.states.open:
        if is_real_date(column.cells[index]):
            yield export.jobs.dates.cell(column, index)
        elif export.source.serial_dates is not False and (day := _serial_day(column, index)):
            yield SPREADSHEET_EPOCH + timedelta(days=day)


def _serial_day(column: Column, index: int) -> int | None:
    """Return a number that may be a spreadsheet's date. Given a start near it, the reader asks."""
    whole = str(column.cells[index]).replace(",", ".").partition(".")[0]
    is_serial = whole.isdecimal() and int(whole) in LIKELY_SERIAL_DATES
    return int(whole) if is_serial and not column.header.time_unit else None


def _wall_clock(moment: datetime) -> datetime:
    return moment.replace(tzinfo=None)


def _add_component(
    draft: Draft, log: Path, failure: float | None, settings: Mapping[str, Any]
) -> None:
    of_log = {key: value for key, value in settings.items() if key_path(key)[0] == "log"}
    of_component = {key: value for key, value in settings.items() if key not in of_log}
    fitted = _fit(log, failure, of_log, draft.data["time_unit"])
    component = {**fitted.component, "initial": 0}
    remarks = _remarks_on(fitted)
    if len(machines := outline_of(draft.data).machines) > 1:
        component["machine"] = machines[0]
        remarks["machine"] = "TODO: the machine that it is on"
    draft.data["components"] = [component]
    _apply(of_component, draft.data)

    settled = {key_path(key)[-1] for key in of_component}
    draft.remarks |= {f"components.{key}": remarks[key] for key in remarks.keys() - settled}
    draft.remarks["components"] = f"Fitted to {' '.join(log.name.split())}."
    draft.fit_warnings += fitted.warnings
    if isinstance(maintenance := draft.data.setdefault("maintenance", {}), dict):
        maintenance.setdefault("lookahead", True)


def _fit(log: Path, failure: float | None, settings: Mapping[str, Any], time_unit: str) -> "Fit":
    from hybridopt.files.logs.fit import fit_log  # Loads SciPy's optimisers.
    from hybridopt.files.logs.layout import LogSource

    options = {key.removeprefix("log."): value for key, value in settings.items()}
    if options.keys() & {"file", "time_unit"}:
        raise InputError("log: give its file with `log`, and the model's time_unit for its own.")
    with prefixed("log."):
        source = LogSource(file=str(log), **{"time_unit": time_unit, **options})
    return fit_log(log, source, "log.", failure, needs_time_unit=True)


def _remarks_on(fitted: "Fit") -> dict[str, str]:
    """Return the remarks that `fit` prints, by key, with its placeholders marked TODO."""
    printed = re.findall(r"(?m)^(\w+) = .*?  # (.*)$", fitted.to_toml())
    remarks = {key: remark.replace("placeholder", "TODO") for key, remark in printed}
    if fitted.failure is None:
        remarks["failure"] = remarks["failure"].replace("TODO:", "TODO: the failure level; this is")
    clock = fitted.findings.histories.clock
    if not clock.on_calendar and parse_header(clock.header).time_unit is None:
        remarks["shape"] = f"TODO: check that the log's times are {fitted.time_unit}"
    return remarks | {"initial": "TODO: the wear now"}


def write_draft(draft: Draft, path: Path) -> list[str]:
    """Save the model, provided that it loads, and return the keys that are marked TODO."""
    make_folder(path.parent)
    data = deepcopy(draft.data)
    _name_files_from(path.parent, data)
    has_wear = "components" in data
    text = _HEADING + as_toml(data, draft.remarks) + ("" if has_wear else _NO_WEAR)
    # The tables were remarked on as the model was drafted.
    with atomic_output(path) as unsaved, muted("note", "warning"):
        unsaved.write_text(text, encoding="utf-8", newline="")
        try:
            load(unsaved)
        except InputError as error:
            raise InputError(str(error).replace(f"{unsaved}: ", "")) from None
    marked = sorted(key for key, remark in draft.remarks.items() if "TODO" in remark)
    return marked if has_wear else [*marked, "components"]


def _name_files_from(folder: Path, data: dict[str, Any]) -> None:
    machines = data["machines"] if isinstance(data.get("machines"), list) else []
    own_setups = [(machine, "setups") for machine in machines if isinstance(machine, dict)]
    for holder, key in ((data, "jobs"), (data["jobs"], "products"), (data, "setups"), *own_setups):
        if isinstance(holder.get(key), dict):
            holder, key = holder[key], "file"
        if isinstance(holder.get(key), str):
            holder[key] = _relative(Path(holder[key]), folder)


def _relative(path: Path, folder: Path) -> str:
    """Name a file from a folder. A link is not followed, as it may be moved to the next export."""
    path = path.parent.resolve() / path.name
    try:
        return Path(os.path.relpath(path, folder.resolve())).as_posix()
    except ValueError:  # They are on different drives.
        return path.as_posix()
