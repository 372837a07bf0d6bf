"""From the rows of an export to steps, each with its running time."""

from collections.abc import Sequence
from contextlib import suppress
from math import isnan

from hybridopt.errors import InputError
from hybridopt.files.jobs.cells import CellReader
from hybridopt.files.jobs.durations import RUN_KEYS, with_running_time
from hybridopt.files.jobs.export import Export
from hybridopt.files.jobs.headers import PACES, QUANTITIES, is_pace, kind_of
from hybridopt.files.jobs.machines import Row, as_alternatives
from hybridopt.files.jobs.operations import Step, operation_labels
from hybridopt.files.jobs.priorities import priority_weights
from hybridopt.files.jobs.product_lookup import ProductLookup
from hybridopt.files.jobs.quantities import quantity_to_make
from hybridopt.problem import Timeline


class StepReader:
    """`orders` are the names of the table's rows."""

    def __init__(
        self,
        export: Export,
        orders: Sequence[str],
        time_unit: str | None,
        timeline: Timeline | None,
    ) -> None:
        jobs, products, model = export.jobs, export.products, export.model
        self._export, self._orders, self._labels = export, orders, operation_labels(jobs)
        # Rows that are left out count too, so that a job keeps its name as its order progresses.
        self.has_operations = "operation" in jobs.columns and len(set(orders)) < len(orders)
        weights = priority_weights(jobs, export.source, export.states.open)
        self._cells = [CellReader(jobs, model, time_unit, timeline, weights)]
        self._lookup = None
        if products is not None:
            self._cells.append(CellReader(products, model, time_unit, timeline))
            self._lookup = ProductLookup(jobs, products, self._cells[-1], model)
        fields = [field for table in export.tables for field in table.columns]
        self._has_own_loads = any(field.startswith("load.") for field in fields)
        self._uses_quantities = False

    def steps(self, indices: Sequence[int]) -> list[Step]:
        rows = self._cells[0].rows(indices)
        pairs = zip(indices, rows, strict=True)
        return [step for index, row in pairs for step in self._steps_of(index, row)]

    def readable_steps(self, indices: Sequence[int]) -> list[Step]:
        """Those of the rows that can be read."""
        steps = []
        for index in indices:
            with suppress(InputError):
                steps += self.steps([index])
        return steps

    def unused_fields(self) -> list[set[str]]:
        """For each table, the columns that the rows read so far had no need of."""
        unused = []
        for table, cells in zip(self._export.tables, self._cells, strict=True):
            fields = set(filter(is_pace, table.columns)) - cells.paces_read
            fields |= set() if self._uses_quantities else {"quantity", "per"}
            unused.append(fields)
        if not self.has_operations and not any(
            t.of_kind("operation") for t in self._export.tables[1:]
        ):
            unused[0].add("operation")
        return unused

    def _steps_of(self, index: int, row: Row) -> list[Step]:
        routing = self._lookup.filled(index, row) if self._lookup else {self._labels[index]: [row]}
        is_chained = self.has_operations or len(routing) > 1
        steps = []
        for operation, variants in routing.items():
            timed = as_alternatives([self._timed(index, variant) for variant in variants])
            steps.append(Step(index, self._orders[index], operation if is_chained else "", timed))
        return steps

    def _timed(self, index: int, row: Row) -> Row:
        jobs, model = self._export.jobs, self._export.model
        if row.keys().isdisjoint(RUN_KEYS):
            raise self._no_time(index)
        if "duration" not in row:
            row = row | {"quantity": quantity_to_make(jobs, index)}
            self._uses_quantities = True
            if isnan(row["quantity"]):
                raise self._lacking(index, QUANTITIES, "a quantity")
        row = with_running_time(row, self._has_own_loads, model)
        if any(name not in model.machines for name in row.get("machines", ())):
            del row["machines"]  # The model has one machine, whatever the table calls it.
        return row

    def _no_time(self, index: int) -> InputError:
        jobs = self._export.jobs
        if "product" in jobs.columns and self._export.products is not None:
            return jobs.columns["product"].error(
                index, "has no cycle time or rate among the products. Give it one there."
            )
        if jobs.of_kind("duration"):
            return self._lacking(index, ["duration"], "a duration")
        return self._lacking(index, PACES, "a cycle time or a rate above 0")

    def _lacking(self, index: int, kinds: Sequence[str], what: str) -> InputError:
        jobs, cause = self._export.jobs, f"needs {what}. Fill it in, or delete the row."
        for field, column in jobs.columns.items():
            if kind_of(field) in kinds:
                return column.error(index, cause)
        return InputError(f"{jobs.place(index)} {cause}")
