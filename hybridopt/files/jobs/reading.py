"""Reading a job table into jobs: the way into this package."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from hybridopt.errors import InputError, listed, prefixed
from hybridopt.files.jobs.doubts.times import drop_setup_within_duration
from hybridopt.files.jobs.durations import with_setup
from hybridopt.files.jobs.export import Export, open_export
from hybridopt.files.jobs.headers import CYCLES
from hybridopt.files.jobs.notices import announce, caveats_of, remark_on
from hybridopt.files.jobs.operations import Step, linked
from hybridopt.files.jobs.source import JobSource, ModelOutline
from hybridopt.files.jobs.steps import StepReader
from hybridopt.files.jobs.units import ask_about_units, check_measures, unit_of
from hybridopt.files.tables.questions import Urgency, unanswered
from hybridopt.files.tables.table import CellError
from hybridopt.model import Job, Timeline
from hybridopt.model.base import FrozenDict

_OPTIONAL = ("due", "release", "weight", "load", "setup", "wait", "after", "before", "machines")


class JobTable(NamedTuple):
    """The jobs that were read from a table, and what else the model needs to know of it."""

    jobs: list[Job]
    time_unit: str | None
    """The model's unit, or else the one that the headers state."""
    finished: Sequence[Job] = ()
    """The jobs that the table marks as done, which the progress may still name."""
    other_files: Sequence[Path] = ()
    caveats: Sequence[str] = ()
    """A sentence for each likely column of machines or due dates that is not used."""
    follows: Mapping[str, Sequence[str]] = FrozenDict()
    """The finished jobs whose waits each job must sit out, if the progress says when they ended."""


def read_jobs(
    path: Path,
    source: JobSource,
    model: ModelOutline,
    time_unit: str | None,
    timeline: Timeline | None,
    locate: Callable[[str], Path],
) -> JobTable:
    """Read a job table, and log how. `locate` finds a file that the model names."""
    export = open_export(path, source, model, locate)
    ask_about_units(export)
    if needed := [each for each in export.questions if each.urgency is Urgency.NEEDED]:
        raise unanswered(*needed)
    jobs = jobs_of(export, time_unit, timeline)
    announce(export, jobs.time_unit)
    return jobs


def jobs_of(export: Export, time_unit: str | None, timeline: Timeline | None) -> JobTable:
    """Read an export's figures. Afterwards its tables hold notes, and only the columns used."""
    drop_setup_within_duration(export.jobs)
    time_unit = time_unit or unit_of(export)
    states = export.states
    with _offering_to_do_without(export):
        reader = StepReader(export, time_unit, timeline)
        steps = reader.steps(states.open)
        unused = reader.unused_fields()
        left_out = reader.outlines([*states.finished, *states.cancelled, *states.untimed])
        steps = linked([*steps, *left_out], export.jobs)
        finished_steps = reader.readable_steps(states.finished)
        follows = _see_out_waits(steps, finished_steps, reader, export)
        jobs = [_job(step, export) for step in steps]
    finished = _finished_jobs(finished_steps, jobs, export)
    if any(step.operation for step in steps):
        export.jobs.note("took each order's operations one after another")
    remark_on(export, unused)
    check_measures(export)
    other_files = [table.path for table in export.tables if table.path != export.jobs.path]
    return JobTable(jobs, time_unit, finished, other_files, caveats_of(export), follows)


@contextmanager
def _offering_to_do_without(export: Export) -> Iterator[None]:
    """Add to a bad cell's error that its column may have been misread, and how to drop it."""
    try:
        yield
    except CellError as error:
        jobs = export.jobs
        for field in (jobs.columns.keys() & {*_OPTIONAL, *CYCLES}) - jobs.match.settled:
            if jobs.columns[field].header.text == error.header_text:
                noun = jobs.match.roles[field].noun
                raise InputError(
                    f"{error} If the column does not hold {noun}, set jobs.columns.{field} = false."
                ) from None
        if error.header_text == _header_of_optional_products(export):
            remedy = "To look nothing up among the products, set jobs.columns.product = false."
            raise InputError(f"{error} {remedy}") from None
        raise


def _header_of_optional_products(export: Export) -> str | None:
    """Return the header of products that were found unasked, if the jobs have their own times."""
    is_optional = export.source.products is None and export.jobs.of_kind("duration", *CYCLES)
    if export.products is None or not is_optional:
        return None
    return export.products.columns["product"].header.text


def _see_out_waits(
    steps: Sequence[Step], finished: Sequence[Step], reader: StepReader, export: Export
) -> dict[str, list[str]]:
    """Hold each step back until the waits of the finished steps before it are over.

    Returns those finished steps' names for each step, since only the progress can time a wait that
    follows no actual end.
    """
    with_waits = (each for each in finished if each.row.get("wait") and each.row["duration"])
    waiting = {each.name: each for each in with_waits}
    follows: dict[str, list[str]] = {}
    untimed = []
    for step in steps:
        for earlier in (waiting[name] for name in step.follows if name in waiting):
            follows.setdefault(step.name, []).append(earlier.name)
            if (end := reader.actual_end(earlier)) is None:
                untimed.append(earlier.name)
            else:
                step.row["release"] = max(step.row.get("release", 0), end + earlier.row["wait"])
    if untimed:
        names = listed(dict.fromkeys(untimed), 3)
        export.jobs.note(f"counted the wait after {names} only if the progress has its finish")
    return follows


def _job(step: Step, export: Export) -> Job:
    with prefixed(f"{export.jobs.place(step.line)}: "):
        return Job(name=step.name, **with_setup(step.row, export.model))


def _finished_jobs(steps: Iterable[Step], still_open: Sequence[Job], export: Export) -> list[Job]:
    names = {"", *(job.name for job in still_open)}
    jobs = []
    for step in steps:
        if step.order and step.name not in names:
            with suppress(InputError):
                jobs.append(_job(step, export))
                names.add(step.name)
    return jobs
