"""The cells of a table of jobs or products, as rows in the model's units."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import isnan, nan
from typing import Any

import numpy as np

from hybridopt.errors import InputError
from hybridopt.files.jobs.durations import RUN_KEYS, Row, gather_by_machine
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import CYCLES
from hybridopt.files.jobs.machines import machine_column, machines_by_row, rows_at_suppliers
from hybridopt.files.jobs.source import JobSource, ModelOutline
from hybridopt.files.jobs.times import read_times
from hybridopt.files.matching.matcher import kind_of
from hybridopt.files.tables.answers import answers_in
from hybridopt.files.tables.cycle_times import CycleUnit, cycle_unit_of
from hybridopt.files.tables.dates import is_real_date
from hybridopt.files.tables.numbers import NO_VALUE, is_number
from hybridopt.files.tables.table import Column
from hybridopt.files.tables.times import TimeReader
from hybridopt.model import SECONDS_PER_UNIT, Floats, Timeline


class CellReader:
    """A reader of any of a table's rows. The whole table settles decimal mark and date order."""

    def __init__(
        self,
        table: FieldTable,
        source: JobSource,
        model: ModelOutline,
        time_unit: str | None,
        timeline: Timeline | None,
        weights: Mapping[str, float] | None = None,
    ) -> None:
        self.table, self.source, self.model = table, source, model
        self._weights = weights
        notes = table.table.notes
        self._times = TimeReader(table.numbers, table.settings, time_unit, timeline, notes=notes)
        self._columns = dict(table.columns)
        if "machines" in table.columns:
            self._columns["machines"] = machine_column(table, source)
        self._at_suppliers = rows_at_suppliers(table, source)
        self.cycles_read: set[str] = set()

    def rows(self, indices: Sequence[int], fields: Collection[str] | None = None) -> list[Row]:
        """Read some rows, or only their `fields`. Names, links and quantities are left out."""
        wanted = (field for field in self._columns if fields is None or field in fields)
        columns = {field: self._columns[field].only(indices) for field in wanted}
        rows: list[Row] = [{} for _ in indices]
        if "end" in columns:
            spans = self._times.spans(columns["start"], columns["end"], self.table.dates)
            _enter(rows, "duration", spans.tolist())
        for field, values in read_times(columns, self._times, self.table.dates).items():
            _enter(rows, field, values)
        for field, column in columns.items():
            _enter(rows, field, self._values(field, column))
        if fields is not None:
            return rows
        _enter(rows, "is_away", (index in self._at_suppliers or None for index in indices))
        self._gather(rows, "duration", "duration")
        for kind in CYCLES:
            # A cycle time beside a duration is not needed, so it need not be clear.
            untimed = [at for at, row in enumerate(rows) if not any(map(row.get, RUN_KEYS))]
            untimed_rows = [rows[at] for at in untimed]
            self._enter_cycle_times(untimed_rows, [indices[at] for at in untimed], kind)
        for row in rows:
            if "second_wait" in row:
                row["wait"] = row.get("wait", 0.0) + row.pop("second_wait")
            if row.get("duration") == 0 and any(map(row.get, RUN_KEYS)):
                del row["duration"]  # An export writes 0 where it has worked out no duration.
        return rows

    def actual_end(self, index: int) -> float | None:
        """Return when a row was finished, if the table says so clearly."""
        column = self._columns.get("finished")
        if column is not None and is_real_date(column.cells[index]):
            with suppress(InputError):
                return self._times.moment(column, index, self.table.dates)
        return None

    def _values(self, field: str, column: Column) -> Iterable[Any]:
        if field == "weight" and self._weights is not None:
            return map(self._weights.get, column.texts())
        if kind_of(field) in ("weight", "load"):
            return self.table.numbers.column(column).tolist()
        if field == "setup":
            return _not_negative(column, self._times.lengths(column, blanks=True)).tolist()
        if field == "family":
            return (None if text.casefold() in NO_VALUE else text for text in column.texts())
        if field == "pause":
            return map(answers_in(column).get, range(len(column.cells)))
        if field == "machines":
            return machines_by_row(column, self.model.places)
        return ()

    def _enter_cycle_times(self, rows: Sequence[Row], indices: Sequence[int], kind: str) -> None:
        for field, whole in self.table.of_kind(kind).items():
            if (column := whole.only(indices)).is_empty:
                continue
            cycle = cycle_unit_of(column.header)
            read = self._seconds_of_rate if kind == "rate" else self._seconds_of_cycle
            seconds = read(field, column, cycle) / (cycle.pieces or 1)
            if self._times.unit is None:
                raise InputError(
                    f"the column {column.header.text!r} needs a unit to be counted in. "
                    f"Set {self._times.unit_remedy}."
                )
            key = "cycle_time" if cycle.pieces is None else "piece_time"
            times = seconds / SECONDS_PER_UNIT[self._times.unit]
            _enter(rows, field.replace(kind, key, 1), times.tolist())
            self.cycles_read.add(field)
        for key in RUN_KEYS[1:]:
            self._gather(rows, key, kind)
        if kind == "cycle_time" and "per" in self.table.columns:
            column = self.table.columns["per"].only(indices)
            counts = _not_negative(column, self.table.numbers.column(column, blanks=True))
            _enter(rows, "per", (count or None for count in counts.tolist()))

    def _seconds_of_cycle(self, field: str, column: Column, cycle: CycleUnit) -> Floats:
        if cycle.field == "rate" and cycle.measure:
            raise self._unclear(field, column)
        is_clock = ":" in column.header.unit
        if cycle.time_unit is None and any(map(is_number, column.cells)):
            raise self._unclear(field, column)
        unit = column.header.unit if is_clock else cycle.time_unit or ""
        header = column.header._replace(words=(), unit=unit, multiple=cycle.span)
        in_seconds = replace(self._times, unit="seconds")
        seconds = in_seconds.lengths(replace(column, header=header), blanks=True)
        return _not_negative(column, seconds)

    def _seconds_of_rate(self, field: str, column: Column, cycle: CycleUnit) -> Floats:
        if cycle.field != "rate" or cycle.time_unit is None:
            raise self._unclear(field, column)
        is_settled = field in self.table.options.units or cycle.time_unit == self._times.unit
        if cycle.time_unit in ("days", "weeks") and not is_settled:
            header = column.header.text
            doubt = f"the column {header!r} does not say how many hours of running that is."
            units = [f"pcs per {hours} h" for hours in (8, 16, 24)]
            raise self._asking_for_unit(doubt, field, units)
        rates = _not_negative(column, self.table.numbers.column(column, blanks=True))
        return cycle.span * SECONDS_PER_UNIT[cycle.time_unit] / np.where(rates > 0, rates, nan)

    def _unclear(self, field: str, column: Column) -> InputError:
        units = ["min", "s", "h", "min per 100"]
        if kind_of(field) == "rate":
            units = ["pcs/h", "pcs/min", "pcs per 8 h"]
        doubt = f"the unit of the column {column.header.text!r} is unclear, as its header has none."
        return self._asking_for_unit(doubt, field, units)

    def _asking_for_unit(self, doubt: str, field: str, units: Sequence[str]) -> InputError:
        return self.table.settings.asking(doubt, f"units.{field}", {unit: unit for unit in units})

    def _gather(self, rows: Sequence[Row], key: str, kind: str) -> None:
        with_column = {field.partition(".")[2] for field in self.table.of_kind(kind)} - {""}
        for row in rows if with_column else ():
            gather_by_machine(row, key, with_column, self.model)


def _enter(rows: Sequence[Row], key: str, values: Iterable[Any]) -> None:
    for row, value in zip(rows, values, strict=False):
        if value is not None and not (isinstance(value, float) and isnan(value)):
            row[key] = value


def _not_negative(column: Column, values: Floats) -> Floats:
    for index in np.flatnonzero(values < 0).tolist():
        raise column.error(index, "is below 0. Correct it, or leave it empty.")
    return values
