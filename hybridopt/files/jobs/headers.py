"""What one header of a table of jobs or products means, taken by itself."""

from collections.abc import Sequence
from typing import Any

from hybridopt.errors import InputError, suggest
from hybridopt.files.jobs.source import ColumnOptions, ModelOutline
from hybridopt.files.matching.matcher import Matcher, key_of_name, kind_of
from hybridopt.files.matching.phrases import folded, phrase_of_word
from hybridopt.files.matching.roles import JOB_ROLES, LIKELY, PLAIN
from hybridopt.files.tables.cycle_times import CycleUnit, cycle_unit_of
from hybridopt.files.tables.headers import Header, parse_header

CYCLES = ("cycle_time", "rate")
"""The fields that give the time per piece, directly or as its inverse."""
WAITS = ("wait", "second_wait")
"""The fields of waits. They add up, as a time for drying and days at a supplier do."""
AMOUNTS = ("quantity", "open_quantity")
"""The fields that can each tell how many pieces to make."""
QUANTITIES = (*AMOUNTS, "done_quantity")
NAME_ALONE = 98
"""The score of a header that is only a machine's name."""
_MASS_OR_LENGTH = {"kg", "g", "t", "lb", "lbs", "mm", "cm"}
_BEFORE_PER = {"run", "standard", "machine", "time", "production", "planned", "estimated"}
"""The concepts that a header such as "machine hours per piece" may name beside its unit."""


def is_duration(field: str) -> bool:
    return kind_of(field) == "duration"


def is_cycle(field: str) -> bool:
    return kind_of(field) in CYCLES


class JobMatcher(Matcher):
    """The matcher for job tables, which also reads units such as "min per 100" in a header."""

    def __init__(self, model: ModelOutline, options: ColumnOptions, prefix: str) -> None:
        timed = dict.fromkeys(("duration", *CYCLES), model.places)
        super().__init__(JOB_ROLES, {"load": model.components, **timed})
        self._places = {key_of_name(name): name for name in model.places}
        self._unused = {"family": not model.has_setups, "pause": not model.has_calendars}
        fields = self.all_roles()
        for key, given in (("columns", options.columns), ("units", options.units)):
            for field in given.keys() - set(fields):
                raise InputError(f"{prefix}{key}.{field}: unknown key. {suggest(field, fields)}")
        self._named = {parse_header(text).key: field for field, text in options.columns.items()}
        self._named.pop("", None)
        self._ignored = {text.casefold() for text in options.ignore}

    def kinds_in(self, row: Sequence[Any], least: int = LIKELY) -> set[str]:
        """Return the fields that a row would name, heeding the keys `columns` and `ignore`."""
        headers = [parse_header(cell) for cell in row[:500] if cell != ""]
        headers = [each for each in headers if each.text.casefold() not in self._ignored]
        named = {kind_of(self._named[each.key]) for each in headers if each.key in self._named}
        others = [each.text for each in headers if each.key not in self._named]
        return named | super().kinds_in(others, least)

    def _score(self, header: Header) -> dict[str, int]:
        scores = super()._score(header)
        scores = {field: score for field, score in scores.items() if not self._unused.get(field)}
        if header.unit in _MASS_OR_LENGTH:
            scores = {field: score for field, score in scores.items() if field in QUANTITIES}
        if scores.get("per", 0) >= PLAIN:
            return scores
        by_unit = self._of_cycle_unit(cycle_unit_of(header))
        return by_unit or self._of_machine(header.key, scores) or scores

    def _of_machine(self, key: str, usual: dict[str, int]) -> dict[str, int]:
        """Score a machine's name as its durations. It beats "CT" or "Setup", but not "Job"."""
        name = self._places.get(folded(key))
        plain = [field for field, score in usual.items() if score >= PLAIN]
        if name is None or any(not is_cycle(field) and field != "setup" for field in plain):
            return {}
        return {f"duration.{name}": NAME_ALONE}

    def _of_cycle_unit(self, cycle: CycleUnit) -> dict[str, int]:
        """Score a header with a unit such as "pcs/h" by what else it says."""
        if cycle.field is None:
            return {}
        rest = phrase_of_word(cycle.key)
        scores = {field: self.roles[field].score(cycle.key, rest) for field in self.roles}
        scores = self._of_machine(cycle.key, scores) or scores | self.owned_scores(cycle.key)
        best = max(scores, key=scores.__getitem__)
        kind, dot, machine = best.partition(".") if scores[best] >= LIKELY else ("", "", "")
        if cycle.field == "rate" and not cycle.measure and kind not in ("rate", "quantity"):
            return {}  # As in "duration / h", or "cost per hour".
        if kind in ("duration", *CYCLES) or (kind == "quantity" and cycle.field == "rate"):
            return {cycle.field + dot + machine: 99}
        if rest.concepts <= _BEFORE_PER and (cycle.time_unit or cycle.measure):
            return {cycle.field: LIKELY - 5 if rest.unknown else 99}
        return {}
