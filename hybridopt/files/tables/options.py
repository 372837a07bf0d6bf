"""The keys that settle how a table is read."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import time
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from hybridopt.errors import InputError
from hybridopt.files.tables.questions import Choice, Question, UnansweredError
from hybridopt.model.base import Frozen, Name

KEYWORDS = ""
"""The prefix of options that are the keywords of a call, and not keys of the model file."""


def _as_separator(value: Any) -> Any:
    value = {"tab": "\t", "\\t": "\t", "space": " "}.get(str(value), value)
    if not isinstance(value, str) or len(value) != 1 or value in '"\r\n':
        raise ValueError('give one character, such as "," or ";", or "tab".')
    return value


HeaderOrNone = Annotated[Name, BeforeValidator(lambda value: "" if value is False else value)]
"""A column's header or number. `false`, kept as "", says that there is no such column."""


class TableOptions(Frozen):
    """The options for reading a table. Each is needed only where the file leaves it open."""

    sheet: Name | None = None
    encoding: str | None = None
    separator: Annotated[str, BeforeValidator(_as_separator)] | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    clock: Literal["h:mm", "m:ss"] | None = None
    """What 1:30 means."""
    serial_dates: bool | None = None
    """Whether plain numbers in a date column are a spreadsheet's day numbers."""
    due_time: time | None = None
    """The time of day of a due date given without one; midnight at its start by default."""


@dataclass(frozen=True)
class TableSettings:
    """Options, with the way the user spells them, so that a message can name the remedy."""

    options: TableOptions
    prefix: str | None
    """What precedes a key: "jobs.", say, or `KEYWORDS`. None if the user cannot set options."""

    def asking(self, doubt: InputError | str, key: str, choices: Mapping[Any, str]) -> InputError:
        """Return the error for a doubt that a key settles. `choices` describes its values."""
        spelt = (str(value).lower() if isinstance(value, bool) else value for value in choices)
        topic = f"{self.prefix}{key}"
        answers = [Choice(label, {topic: value}) for value, label in choices.items()]
        message = f"{doubt} Set {self.remedy(key, *spelt)}."
        return UnansweredError(message, [Question(topic, str(doubt), answers)])

    def remedy(self, key: str, *values: str) -> str:
        """Spell out setting a key to one of these values, to follow the word "set"."""
        if self.prefix is None:
            return "it out plainly (as 1234.5, 1:30:00 or 2026-03-31 14:30)"
        spelt = [value if value in ("true", "false", "0") else f'"{value}"' for value in values]
        if self.prefix == KEYWORDS:
            return " or ".join(f"`{key} = {value}`" for value in spelt)
        return f"{self.prefix}{key} = {' or '.join(spelt)}"

    def key_name(self, key: str) -> str:
        """Spell a key as the user gives it."""
        return f"`{key}`" if self.prefix == KEYWORDS else f"{self.prefix}{key}"
