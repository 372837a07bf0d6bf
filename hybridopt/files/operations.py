"""A job table with a row per operation: each order becomes a chain of jobs."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from hybridopt.files.tables.table import Column

Row = dict[str, Any]
"""The keys of a `Job`."""


def operation_names(orders: Sequence[str], operations: Column) -> list[str]:
    pairs = zip(orders, _labels(operations), strict=True)
    return [f"{order}/{operation}" if operation else order for order, operation in pairs]


def chains_of(orders: Sequence[str], operations: Column) -> dict[str, list[int]]:
    """Each order's rows: by the operations' numbers if they all have one, or else as listed."""
    texts, chains = _labels(operations), dict[str, list[int]]()
    for index, order in enumerate(orders):
        chains.setdefault(order, []).append(index)
    for chain in chains.values():
        if all(texts[index].isdecimal() for index in chain):
            chain.sort(key=lambda index: int(texts[index]))
        if len(chain) > 1 and (blank := [index for index in chain if not texts[index]]):
            raise operations.error(blank[0], "needs an operation, since its order has several.")
    return chains


def merge_alternatives(rows: Sequence[Row], chain: Sequence[int], operations: Column) -> list[Row]:
    """Rows of one operation on different machines are one job, with a duration for each."""
    merged: dict[str, Row] = {}
    for index in chain:
        row = rows[index]
        first = merged.setdefault(row["name"], row)
        if first is row:
            continue
        theirs, own = _by_machine(first), _by_machine(row)
        if not theirs or not own or theirs.keys() & own.keys():
            raise operations.error(
                index, "is in its order twice. Give each operation one row, or one per machine."
            )
        first.update(duration=theirs | own, machines=())
    return list(merged.values())


def link(steps: Sequence[Row]) -> None:
    """Each waits for the one before. What the rows say of the order as a whole goes to the last."""
    for earlier, later in pairwise(steps):
        later["after"] = [*later.get("after", ()), earlier["name"]]
    if len({step["due"] for step in steps if "due" in step}) > 1:
        return
    for key in ("due", "weight"):
        if given := [step.pop(key) for step in steps if key in step]:
            steps[-1][key] = given[-1]
    for step in steps[:-1]:
        step["weight"] = 0


def _by_machine(row: Row) -> dict[str, float]:
    if isinstance(row["duration"], Mapping):
        return dict(row["duration"])
    return dict.fromkeys(row.get("machines", ()), float(row["duration"]))


def _labels(operations: Column) -> list[str]:
    """An export may write operation 10 as 10.0."""
    return [re.sub(r"^(\d+)[.,]0+$", r"\1", text) for text in operations.texts()]
