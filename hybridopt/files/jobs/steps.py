"""From the rows of an export to steps, each with its running time."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import isnan
from typing import TypeVar

from hybridopt.errors import InputError
from hybridopt.files.jobs.cells import CellReader
from hybridopt.files.jobs.durations import RUN_KEYS, Row, as_alternatives, with_running_time
from hybridopt.files.jobs.export import Export
from hybridopt.files.jobs.headers import CYCLES, QUANTITIES, is_cycle
from hybridopt.files.jobs.operations import Step
from hybridopt.files.jobs.priorities import priority_weights
from hybridopt.files.jobs.products import ProductLookup
from hybridopt.files.jobs.status import quantity_to_make
from hybridopt.files.tables.numbers import is_negative, rough_number
from hybridopt.model import Timeline

_Item = TypeVar("_Item")


class StepReader:
    """A reader of the job table's rows as steps, filled in from their products."""

    def __init__(self, export: Export, time_unit: str | None, timeline: Timeline | None) -> None:
        jobs, products, model = export.jobs, export.products, export.model
        self._export = export
        weights = priority_weights(jobs, export.source, export.states.open)
        self._cells = [CellReader(jobs, export.source, model, time_unit, timeline, weights)]
        self._lookup = None
        if products is not None:
            self._cells.append(CellReader(products, export.source, model, time_unit, timeline))
            self._lookup = ProductLookup(jobs, self._cells[-1])
        fields = [field for table in export.tables for field in table.columns]
        self._has_own_loads = any(field.startswith("load.") for field in fields)
        self._uses_quantities = False
        self._places = set(model.places)

    def steps(self, indices: Sequence[int]) -> list[Step]:
        """Read some rows. One row gives several steps if its product has several operations."""
        pairs = zip(indices, self._cells[0].rows(indices), strict=True)
        return [step for index, row in pairs for step in self._steps_of(index, row)]

    def readable_steps(self, indices: Sequence[int]) -> list[Step]:
        """Read some rows, skipping any that cannot be read."""
        return _readable(self.steps, indices)

    def actual_end(self, step: Step) -> float | None:
        return self._cells[0].actual_end(step.line)

    def outlines(self, indices: Sequence[int]) -> list[Step]:
        """Return steps for rows that are left out, with only what they say of their order."""

        def read(rows: Sequence[int]) -> list[tuple[int, Row]]:
            return list(zip(rows, self._cells[0].rows(rows, ("due", "weight")), strict=True))

        rows = dict(_readable(read, indices))
        orders, operations, ranks, _ = self._export.identities
        return [
            Step(at, orders[at], operations[at], ranks[at], rows.get(at, {}), is_open=False)
            for at in indices
            if orders[at]
        ]

    def unused_fields(self) -> list[set[str]]:
        """Return for each table the fields that the rows read so far did not need."""
        unused = []
        for table, cells in zip(self._export.tables, self._cells, strict=True):
            fields = set(filter(is_cycle, table.columns)) - cells.cycles_read
            fields |= set() if self._uses_quantities else {"quantity", "per"}
            unused.append(fields)
        is_looked_up = any(table.of_kind("operation") for table in self._export.tables[1:])
        if not any(self._export.identities.operations) and not is_looked_up:
            unused[0].add("operation")
        return unused

    def _steps_of(self, index: int, row: Row) -> list[Step]:
        names = self._export.identities
        order, operation, rank = names.orders[index], names.operations[index], names.ranks[index]
        routing = self._lookup.filled(index, row) if self._lookup else {operation: [row]}
        steps = []
        for label, variants in routing.items():
            timed = as_alternatives([self._timed(index, variant) for variant in variants])
            if len(routing) > 1:
                operation, rank = label, rough_number(label)
            steps.append(Step(index, order, operation, rank, timed))
        return steps

    def _timed(self, index: int, row: Row) -> Row:
        jobs, model = self._export.jobs, self._export.model
        if is_negative(row.get("duration")):  # An export shows an overrun so.
            if self._export.source.untimed is None:
                cause = f"duration: {row['duration']:g} is not allowed. It must be at least 0."
                raise self._asking_about_untimed(InputError(f"{jobs.place(index)}: {cause}"))
            row = row | {"duration": 0.0}
        if row.keys().isdisjoint(RUN_KEYS):
            if not row.get("wait") and self._export.source.untimed != "zero":
                raise self._no_time(index)
            row = row | {"duration": 0.0}
        if "duration" not in row:
            row = row | {"quantity": quantity_to_make(jobs, index)}
            self._uses_quantities = True
            if isnan(row["quantity"]):
                raise self._lacking(index, QUANTITIES, "a quantity")
        row = with_running_time(row, self._has_own_loads, model)
        if row.pop("is_away", False):
            away = row["duration"]
            if isinstance(away, dict):  # The supplier's time stands in a machine's column.
                away = min(away.values())
            wait = row.get("wait", 0.0) + away + row.pop("setup", 0.0)
            row |= {"duration": 0.0, "wait": wait}
        if not set(row.get("machines", ())) <= self._places:
            del row["machines"]  # The model has one machine, whatever the table calls it.
        return row

    def _no_time(self, index: int) -> InputError:
        jobs = self._export.jobs
        if "product" in jobs.columns and self._export.products is not None:
            cause = "has no cycle time or rate among the products. Give it one there."
            return jobs.columns["product"].error(index, cause)
        if jobs.of_kind("duration", "end"):
            doubt = self._lacking(index, ["duration", "end"], "a duration")
        else:
            doubt = self._lacking(index, CYCLES, "a cycle time or a rate above 0")
        return self._asking_about_untimed(doubt)

    def _asking_about_untimed(self, doubt: InputError) -> InputError:
        ways = {"zero": "rows with no time take none"}
        if self._export.source.untimed is None:
            ways = {"skip": "leave out the rows that have no time"} | ways
        return self._export.jobs.settings.asking(doubt, "untimed", ways)

    def _lacking(self, index: int, kinds: Sequence[str], what: str) -> InputError:
        jobs = self._export.jobs
        cause = f"needs {what}. Fill it in, or delete the row."
        for column in jobs.of_kind(*kinds).values():
            return column.error(index, cause)
        return InputError(f"{jobs.place(index)} {cause}")


def _readable(read: Callable[[Sequence[int]], list[_Item]], indices: Sequence[int]) -> list[_Item]:
    """Read the rows together; or, if one of them cannot be read, each that can."""
    with suppress(InputError):
        return read(indices) if indices else []
    items = []
    for index in indices:
        with suppress(InputError):
            items += read([index])
    return items
