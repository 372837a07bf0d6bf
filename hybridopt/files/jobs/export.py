"""A planner's export before its figures are read: its tables, columns and open rows."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from hybridopt.errors import InputError, listed
from hybridopt.files.jobs.columns import assign_fields
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import AMOUNTS, PACES, JobHeaders
from hybridopt.files.jobs.products import find_products, product_keys
from hybridopt.files.jobs.sheets import JOB_LIMITS, find_job_table
from hybridopt.files.jobs.source import JobSource, ModelOutline
from hybridopt.files.jobs.status import States, states_of
from hybridopt.files.tables.options import Reading
from hybridopt.files.tables.table import Column, read_sheets


class Export(NamedTuple):
    jobs: FieldTable
    products: FieldTable | None
    states: States
    source: JobSource
    model: ModelOutline

    @property
    def tables(self) -> list[FieldTable]:
        return [self.jobs] if self.products is None else [self.jobs, self.products]

    def columns(self, *kinds: str) -> list[Column]:
        """Of both tables."""
        return [column for table in self.tables for column in table.of_kind(*kinds).values()]

    def machine_columns(self) -> list[Column]:
        """Of the open jobs, and of their products."""
        jobs, products, still_open = self.jobs, self.products, self.states.open
        columns = [column.only(still_open) for column in jobs.of_kind("machines").values()]
        if products is not None and "machines" in products.columns:
            ordered = set(product_keys(jobs.columns["product"].only(still_open)))
            keys = product_keys(products.columns["product"])
            rows = [index for index, key in enumerate(keys) if key in ordered]
            columns.append(products.columns["machines"].only(rows))
        return columns


def open_export(
    path: Path, source: JobSource, model: ModelOutline, locate: Callable[[str], Path]
) -> Export:
    reading = Reading(source, "jobs.")
    sheets = read_sheets(path, reading, JOB_LIMITS)
    table = find_job_table(sheets, JobHeaders(model, source, "jobs."), reading)
    jobs = assign_fields(path, table, model, source, "jobs.")
    products = find_products(jobs, source, model, locate)
    jobs.check_encoding()
    export = Export(jobs, products, states_of(jobs), source, model)
    if products is not None and jobs.of_kind(*AMOUNTS):
        _refuse_times_of_products(products)
    if not export.columns("duration"):
        _check_times_can_be_worked_out(export)
    return export


def _refuse_times_of_products(products: FieldTable) -> None:
    for field, column in products.of_kind("duration").items():
        if field not in products.options.columns:
            per_piece = field.replace("duration", "cycle_time", 1)
            raise InputError(
                f"the products' column {column.header.text!r} could be the time of one piece, or "
                f"of a whole job. Set jobs.products.columns.{per_piece} or "
                f'jobs.products.columns.{field} = "{column.header.text}".'
            )


def _check_times_can_be_worked_out(export: Export) -> None:
    quantities, paces = export.columns(*AMOUNTS), export.columns(*PACES)
    headers = f"the headers are {listed(export.jobs.table.headers())}"
    if not quantities and not paces:
        raise InputError(
            f"no column holds the durations; {headers}. "
            'Call one "duration", or set jobs.columns.duration = "its header".'
        )
    if not paces:
        raise InputError(
            f"it has quantities, but no durations, cycle times or rates; {headers}. "
            'Name a table of them by product, with jobs.products = "its file"; or set '
            'jobs.columns.cycle_time, jobs.columns.rate or jobs.columns.duration = "its header".'
        )
    if not quantities:
        text, remedy = paces[0].header.text, 'Set jobs.columns.quantity = "its header"'
        if paces[0] in export.jobs.of_kind("cycle_time").values():
            remedy += f'; or, if it is the time of a whole job, jobs.columns.duration = "{text}"'
        raise InputError(
            f"the column {text!r} needs quantities, and no column holds them; {headers}. {remedy}."
        )
