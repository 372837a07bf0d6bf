"""How many pieces each row of a job table stands for."""

from contextlib import suppress
from math import isnan, nan

from hybridopt.errors import InputError
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import is_duration
from hybridopt.files.tables.cycle_times import WITH_PIECES, pieces_per_count


def quantity_to_make(jobs: FieldTable, index: int) -> float:
    """What is still open; or, once nothing is, what was ordered. NaN if the row does not say."""
    left = _left(jobs, index)
    if left > 0:
        return left
    ordered = _count(jobs, "quantity", index)
    if ordered < 0:
        raise jobs.columns["quantity"].error(index, "is below 0. Give the quantity to make.")
    return ordered


def is_all_made(jobs: FieldTable, index: int) -> bool:
    if "open_quantity" not in jobs.columns and "done_quantity" not in jobs.columns:
        return False
    with suppress(InputError):  # It is raised again if the quantity is needed.
        return _left(jobs, index) <= 0
    return False


def is_partly_made(jobs: FieldTable, index: int) -> bool:
    if "open_quantity" not in jobs.columns and "done_quantity" not in jobs.columns:
        return False
    with suppress(InputError):
        return 0 < _left(jobs, index) < _count(jobs, "quantity", index)
    return False


def is_for_nothing(jobs: FieldTable, index: int) -> bool:
    """Whether none were ordered, and the row has no duration of its own."""
    if "quantity" not in jobs.columns:
        return False
    if any(is_duration(field) and each.cells[index] != "" for field, each in jobs.columns.items()):
        return False
    with suppress(InputError):
        return quantity_to_make(jobs, index) == 0
    return False


def _left(jobs: FieldTable, index: int) -> float:
    if not isnan(left := _count(jobs, "open_quantity", index)):
        return left
    done = _count(jobs, "done_quantity", index)
    return _count(jobs, "quantity", index) - done if done > 0 else nan


def _count(jobs: FieldTable, field: str, index: int) -> float:
    if (column := jobs.columns.get(field)) is None:
        return nan
    if (multiple := pieces_per_count(column.header)) is None:
        raise InputError(
            f"the unit of the column {column.header.text!r} is unclear. "
            f'Set jobs.units.{field} = "pcs" or "1000 pcs".'
        )
    with_word = WITH_PIECES.fullmatch(str(column.cells[index]))
    figure = with_word[1] if with_word else ""
    return multiple * jobs.numbers.cell(column, index, blanks=True, text=figure)
