"""The table of products: finding it, joining it to the jobs, and filling in a job's row from it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import combinations, product
from pathlib import Path

from hybridopt.errors import InputError, listed, prefixed, suggest
from hybridopt.files.jobs.cells import CellReader
from hybridopt.files.jobs.columns import assign_fields
from hybridopt.files.jobs.durations import RUN_KEYS, Row
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import CYCLES, JobMatcher
from hybridopt.files.jobs.rows import operation_labels
from hybridopt.files.jobs.sheets import SheetLayout
from hybridopt.files.jobs.source import JobSource, ModelOutline, ProductSource
from hybridopt.files.matching.roles import LIKELY
from hybridopt.files.tables.numbers import normalised
from hybridopt.files.tables.options import TableOptions, TableSettings
from hybridopt.files.tables.questions import Choice, Question, unanswered
from hybridopt.files.tables.sheets import MaximumSize, Sheet
from hybridopt.files.tables.table import Column, choose_sheet, read_sheets
from hybridopt.notices import warn

_LIMITS = MaximumSize(200_000, 30, "200,000 rows of products")
_PREFIX = "jobs.products."
_LOOKED_UP = {"duration", *CYCLES, "per", "setup", "family", "machines", "load", "wait"}
_OF_ORDERS = {"due", "release", "after"}


Routing = dict[str, list[Row]]
"""A product's rows by operation ("" if it has none): one for each machine that can do it."""


def product_keys(column: Column) -> list[str]:
    """Return the products' names in a form that ignores capitals and spacing."""
    return [" ".join(normalised(text).casefold().split()) for text in column.texts()]


def find_products(
    jobs: FieldTable,
    source: JobSource,
    model: ModelOutline,
    locate: Callable[[str], Path],
    other_sheets: list[Sheet],
) -> FieldTable | None:
    """Return the table of products, if any, and give both tables their column `product`."""
    if source.products is None:
        return _in_the_same_workbook(jobs, source, model, other_sheets)
    path = jobs.path if source.products.file is None else locate(source.products.file)
    options = _inheriting(source.products, source) if path == jobs.path else source.products
    place = "" if path == jobs.path else f"its products, {path}: "
    with prefixed(place):
        sheets = read_sheets(path, TableSettings(options, _PREFIX), _LIMITS)
        if path == jobs.path and not (sheets := _other_sheets(sheets, jobs)):
            raise InputError("the products need a sheet or a file of their own. Name that file.")
        products = _product_table(path, sheets, options, model)
        if not products.of_kind(*_LOOKED_UP) and not products.match.questions:
            raise InputError(
                f"there is nothing to look up; the headers are {listed(products.table.headers())}. "
                f'Set, say, {_PREFIX}columns.cycle_time = "its header".'
            )
    _join(jobs, products, *_joining_columns(jobs, products))
    with prefixed(place):
        products.check_encoding()
    return products


def _in_the_same_workbook(
    jobs: FieldTable, source: JobSource, model: ModelOutline, sheets: list[Sheet]
) -> FieldTable | None:
    if not jobs.table.sheet.siblings or not _product_columns(jobs):
        return None
    options = _inheriting(ProductSource(), source)
    if not sheets:  # They may have been too long for a table of jobs.
        every = read_sheets(jobs.path, TableSettings(options, _PREFIX), _LIMITS)
        sheets = _other_sheets(every, jobs)
    if not jobs.of_kind("duration", *CYCLES):
        found = _fitting_sheet(jobs, sheets, options, model, _LOOKED_UP)
        if found is not None:
            _join(jobs, found, *_joining_columns(jobs, found))
        return found
    # These jobs can do without, so a sheet that does not serve them all is no error.
    with suppress(InputError):
        if found := _fitting_sheet(jobs, sheets, options, model, _LOOKED_UP - {"duration"}):
            own, theirs = _joining_columns(jobs, found)
            if set(product_keys(own)) - {""} <= set(product_keys(theirs)):
                _join(jobs, found, own, theirs)
                return found
            warn(
                "The sheet %r lacks some of the jobs' products, and is not used. To use it, "
                "set jobs.products.sheet to it.",
                found.table.sheet.name,
            )
    return None


def _fitting_sheet(
    jobs: FieldTable,
    sheets: list[Sheet],
    options: ProductSource,
    model: ModelOutline,
    wanted: set[str],
) -> FieldTable | None:
    matcher = JobMatcher(model, options, _PREFIX)
    kinds = {sheet.name: SheetLayout(sheet, matcher).kinds for sheet in sheets}
    fitting = [sheet for sheet in sheets if _is_of_products(kinds[sheet.name])]
    fitting = [sheet for sheet in fitting if kinds[sheet.name] & wanted]
    return _product_table(jobs.path, fitting, options, model) if fitting else None


def _is_of_products(kinds: set[str]) -> bool:
    return "product" in kinds and bool(kinds & _LOOKED_UP) and not kinds & _OF_ORDERS


def _inheriting(options: ProductSource, source: JobSource) -> ProductSource:
    """Fill in the products' options, such as the decimal mark, from the jobs' in the same file."""
    shared = TableOptions.model_fields.keys() - {"sheet"}
    return options.replace(**{key: getattr(options, key) or getattr(source, key) for key in shared})


