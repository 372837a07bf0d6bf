"""A planner's export before its figures are read: its tables, columns and open rows."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from hybridopt.errors import InputError
from hybridopt.files.jobs.columns import assign_fields
from hybridopt.files.jobs.doubts.columns import ask_about_rivals, ask_about_unused_columns
from hybridopt.files.jobs.doubts.times import ask_about_times
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import JobMatcher
from hybridopt.files.jobs.machines import ask_about_suppliers, machine_column
from hybridopt.files.jobs.products import find_products, product_keys
from hybridopt.files.jobs.reshaping import (
    ask_about_other_sheets,
    with_a_row_per_step,
    with_orders_from,
)
from hybridopt.files.jobs.rows import Identities, identify
from hybridopt.files.jobs.sheets import JOB_LIMITS, find_job_table
from hybridopt.files.jobs.source import JobSource, ModelOutline
from hybridopt.files.jobs.status import States, remark_on_states, states_of
from hybridopt.files.tables.options import TableOptions, TableSettings
from hybridopt.files.tables.questions import Question
from hybridopt.files.tables.sheets import Sheet
from hybridopt.files.tables.table import Column, read_sheets
from hybridopt.files.tables.text import MEGABYTE, check_input


class Export(NamedTuple):
    """A table of jobs with any table of products, and what is known of their columns and rows."""

    jobs: FieldTable
    products: FieldTable | None
    states: States
    identities: Identities
    source: JobSource
    model: ModelOutline

    @property
    def tables(self) -> list[FieldTable]:
        return [self.jobs] if self.products is None else [self.jobs, self.products]

    @property
    def questions(self) -> list[Question]:
        return [question for table in self.tables for question in table.match.questions]

    @property
    def unread_sheets(self) -> list[str]:
        """The names of the sheets in the jobs' workbook from which nothing was read."""
        read = {table.table.sheet.name for table in self.tables if table.path == self.jobs.path}
        folded = {str(name).casefold() for name in (*read, *(self.source.orders or ()))}
        return [name for name in self.jobs.table.sheet.siblings if name.casefold() not in folded]

    def columns(self, *kinds: str) -> list[Column]:
        """Return the columns of both tables that hold some kinds of field."""
        return [column for table in self.tables for column in table.of_kind(*kinds).values()]

    def machine_columns(self) -> list[Column]:
        """Return the columns of machines, cut down to the open jobs and the routings they use."""
        jobs, products = self.jobs, self.products
        columns = []
        if "machines" in jobs.columns:
            columns.append(machine_column(jobs, self.source).only(self.states.open))
        if products is not None and "machines" in products.columns:
            ordered = set(product_keys(jobs.columns["product"].only(self.states.open)))
            keys = product_keys(products.columns["product"])
            rows = [index for index, key in enumerate(keys) if key in ordered]
            chosen = self.source.products.routing if self.source.products else ()
            routings = products.texts("routing")
            settled = {keys[row] for row in rows if routings[row] in chosen}
            rows = [row for row in rows if keys[row] not in settled or routings[row] in chosen]
            columns.append(machine_column(products, self.source).only(rows))
        return columns


def open_export(
    path: Path, source: JobSource, model: ModelOutline, locate: Callable[[str], Path]
) -> Export:
    """Match an export's columns and sort its rows. What is left open is in its `questions`."""
    sheets = _sheets(path, source, model)
    matcher = JobMatcher(model, source, "jobs.")
    table = find_job_table(sheets, matcher, TableSettings(source, "jobs."), model.is_draft)
    if source.steps:
        table = with_a_row_per_step(table, source.steps, matcher)
    jobs = assign_fields(path, table, model, source, "jobs.")
    if source.sheet is not None and table.sheet.siblings:
        any_sheet = source.replace(sheet=None)
        with suppress(InputError):  # A sheet that was not asked for may be too large.
            sheets = _sheets(path, any_sheet, model)
    others = [sheet for sheet in sheets if sheet.name != table.sheet.name]
    if source.orders:
        table = with_orders_from(jobs, source.orders, others, matcher)
        jobs = assign_fields(path, table, model, source, "jobs.")
    elif source.orders is None:
        ask_about_other_sheets(jobs, others, matcher)
    products = find_products(jobs, source, model, locate, others)
    jobs.check_encoding()
    states = states_of(jobs, source)
    ask_about_times(jobs, products, model)
    ask_about_unused_columns(jobs, products)
    ask_about_rivals(jobs, model)
    identities = identify(jobs, source, model, states.open)
    states = states.without(identities.copies)
    remark_on_states(jobs, source, states, model.is_draft)
    export = Export(jobs, products, states, identities, source, model)
    if model.is_draft and source.suppliers is None:
        ask_about_suppliers(jobs, export.machine_columns())
    return export


def _sheets(path: Path, source: JobSource, model: ModelOutline) -> list[Sheet]:
    """Read the file's sheets. A draft is tried again after each answer, so it keeps them."""
    if not model.is_draft:
        return read_sheets(path, TableSettings(source, "jobs."), JOB_LIMITS)
    options = TableOptions(sheet=source.sheet, encoding=source.encoding, separator=source.separator)
    check_input(path, JOB_LIMITS.megabytes * MEGABYTE)
    return _remembered_sheets(path, options, hashlib.sha256(path.read_bytes()).digest())


@lru_cache(maxsize=2)
def _remembered_sheets(path: Path, options: TableOptions, _digest: bytes) -> list[Sheet]:
    return read_sheets(path, TableSettings(options, "jobs."), JOB_LIMITS)
