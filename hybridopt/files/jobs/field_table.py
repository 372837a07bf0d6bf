"""A table of jobs or products, once it is known which column holds which field."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from hybridopt.files.jobs.headers import JobHeaders, kind_of
from hybridopt.files.jobs.source import ColumnOptions
from hybridopt.files.tables.numbers import NumberReader
from hybridopt.files.tables.options import Reading
from hybridopt.files.tables.table import Column, Table

_TEXT_FIELDS = ("name", "after", "family", "machines", "pause", "operation", "status", "product")


@dataclass
class FieldTable:
    path: Path
    table: Table
    columns: dict[str, Column]
    headers: JobHeaders
    options: ColumnOptions
    prefix: str
    """Of its keys in the model, such as "jobs."."""
    ignored: Collection[Column]

    @property
    def reading(self) -> Reading:
        return Reading(self.options, self.prefix)

    @cached_property
    def numbers(self) -> NumberReader:
        figures = [column for field, column in self.columns.items() if field not in _TEXT_FIELDS]
        return NumberReader(figures, self.reading, self.table.sheet.separator)

    def __len__(self) -> int:
        return len(self.table.columns[0].cells)

    def place(self, index: int) -> str:
        return self.table.columns[0].place(index)

    def of_kind(self, *kinds: str) -> dict[str, Column]:
        return {field: each for field, each in self.columns.items() if kind_of(field) in kinds}

    def check_encoding(self) -> None:
        """A misread name, status or family would match nothing."""
        columns = self.of_kind("name", "product", "family", "status", "weight").values()
        texts = (text for column in columns for text in column.texts())
        self.table.notes += self.table.sheet.notes_on_encoding(texts, self.reading)

    def note(self, note: str) -> None:
        if note not in self.table.notes:
            self.table.notes.append(note)