def _other_sheets(sheets: Sequence[Sheet], jobs: FieldTable) -> list[Sheet]:
    return [sheet for sheet in sheets if sheet.name != jobs.table.sheet.name]


def _product_table(
    path: Path, sheets: list[Sheet], options: ProductSource, model: ModelOutline
) -> FieldTable:
    matcher = JobMatcher(model, options, _PREFIX)
    layouts = {sheet.name: SheetLayout(sheet, matcher) for sheet in sheets}
    settings = TableSettings(options, _PREFIX)
    sheet = choose_sheet(sheets, lambda each: _is_of_products(layouts[each.name].kinds), settings)
    with prefixed("" if sheet.name is None else f"sheet {sheet.name!r}: "):
        kinds = {*_LOOKED_UP, "operation", "routing"}
        return assign_fields(path, layouts[sheet.name].table(), model, options, _PREFIX, kinds)


def _product_columns(table: FieldTable) -> list[Column]:
    if "product" in table.columns:
        return [table.columns["product"]]
    return table.match.candidates("product", least=LIKELY)


def _joining_columns(jobs: FieldTable, products: FieldTable) -> tuple[Column, Column]:
    """Return the column of each table that names the product: the pair that agrees most often."""
    own = _product_columns(jobs) or list(jobs.of_kind("name").values())
    if not own:
        raise InputError(
            f"no column names the product; the headers are {listed(jobs.table.headers())}. "
            'Set jobs.columns.product = "its header".'
        )
    theirs = _product_columns(products)
    if "product" not in products.columns:
        theirs.append(products.table.columns[0])

    def agreement(pair: tuple[Column, Column]) -> tuple[bool, int]:
        known = set(product_keys(pair[1])) - {""}
        # Both tables may name a material too, which several products can share.
        is_surer = all(column.header.key != "material" for column in pair)
        matches = sum(key in known for key in product_keys(pair[0]))
        return matches > 0 and is_surer, matches

    return max(product(own, theirs), key=agreement)


def _join(jobs: FieldTable, products: FieldTable, own: Column, theirs: Column) -> None:
    jobs.columns["product"], products.columns["product"] = own, theirs
    for table in (jobs, products):
        # "Material" is then the product, not its family.
        is_guess = "family" not in table.options.columns
        if is_guess and table.columns.get("family") is table.columns["product"]:
            del table.columns["family"]


class ProductLookup:
    """A reader of only those products that jobs ask for, so the others need not be complete."""

    def __init__(self, jobs: FieldTable, cells: CellReader) -> None:
        products = cells.table
        self._jobs, self._products, self._cells = jobs, products, cells
        self._preferred = cells.source.products.routing if cells.source.products else ()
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
        """Return a job's row filled in from its product: one step, or all the product's steps."""
        key, label = self._asked[index], self._own_labels[index]
        column = self._jobs.columns["product"]
        if not key and row.keys() & RUN_KEYS:
            return {label: [row]}
        if not key:
            raise column.error(index, "needs a product, or the row a duration. Fill one in.")
        if key not in self._indices:
            cause = f"is not among the products in {self._name!r}. {self._hint(key)}"
            raise column.error(index, cause)
        routing = self._routing(key, self._own_versions[index])
        if len(routing) == 1 and (not label or "" in routing):
            return {label: self._variants(index, row, *routing.values())}
        if label:
            by_folded = {name.casefold(): rows for name, rows in routing.items()}
            if label.casefold() not in by_folded:
                cause = f"is no operation of its product. {suggest(label, routing)}"
                raise self._jobs.columns["operation"].error(index, cause)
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
        cause = f"has the routings {listed(steps)}."
        doubt = self._products.columns["product"].error(indices[0], cause)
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
                    cause = f"is also in {self._products.place(first)}, with {conflict}."
                    raise self._products.columns["product"].error(second, cause)
        if len(steps) > 1 and "" in steps:
            cause = "needs an operation, since its product has several."
            raise self._products.columns["operation"].error(next(iter(steps[""])), cause)
        return {label: list(step.values()) for label, step in steps.items()}

    def _variants(self, index: int, own: Row, rows: Sequence[Row]) -> list[Row]:
        """Return the job's row for each machine that it may use."""
        if len(rows) == 1:
            return [_over(rows[0], own)]
        by_machine = {name.casefold(): (name, row) for row in rows for name in row["machines"]}
        model = self._cells.model
        has_one_machine = len(model.places) < 2
        wanted = own.get("machines") or (model.machines if has_one_machine else by_machine)
        chosen = [by_machine[name.casefold()] for name in wanted if name.casefold() in by_machine]
        if chosen and len(chosen) == len(wanted) and (len(chosen) == 1 or not has_one_machine):
            return [_over(row, own) | {"machines": [name]} for name, row in chosen]
        if own.keys() & RUN_KEYS:
            keys = [key for key in rows[0] if all(row.get(key) == rows[0][key] for row in rows)]
            shared = {key: rows[0][key] for key in keys}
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


def _over(usual: Row, own: Row) -> Row:
    """Lay a job's row over its product's. Its own time or load wins, in whichever form."""
    outdone = set(RUN_KEYS) if own.keys() & RUN_KEYS else set()
    if "load" in own:
        outdone |= {key for key in usual if key.startswith("load.")}
    return {key: value for key, value in usual.items() if key not in outdone} | own
