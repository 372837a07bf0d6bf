"""The cells of a table of jobs or products, as rows in the model's units."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import isnan, nan
from typing import Any

import numpy as np

from hybridopt.errors import InputError
from hybridopt.files.jobs.durations import RUN_KEYS
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import PACES, kind_of
from hybridopt.files.jobs.machines import Row, gather_by_machine, machines_by_row
from hybridopt.files.jobs.pace import Pace, pace_of
from hybridopt.files.jobs.source import ModelOutline
from hybridopt.files.jobs.times import read_times
from hybridopt.files.tables.answers import answers_in
from hybridopt.files.tables.dates import DateReader
from hybridopt.files.tables.numbers import NO_VALUE, is_number
from hybridopt.files.tables.table import Column
from hybridopt.files.tables.times import TimeReader
from hybridopt.problem import SECONDS_PER_UNIT, Floats, Timeline


class CellReader:
    """Reads any of a table's rows. All of its rows settle the decimal mark and the date order."""

    def __init__(
        self,
        table: FieldTable,
        model: ModelOutline,
        time_unit: str | None,
        timeline: Timeline | None,
        weights: Mapping[str, float] | None = None,
    ) -> None:
        self._table, self._model, self._weights = table, model, weights
        notes = table.table.notes
        self._times = TimeReader(table.numbers, table.reading, time_unit, timeline, notes=notes)
        self._dates = DateReader(list(table.of_kind("release", "due").values()), table.reading)
        self.paces_read: set[str] = set()

    def rows(self, indices: Sequence[int]) -> list[Row]:
        """Without the empty cells, and without names, predecessors and quantities."""
        columns = {field: each.only(indices) for field, each in self._table.columns.items()}
        rows: list[Row] = [{} for _ in indices]
        for field, values in read_times(columns, self._times, self._dates).items():
            _enter(rows, field, values)
        for field, column in columns.items():
            _enter(rows, field, self._values(field, column))
        self._gather(rows, "duration", "duration")
        for kind in PACES:
            # A cycle time beside a duration is not needed, so it need not be clear.
            untimed = [at for at, row in enumerate(rows) if row.keys().isdisjoint(RUN_KEYS)]
            self._enter_paces([rows[at] for at in untimed], [indices[at] for at in untimed], kind)
        return rows

    def _values(self, field: str, column: Column) -> Iterable[Any]:
        if field == "weight" and self._weights is not None:
            return map(self._weights.get, column.texts())
        if kind_of(field) in ("weight", "load"):
            return list(self._table.numbers.column(column).tolist())
        if field == "setup":
            return list(_not_negative(column, self._times.lengths(column, blanks=True)).tolist())
        if field == "family":
            return (None if text.casefold() in NO_VALUE else text for text in column.texts())
        if field == "pause":
            return map(answers_in(column).get, range(len(column.cells)))
        if field == "machines":
            return machines_by_row(column, self._model.machines)
        return ()

    def _enter_paces(self, rows: Sequence[Row], indices: Sequence[int], kind: str) -> None:
        for field, whole in self._table.of_kind(kind).items():
            if (column := whole.only(indices)).is_empty:
                continue
            pace = pace_of(column.header)
            read = self._seconds_of_rate if kind == "rate" else self._seconds_of_cycle
            seconds = read(field, column, pace) / (pace.pieces or 1)
            if self._times.unit is None:
                raise InputError(
                    f"the column {column.header.text!r} needs a unit to be counted in. "
                    f"Set {self._times.unit_remedy}."
                )
            key = "cycle_time" if pace.pieces is None else "piece_time"
            times = seconds / SECONDS_PER_UNIT[self._times.unit]
            _enter(rows, field.replace(kind, key, 1), times.tolist())
            self.paces_read.add(field)
        for key in RUN_KEYS[1:]:
            self._gather(rows, key, kind)
        if kind == "cycle_time" and "per" in self._table.columns:
            column = self._table.columns["per"].only(indices)
            counts = _not_negative(column, self._table.numbers.column(column, blanks=True))
            _enter(rows, "per", (count or None for count in counts.tolist()))

    def _seconds_of_cycle(self, field: str, column: Column, pace: Pace) -> Floats:
        if pace.field == "rate" and pace.measure:
            raise self._unclear(field, column)
        is_clock = ":" in column.header.unit
        if pace.time_unit is None and any(map(is_number, column.cells)):
            raise self._unclear(field, column)
        unit = column.header.unit if is_clock else pace.time_unit or ""
        header = column.header._replace(words=(), unit=unit, multiple=pace.span)
        in_seconds = replace(self._times, unit="seconds")
        return _not_negative(
            column, in_seconds.lengths(replace(column, header=header), blanks=True)
        )

    def _seconds_of_rate(self, field: str, column: Column, pace: Pace) -> Floats:
        if pace.field != "rate" or pace.time_unit is None:
            raise self._unclear(field, column)
        is_settled = field in self._table.options.units or pace.time_unit == self._times.unit
        if pace.time_unit in ("days", "weeks") and not is_settled:
            raise InputError(
                f"the column {column.header.text!r} does not say how many hours of running that "
                f'is. Set, say, {self._table.prefix}units.{field} = "pcs per 8 h".'
            )
        rates = _not_negative(column, self._table.numbers.column(column, blanks=True))
        return pace.span * SECONDS_PER_UNIT[pace.time_unit] / np.where(rates > 0, rates, nan)

    def _unclear(self, field: str, column: Column) -> InputError:
        units = (
            ("pcs/h", "pcs per 8 h") if kind_of(field) == "rate" else ("s", "min", "min per 100")
        )
        return InputError(
            f"the unit of the column {column.header.text!r} is unclear. Put it in the header, "
            f"or set {self._table.reading.remedy(f'units.{field}', *units)}."
        )

    def _gather(self, rows: Sequence[Row], key: str, kind: str) -> None:
        with_column = {field.partition(".")[2] for field in self._table.of_kind(kind)} - {""}
        for row in rows if with_column else ():
            gather_by_machine(row, key, with_column, self._model.machines)


def _enter(rows: Sequence[Row], key: str, values: Iterable[Any]) -> None:
    for row, value in zip(rows, values, strict=False):
        if value is not None and not (isinstance(value, float) and isnan(value)):
            row[key] = value


def _not_negative(column: Column, values: Floats) -> Floats:
    for index in np.flatnonzero(values < 0).tolist():
        raise column.error(index, "is below 0. Correct it, or leave it empty.")
    return values
