"""A table of jobs or products, once it is known which column holds which field."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from hybridopt.files.jobs.headers import CYCLES, QUANTITIES, WAITS
from hybridopt.files.jobs.source import ColumnOptions
from hybridopt.files.matching.matcher import Match, kind_of
from hybridopt.files.tables.dates import DateReader
from hybridopt.files.tables.numbers import NumberReader
from hybridopt.files.tables.options import TableSettings
from hybridopt.files.tables.questions import Choice, Question, Urgency
from hybridopt.files.tables.table import Column, Table

_FIGURES = {"duration", *CYCLES, *QUANTITIES, "per", "setup", *WAITS, "weight", "load"}
_FIGURES |= {"due", "release"}


@dataclass
class FieldTable:
    """A table with its match, its readers of numbers and dates, and its notes and questions."""

    path: Path
    table: Table
    match: Match
    options: ColumnOptions
    prefix: str
    """How its keys in the model begin, such as "jobs."."""
    stepless: Collection[int] = ()
    """The rows that only continue a list of the order above, such as that of its materials."""
    unit_columns: dict[Column, str] = field(default_factory=dict)
    """The columns that hold units, each with the field whose unit it gives."""

    @property
    def columns(self) -> dict[str, Column]:
        """The column of each field."""
        return self.match.columns

    @property
    def settings(self) -> TableSettings:
        return TableSettings(self.options, self.prefix)

    @cached_property
    def numbers(self) -> NumberReader:
        figures = list(self.of_kind(*_FIGURES).values())
        return NumberReader(figures, self.settings, self.table.sheet.separator)

    @cached_property
    def dates(self) -> DateReader:
        used = list(self.of_kind("release", "due", "start", "end").values())
        others = [each for each in self.table.columns if self.match.values(each).are_dates]
        return DateReader(used, self.settings, others)

    def __len__(self) -> int:
        return len(self.table.columns[0].cells)

    def place(self, index: int) -> str:
        return self.table.columns[0].place(index)

    def places(self, indices: Sequence[int], most: int = 5) -> str:
        """Return words such as "row 2, row 3 and 7 more"."""
        shown = ", ".join(map(self.place, indices[:most]))
        return shown if len(indices) <= most else f"{shown} and {len(indices) - most:,} more"

    def of_kind(self, *kinds: str) -> dict[str, Column]:
        """Return the columns of some kinds by field: "duration" also finds "duration.Lathe"."""
        return {field: each for field, each in self.columns.items() if kind_of(field) in kinds}

    def texts(self, field: str) -> list[str]:
        """Return a field's cells as text. They are all empty if no column holds it."""
        return self.columns[field].texts() if field in self.columns else [""] * len(self)

    def check_encoding(self) -> None:
        """Doubt a guessed encoding where a misread header, name or status would match nothing."""
        if not self.table.sheet.guessed_encoding:
            return
        kinds = ("name", "product", "family", "status", "weight", "machines")
        texts = [text for column in self.of_kind(*kinds).values() for text in column.texts()]
        if self.match.best("duration", *CYCLES) is None:
            texts += self.table.headers()
        self.table.notes += self.table.sheet.notes_on_encoding(texts, self.settings)

    def note(self, note: str) -> None:
        if note not in self.table.notes:
            self.table.notes.append(note)

    def choice(self, label: str, key: str, value: Any) -> Choice:
        """Return the answer that sets one of this table's keys."""
        return Choice(label, {self.prefix + key: value})

    def ask_which(self, field: str, text: str, columns: Sequence[Column]) -> None:
        """Ask which of some columns holds a field, given that one of them does."""
        choices = [self.match.choice(field, column) for column in columns]
        self.ask(f"columns.{field}", text, choices, Urgency.DOUBT)

    def ask(self, key: str, text: str, choices: Sequence[Choice], urgency: Urgency) -> None:
        """Add a question about one of this table's keys, in place of any earlier one about it."""
        topic = self.prefix + key
        others = [question for question in self.match.questions if question.topic != topic]
        self.match.questions = [*others, Question(topic, text, choices, urgency)]
