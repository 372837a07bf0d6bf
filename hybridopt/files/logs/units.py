"""Telling a log's column of units by what it holds, where its header does not say."""

import numpy as np

from hybridopt.files.tables.headers import as_text
from hybridopt.files.tables.numbers import is_number
from hybridopt.files.tables.table import Column
from hybridopt.model import Floats

_SAMPLE = 20_000
_MOSTLY = 0.95
_OFTEN_REPEATED = 0.6


def holds_labels(column: Column) -> bool:
    """A few names or whole numbers, each on several rows."""
    cells = column.cells[:_SAMPLE]
    kinds = set(cells)
    are_labels = all(not is_number(kind) or as_text(kind).isdigit() for kind in kinds)
    return are_labels and "" not in kinds and 1 < len(kinds) <= len(cells) / 2


def times_often_repeat(time: Column) -> bool:
    return len(set(time.cells)) < _OFTEN_REPEATED * len(time.cells)


def sorts_out_times(labels: Column, time: Column) -> bool:
    """Whether times that repeat, or run back, no longer do under each label."""
    names, times = labels.cells[:_SAMPLE], time.cells[:_SAMPLE]
    if times_often_repeat(time):
        return len(set(zip(names, times, strict=True))) >= _MOSTLY * len(times)
    try:
        values = np.array([float(str(each).replace(",", ".")) for each in times])
    except ValueError:
        return False
    codes = np.unique(np.array(names, str), return_inverse=True)[1]
    by_label = codes.argsort(kind="stable")
    within = np.diff(values[by_label])[np.diff(codes[by_label]) == 0]
    return _runs_one_way(within) and not _runs_one_way(np.diff(values))


def _runs_one_way(moves: Floats) -> bool:
    return bool((moves >= 0).all() or (moves <= 0).all())
