"""Filling in a job's row from the rows of its product."""

from collections.abc import Sequence
from itertools import combinations

from hybridopt.errors import listed, prefixed, suggest
from hybridopt.files.jobs.cells import CellReader
from hybridopt.files.jobs.durations import RUN_KEYS, Row
from hybridopt.files.jobs.export import Export
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.products import product_keys
from hybridopt.files.jobs.rows import operation_labels
from hybridopt.files.tables.questions import Choice, Question, unanswered

Routing = dict[str, list[Row]]
"""By operation, or under "": a row for each machine that can do it."""


class ProductLookup:
    """Reads only the products that jobs ask for, so the others need not be complete."""

    def __init__(self, export: Export, products: FieldTable, cells: CellReader) -> None:
        jobs = export.jobs
        self._jobs, self._products, self._cells, self._model = jobs, products, cells, export.model
        self._preferred = export.source.products.routing if export.source.products else ()
        self._own_versions, self._versions = jobs.texts("routing"), products.texts("routing")
        self._asked = product_keys(jobs.columns["product"])
        self._own_labels = operation_labels(jobs)
        self._labels = operation_labels(products)
        self._indices: dict[str, list[int]] = {}
        for index, key in enumerate(product_keys(products.columns["product"])):
            self._indices.setdefault(key, []).append(index)
        self._routings: dict[tuple[str, str], Routing] = {}
        self._name = products.table.sheet.name or products.path.name

    def filled(self, index: int, row: Row) -> Routing:
        """The job in row `index`: one step, or each of its product's operations."""
        key, label, column = (
            self._asked[index],
            self._own_labels[index],
            self._jobs.columns["product"],
        )
        if not key and row.keys() & RUN_KEYS:
            return {label: [row]}
        if not key:
            raise column.error(index, "needs a product, or the row a duration. Fill one in.")
        if key not in self._indices:
            raise column.error(
                index, f"is not among the products in {self._name!r}. {self._hint(key)}"
            )
        routing = self._routing(key, self._own_versions[index])
        if len(routing) == 1 and (not label or "" in routing):
            return {label: self._variants(index, row, *routing.values())}
        if label:
            by_folded = {name.casefold(): rows for name, rows in routing.items()}
            if label.casefold() not in by_folded:
                raise self._jobs.columns["operation"].error(
                    index, f"is no operation of its product. {suggest(label, routing)}"
                )
            return {label: self._variants(index, row, by_folded[label.casefold()])}
        if row.keys() & {*RUN_KEYS, "machines", "setup"}:
            raise column.error(
                index,
                f"has the operations {listed(routing)}, and it is unclear which the row's own time "
                "or machine is for. Add a column 'operation', or list that column in jobs.ignore.",
            )
        return {name: self._variants(index, row, rows) for name, rows in routing.items()}

    def _hint(self, key: str) -> str:
        names = self._products.columns["product"].texts()
        # A spreadsheet drops the zeros of 007.
        alike = [name for name in names if name.lstrip("0") == key.lstrip("0")]
        hint = f"Did you mean {alike[0]!r}?" if alike else suggest(key, filter(None, names))
        return hint if hint.startswith("Did") else "Add it there."

    def _routing(self, key: str, version: str) -> Routing:
        if (key, version) not in self._routings:
            with prefixed(f"its products, {self._name!r}: "):
                rows = self._of_one_routing(self._indices[key], version)
                self._routings[key, version] = self._read_routing(rows)
        return self._routings[key, version]

    def _of_one_routing(self, indices: list[int], own: str) -> list[int]:
        """Return a product's rows in the routing that its job, or else the model, names."""
        by_version: dict[str, list[int]] = {}
        for index in indices:
            by_version.setdefault(self._versions[index], []).append(index)
        for version in (own, *self._preferred):
            if version and version in by_version:
                return by_version[version]
        # With a row to each, they number the steps, or are the machines that can do one step.
        if len(by_version) in (1, len(indices)):
            return indices
        steps = {name: [self._labels[row] for row in rows] for name, rows in by_version.items()}
        doubt = self._products.columns["product"].error(
            indices[0], f"has the routings {listed(steps)}."
        )
        choices = [
            Choice(name, {"jobs.products.routing": [*self._preferred, name]}, labels[:6])
            for name, labels in steps.items()
        ]
        raise unanswered(Question("jobs.products.routing", f"{doubt} Which is used?", choices))

    def _read_routing(self, indices: Sequence[int]) -> Routing:
        steps: dict[str, dict[int, Row]] = {}
        for index, row in zip(indices, self._cells.rows(indices), strict=True):
            step = steps.setdefault(self._labels[index], {})
            if row not in step.values():
                step[index] = row
        for step in steps.values():
            for first, second in combinations(step, 2):
                if conflict := _conflict(step[first], step[second]):
                    raise self._products.columns["product"].error(
                        second, f"is also in {self._products.place(first)}, with {conflict}."
                    )
        if len(steps) > 1 and "" in steps:
            raise self._products.columns["operation"].error(
                next(iter(steps[""])), "needs an operation, since its product has several."
            )
        return {label: list(step.values()) for label, step in steps.items()}

    def _variants(self, index: int, own: Row, rows: Sequence[Row]) -> list[Row]:
        """The job on each machine that it may use."""
        if len(rows) == 1:
            return [_over(rows[0], own)]
        by_machine = {name.casefold(): (name, row) for row in rows for name in row["machines"]}
        has_one_machine = len(self._model.places) < 2
        wanted = own.get("machines") or (self._model.machines if has_one_machine else by_machine)
        chosen = [by_machine[name.casefold()] for name in wanted if name.casefold() in by_machine]
        if chosen and len(chosen) == len(wanted) and (len(chosen) == 1 or not has_one_machine):
            return [_over(row, own) | {"machines": [name]} for name, row in chosen]
        if own.keys() & RUN_KEYS:
            shared = {
                key: value
                for key, value in rows[0].items()
                if all(row.get(key) == value for row in rows)
            }
            return [_over(shared, own)]
        names = listed(name for name, _ in by_machine.values())
        lacking = listed(name for name in wanted if name.casefold() not in by_machine)
        remedy = "Add those as [[machines]]" if has_one_machine else f"Add a row for {lacking}"
        raise self._jobs.columns["product"].error(index, f"has its times on {names}. {remedy}.")


def _conflict(first: Row, second: Row) -> str | None:
    machines = [{name.casefold() for name in row.get("machines", ())} for row in (first, second)]
    if not all(machines) or machines[0] & machines[1]:
        return "other values. Keep one row, or one for each machine or operation"
    if len({row["family"] for row in (first, second) if "family" in row}) > 1:
        return "another family. Give it one"
    return None


def _over(product: Row, own: Row) -> Row:
    """A job's own cells win, in whichever form they give a time or a load."""
    outdone = set(RUN_KEYS) if own.keys() & RUN_KEYS else set()
    if "load" in own:
        outdone |= {key for key in product if key.startswith("load.")}
    return {key: value for key, value in product.items() if key not in outdone} | own
