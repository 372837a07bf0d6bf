"""A job table with a row per operation: each order becomes a chain of jobs."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from hybridopt.errors import InputError
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.machines import Row, as_alternatives, durations_by_machine

_OF_THE_ORDER = ("due", "weight")


class Step(NamedTuple):
    """One job to be: an order, or one of its operations."""

    line: int
    """The index of its row in the table."""
    order: str
    operation: str
    row: Row

    @property
    def name(self) -> str:
        return job_name(self.order, self.operation)


def job_name(order: str, operation: str) -> str:
    return f"{order}/{operation}" if operation else order


def operation_labels(table: FieldTable) -> list[str]:
    """An export may write operation 10 as 10.0."""
    if "operation" not in table.columns:
        return [""] * len(table)
    return [re.sub(r"^(\d+)[.,]0+$", r"\1", text) for text in table.columns["operation"].texts()]


def chains_of(steps: Iterable[Step], jobs: FieldTable) -> dict[str, list[Step]]:
    """Each order's steps: by the operations' numbers if they all have one, or else as listed."""
    chains: dict[str, list[Step]] = {}
    for step in steps:
        chains.setdefault(step.order, []).append(step)
    for chain in chains.values():
        if all(step.operation.isdecimal() for step in chain):
            chain.sort(key=lambda step: int(step.operation))
        if len({step.line for step in chain}) > 1:
            _check_operations(chain, jobs)
    return chains


def _check_operations(chain: Sequence[Step], jobs: FieldTable) -> None:
    if "operation" not in jobs.columns:
        first, second, *_ = sorted({step.line for step in chain})
        raise jobs.columns["name"].error(
            second,
            f"is a duplicate of {jobs.place(first)}. Give each job its own name or, for the steps "
            "of an order, add a column 'operation'.",
        )
    for step in chain:
        if not step.operation:
            raise jobs.columns["operation"].error(
                step.line, "needs an operation, since its order has several."
            )


def merge_alternatives(chain: Sequence[Step], jobs: FieldTable) -> list[Step]:
    """Rows of one operation on different machines are one job, with a duration for each."""
    merged: dict[str, Step] = {}
    for step in chain:
        first = merged.setdefault(step.operation, step)
        if first is step:
            continue
        theirs, own = durations_by_machine(first.row), durations_by_machine(step.row)
        if not theirs or not own or theirs.keys() & own.keys():
            raise InputError(
                f"{jobs.place(step.line)}: operation {step.operation!r} is in its order twice. "
                "Give each operation one row, or one per machine."
            )
        merged[step.operation] = first._replace(row=as_alternatives([first.row, step.row]))
    return list(merged.values())


def link(steps: Sequence[Step], finished: Sequence[Step]) -> None:
    """Each waits for the one before. What the rows say of the order as a whole goes to the last."""
    for earlier, later in pairwise(steps):
        later.row["after"] = [*later.row.get("after", ()), earlier.name]
    rows = [step.row for step in steps]
    if len({row["due"] for row in rows if "due" in row}) > 1:
        return
    for key in _OF_THE_ORDER:
        given = [step.row[key] for step in finished if key in step.row]
        given += [row.pop(key) for row in rows if key in row]
        if given:
            rows[-1][key] = given[-1]
    for row in rows[:-1]:
        row["weight"] = 0
