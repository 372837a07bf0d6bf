"""What one header of a job table means, taken by itself."""

import re
from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

from hybridopt.errors import InputError, suggest
from hybridopt.files.jobs.pace import pace_of
from hybridopt.files.jobs.source import ColumnOptions, ModelOutline
from hybridopt.files.jobs.synonyms import PRODUCT_HEADERS, SYNONYMS
from hybridopt.files.tables.headers import Header, parse_header, words_of

PACES = ("cycle_time", "rate")
AMOUNTS = ("quantity", "open_quantity")
"""Either tells how many to make."""
QUANTITIES = (*AMOUNTS, "done_quantity")
UNITS_OF_MASS_OR_LENGTH = {"kg", "g", "t", "lb", "lbs", "mm", "cm"}
NAME_ALONE = 1
"""The rank of a header that is only a machine's name."""
_SHARE_OR_MONEY = re.compile(r"[%$€£¥]|\b(?:eur|usd|gbp|percent|pct)\b", re.IGNORECASE)
_BEFORE_PER = {
    "",
    "run",
    "std",
    "standard",
    "machine",
    "stdtime",
    "standardtime",
    "zeit",
    "production",
}
"""What else may be left of a header such as "machine hours per piece"."""


class Meaning(NamedTuple):
    field: str
    rank: int
    """Lower is surer."""


def kind_of(field: str) -> str:
    """Without the machine or component."""
    return field.partition(".")[0]


def is_duration(field: str) -> bool:
    return kind_of(field) == "duration"


def is_pace(field: str) -> bool:
    return kind_of(field) in PACES


class JobHeaders:
    """Fields are those of `SYNONYMS`, `product`, `load.COMPONENT` and times by machine."""

    def __init__(self, model: ModelOutline, options: ColumnOptions, prefix: str) -> None:
        unused = {"family": not model.has_setups, "pause": not model.has_calendars}
        self.by_key: dict[str, Meaning] = {}
        for field, ranks in SYNONYMS.items():
            for rank, keys in enumerate(() if unused.get(field) else ranks):
                self.by_key = dict.fromkeys(keys.split(), Meaning(field, rank)) | self.by_key
        fields = [*SYNONYMS, "product"]
        by_name = {"load": model.components} | dict.fromkeys(("duration", *PACES), model.machines)
        for field, names in by_name.items():
            fields += [f"{field}.{name}" for name in names]
            for name, word in product(names, " ".join(SYNONYMS[field]).split()):
                key = "".join(words_of(name))
                self.by_key[word + key] = self.by_key[key + word] = Meaning(f"{field}.{name}", 0)
        for name in model.machines:
            self.by_key["".join(words_of(name))] = self._of_machine(name)
        for key, given in (("columns", options.columns), ("units", options.units)):
            for field in given.keys() - set(fields):
                raise InputError(f"{prefix}{key}.{field}: unknown key. {suggest(field, fields)}")
        self._mapped = {parse_header(text).key: field for field, text in options.columns.items()}
        self._ignored = {text.casefold() for text in options.ignore}

    def _of_machine(self, name: str) -> Meaning:
        """A machine called "Job" does not take that header; one called "CT" or "Setup" does."""
        usual = self.by_key.get("".join(words_of(name)))
        if usual is None or is_pace(usual.field) or usual.field == "setup":
            return Meaning(f"duration.{name}", NAME_ALONE)
        return usual

    def meaning(self, header: Header) -> Meaning | None:
        """By the synonyms alone."""
        plain = self._plain_meaning(header)
        if plain and plain.field == "per":
            return plain
        pace = pace_of(header)
        if pace.field is None:
            return plain
        rest = self.by_key.get(pace.key)
        kind, dot, machine = rest.field.partition(".") if rest else ("", "", "")
        if pace.field == "rate" and not pace.measure and kind not in ("rate", "quantity"):
            return plain  # As in "duration / h", or "cost per hour".
        if kind in ("duration", *PACES) or (kind == "quantity" and pace.field == "rate"):
            return Meaning(pace.field + dot + machine, 0)
        if pace.key in _BEFORE_PER and (pace.time_unit or pace.measure):
            return Meaning(pace.field, 0)
        return plain

    def _plain_meaning(self, header: Header) -> Meaning | None:
        with_unit = header.key + "".join(words_of(header.unit))
        meaning = self.by_key.get(with_unit) or self.by_key.get(header.key)
        if meaning and meaning.field in QUANTITIES:
            is_no_count = header.time_unit or _SHARE_OR_MONEY.search(header.text)
            return None if is_no_count else meaning
        if meaning and meaning.field == "done" and _SHARE_OR_MONEY.search(header.text):
            return None
        return None if header.unit in UNITS_OF_MASS_OR_LENGTH else meaning

    def is_product(self, header: Header) -> bool:
        return header.key in PRODUCT_HEADERS or self._mapped.get(header.key) == "product"

    def kinds_in(self, row: Sequence[Any]) -> set[str]:
        """All of a kind count as one, since a row of figures can pass for numbered machines."""
        kinds = set()
        for header in (parse_header(cell) for cell in row[:500] if cell != ""):
            if header.text.casefold() in self._ignored:
                continue
            if self.is_product(header):
                kinds.add("product")
            if header.key in self._mapped:
                kinds.add(kind_of(self._mapped[header.key]))
            elif (meaning := self.meaning(header)) and not self.is_product(header):
                kinds.add(kind_of(meaning.field))
        return kinds
