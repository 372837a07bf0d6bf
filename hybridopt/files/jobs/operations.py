"""Linking the steps of a job table: each order becomes a chain, and `after` joins the chains."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from hybridopt.errors import InputError, suggest
from hybridopt.files.jobs.durations import Row, as_alternatives, durations_by_machine
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.tables.names import names_in
from hybridopt.files.tables.numbers import NO_VALUE

_OF_THE_ORDER = ("due", "weight")
_NO_JOB = {*NO_VALUE, "-1"}


class Step(NamedTuple):
    """What will become one job: an order, or one of its operations."""

    line: int
    """The index of its row in the table."""
    order: str
    operation: str
    rank: float | None
    """Its place in its order, if a number gives it."""
    row: Row
    is_open: bool = True
    follows: Sequence[str] = ()
    """The steps before it that are left out, whose pieces may still be cooling or away."""

    @property
    def name(self) -> str:
        return f"{self.order}/{self.operation}" if self.operation else self.order


def linked(steps: Iterable[Step], jobs: FieldTable) -> list[Step]:
    """Return the open steps, each waiting for the ones before it.

    A step that is finished or cancelled hands on what it waited for, so it cuts no chain.
    """
    chains = {order: _merged(chain, jobs) for order, chain in _chains(steps, jobs).items()}
    every = {step.name: step for chain in chains.values() for step in chain}
    waits = _named_predecessors(chains, jobs)
    for chain in chains.values():
        for earlier, later in pairwise(chain):
            waits[later.name].append(earlier.name)
        _move_order_keys_to_last(chain)
    still_open = []
    for step in (step for step in every.values() if step.is_open):
        step.row["after"], follows = _predecessors(step.name, waits, every)
        still_open.append(step._replace(follows=follows) if follows else step)
    return still_open


def _chains(steps: Iterable[Step], jobs: FieldTable) -> dict[str, list[Step]]:
    """Return each order's steps, sorted by their numbers if they all have one, else as listed."""
    chains: dict[str, list[Step]] = {}
    for step in steps:
        chains.setdefault(step.order, []).append(step)
    for chain in chains.values():
        is_numbered = all(step.rank is not None for step in chain if step.is_open)
        chain.sort(key=lambda step: (step.rank or 0, step.line) if is_numbered else (0, step.line))
        names = {step.operation for step in chain if step.is_open}
        for step in chain:
            if step.is_open and not step.operation and len(names) > 1:
                cause = "needs an operation, since its order has several."
                raise jobs.columns["operation"].error(step.line, cause)
    return chains


def _merged(chain: Sequence[Step], jobs: FieldTable) -> list[Step]:
    """Merge the rows of one operation on different machines into one step."""
    merged: dict[str, Step] = {}
    for step in chain:
        first = merged.setdefault(step.operation, step)
        if first is step or not step.is_open:
            continue
        if not first.is_open:
            del merged[step.operation]
            merged[step.operation] = step
            continue
        theirs, own = durations_by_machine(first.row), durations_by_machine(step.row)
        if not theirs or not own or theirs.keys() & own.keys():
            doubt = InputError(
                f"{jobs.place(step.line)}: operation {step.operation!r} is in its order twice. "
                "Give each operation one row, or one per machine; or say what such rows are."
            )
            meanings = {"steps": "they are steps of the order", "jobs": "they are separate jobs"}
            raise jobs.settings.asking(doubt, "repeats", meanings)
        merged[step.operation] = first._replace(row=as_alternatives([first.row, step.row]))
        jobs.note("took an operation's rows for different machines as a choice between them")
    return list(merged.values())


def _named_predecessors(
    chains: Mapping[str, Sequence[Step]], jobs: FieldTable
) -> dict[str, list[str]]:
    """Read the columns `after` and `before`. An order's name stands for its last or first step."""
    steps = [step for chain in chains.values() for step in chain]
    waits: dict[str, list[str]] = {step.name: [] for step in steps}
    for field, column in jobs.of_kind("after", "before").items():
        end = -1 if field == "after" else 0
        meant = {order: chain[end].name for order, chain in chains.items()}
        meant |= {step.name: step.name for step in steps}
        texts = column.texts()
        for step in steps:
            for typed in names_in(texts[step.line], meant):
                name = meant.get(typed) or meant.get(f"{step.order}/{typed}")
                if name is not None:
                    earlier, later = (name, step.name) if field == "after" else (step.name, name)
                    waits[later].append(earlier)
                elif step.is_open and typed.casefold() not in _NO_JOB:
                    cause = f"cannot be met: there is no job {typed!r}. {suggest(typed, meant)}"
                    raise column.error(step.line, cause)
    return waits


def _predecessors(
    name: str, waits: dict[str, list[str]], steps: Mapping[str, Step]
) -> tuple[list[str], list[str]]:
    """Return the open steps that a step waits for, and those left out on the way to them."""
    found, left_out, seen = [], [], set()
    pending = waits[name][::-1]
    while pending:
        if (earlier := pending.pop()) not in seen:
            seen.add(earlier)
            if steps[earlier].is_open:
                found.append(earlier)
            else:
                left_out.append(earlier)
                pending += waits[earlier][::-1]
    return [each for each in found if each != name or name in waits[name]], left_out


def _move_order_keys_to_last(chain: Sequence[Step]) -> None:
    """Move the due date and weight of a whole order to its last open step."""
    rows = [step.row for step in chain if step.is_open]
    if not rows or len(chain) == 1:
        return
    last = max(at for at, step in enumerate(chain) if step.is_open)
    beyond = [step.row["due"] for step in chain[last + 1 :] if "due" in step.row]
    if beyond:
        rows[-1].setdefault("due", beyond[-1])
    if len({row["due"] for row in rows if "due" in row}) > 1:
        return
    for key in _OF_THE_ORDER:
        given = [step.row[key] for step in chain if key in step.row and not step.is_open]
        given += [row.pop(key) for row in rows if key in row]
        if given:
            rows[-1][key] = given[-1]
    for row in rows[:-1]:
        row["weight"] = 0
