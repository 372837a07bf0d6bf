"""Jobs from a spreadsheet."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from hybridopt.errors import InputError, prefixed
from hybridopt.files.jobs import operations
from hybridopt.files.jobs.doubts import drop_setup_within_duration
from hybridopt.files.jobs.durations import with_setup
from hybridopt.files.jobs.export import Export, open_export
from hybridopt.files.jobs.names import order_names, set_predecessors
from hybridopt.files.jobs.notices import remark_on, uses_of
from hybridopt.files.jobs.operations import Step
from hybridopt.files.jobs.source import JobSource, ModelOutline
from hybridopt.files.jobs.steps import StepReader
from hybridopt.files.jobs.units import check_measures, check_setup_units, unit_of
from hybridopt.problem import Job, Timeline


class JobTable(NamedTuple):
    jobs: list[Job]
    time_unit: str | None
    """The model's, or else the one that the headers state."""
    finished: Sequence[Job] = ()
    """Those that the table marks as done. Progress may still name them."""
    other_files: Sequence[Path] = ()


def read_jobs(
    path: Path,
    source: JobSource,
    model: ModelOutline,
    time_unit: str | None,
    timeline: Timeline | None,
    locate: Callable[[str], Path],
) -> JobTable:
    """`locate` finds a file that the model names."""
    export = open_export(path, source, model, locate)
    jobs = jobs_of(export, time_unit, timeline)
    for each in export.tables:
        each.table.announce(each.path, uses_of(each, jobs.time_unit))
    return jobs


def jobs_of(export: Export, time_unit: str | None, timeline: Timeline | None) -> JobTable:
    """Leaves in `export` the columns that were used, and the notes on them."""
    drop_setup_within_duration(export.jobs)
    time_unit = time_unit or unit_of(export)
    check_setup_units(export, time_unit)
    orders = order_names(export.jobs, export.states.open)
    reader = StepReader(export, orders, time_unit, timeline)
    steps = reader.steps(export.states.open)
    unused = reader.unused_fields()
    finished = reader.readable_steps(export.states.finished)

    jobs = [_job(step, export) for step in _linked(steps, finished, orders, export)]
    if any(step.operation for step in steps):
        export.jobs.note("took each order's operations one after another")
    remark_on(export, unused)
    check_measures(export)
    other_files = [table.path for table in export.tables if table.path != export.jobs.path]
    return JobTable(jobs, time_unit, _finished_jobs(finished, jobs, export), other_files)


def _linked(
    steps: Sequence[Step], finished: Sequence[Step], orders: Sequence[str], export: Export
) -> list[Step]:
    labels = operations.operation_labels(export.jobs)
    left_out = {step.name for step in finished}
    for index in (*export.states.finished, *export.states.cancelled):
        left_out |= {orders[index], operations.job_name(orders[index], labels[index])}
    finished_of: dict[str, list[Step]] = {}
    for step in finished:
        if step.operation:
            finished_of.setdefault(step.order, []).append(step)

    chains = operations.chains_of(steps, export.jobs)
    set_predecessors(chains, export.jobs, left_out - {""})
    linked = []
    for order, chain in chains.items():
        merged = operations.merge_alternatives(chain, export.jobs)
        operations.link(merged, finished_of.get(order, ()))
        linked += merged
    return linked


def _job(step: Step, export: Export) -> Job:
    with prefixed(f"{export.jobs.place(step.line)}: "):
        return Job(name=step.name, **with_setup(step.row, export.model))


def _finished_jobs(steps: Iterable[Step], still_open: Sequence[Job], export: Export) -> list[Job]:
    names, jobs = {"", *(job.name for job in still_open)}, []
    for step in steps:
        if step.order and step.name not in names:
            with suppress(InputError):
                jobs.append(_job(step, export))
                names.add(step.name)
    return jobs
