"""Measures of a column, and of two columns together, that the evidence rests on."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import mean
from typing import Any

from hybridopt.files.matching.matcher import Claim, Match
from hybridopt.files.matching.phrases import phrase_of
from hybridopt.files.matching.roles import LIKELY, PLAIN
from hybridopt.files.tables.numbers import rough_number
from hybridopt.files.tables.table import Column

MOSTLY = 0.8


def says(column: Column, *concepts: str) -> bool:
    """Tell whether a column's header names any of some concepts of the vocabulary."""
    return not phrase_of(column.header).concepts.isdisjoint(concepts)


def is_bare(column: Column, concept: str) -> bool:
    """Tell whether a header names one concept and nothing else."""
    phrase = phrase_of(column.header)
    return phrase.concepts == {concept} and not phrase.unknown


def unclaimed(match: Match) -> list[Column]:
    """Return the columns that hold something, and that no role is likely to take."""
    claimed = {claim.column for claim in match.claims if claim.score >= LIKELY}
    return [column for column in match.free_columns() if column not in claimed]


def is_unexplained(column: Column) -> bool:
    """Tell whether a header leaves open what its column holds, as "No." does and "Customer" not."""
    return phrase_of(column.header).concepts <= {"id", "number", "name", "date", "time", "stamp"}


def grouped(keys: Iterable[Any], cells: Sequence[Any]) -> list[list[Any]]:
    """Return the cells of each key that stands on several rows."""
    groups = defaultdict(list)
    for key, cell in zip(keys, cells, strict=True):
        groups[key].append(cell)
    return [cells for key, cells in groups.items() if len(cells) > 1 and key != ""]


def share_varying(names: Column, column: Column) -> float:
    """Return the share of the names on several rows whose cells in `column` are not all alike."""
    groups = grouped(names.cells, column.cells)
    return mean(len(set(cells)) > 1 for cells in groups) if groups else 0.0


def tells_rows_apart(names: Column, column: Column) -> bool:
    """Tell whether the rows of a name mostly each have their own value in `column`."""
    groups = grouped(names.cells, column.cells)
    return bool(groups) and mean(len(set(cells)) == len(cells) for cells in groups) >= MOSTLY


def subdivides(fine: Column, coarse: Column) -> bool:
    """Tell whether `fine` has more values than `coarse`, most of them going with only one."""
    has_more = len(set(fine.cells)) > len(set(coarse.cells))
    return has_more and share_varying(fine, coarse) <= 1 - MOSTLY


def counts_steps(match: Match, names: Column, column: Column) -> bool:
    """Tell whether a column numbers the rows of each name anew, as 10, 20, 30 do."""
    values = match.values(column)
    begins_anew = not values.is_unique or len(match.values(names).counts) == 1
    return values.are_whole and begins_anew and tells_rows_apart(names, column)


def starts_alike(names: Column, column: Column) -> bool:
    """Tell whether the numbers in `column` start from the same one for most names."""
    numbers = [rough_number(cell) or 0 for cell in column.cells]
    firsts = [min(group) for group in grouped(names.cells, numbers)]
    return firsts.count(min(firsts, default=0)) >= MOSTLY * len(firsts)


def inferred(claims: Iterable[Claim]) -> list[Claim]:
    """Return the claims that are weaker than a plain header, which the values may overturn."""
    return [claim for claim in claims if claim.score < PLAIN]
