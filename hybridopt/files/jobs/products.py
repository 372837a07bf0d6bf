"""Finding the table of products that goes with a job table, and the column that joins them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path

from hybridopt.errors import InputError, listed, prefixed
from hybridopt.files.jobs.columns import assign_fields
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import PACES, JobMatcher
from hybridopt.files.jobs.sheets import SheetLayout
from hybridopt.files.jobs.source import JobSource, ModelOutline, ProductSource
from hybridopt.files.matching.roles import LIKELY
from hybridopt.files.tables.numbers import normalised
from hybridopt.files.tables.options import TableOptions, TableSettings
from hybridopt.files.tables.sheets import Limits, Sheet
from hybridopt.files.tables.table import Column, choose_sheet, read_sheets
from hybridopt.notices import warn

_LIMITS = Limits(200_000, 30, "200,000 rows of products")
_PREFIX = "jobs.products."
_LOOKED_UP = {"duration", *PACES, "per", "setup", "family", "machines", "load", "wait"}
_OF_ORDERS = {"due", "release", "after"}


def product_keys(column: Column) -> list[str]:
    """Capitals and spacing do not tell products apart."""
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
        sheets = _other_sheets(
            read_sheets(jobs.path, TableSettings(options, _PREFIX), _LIMITS), jobs
        )
    if not jobs.of_kind("duration", *PACES):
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
    headers = JobMatcher(model, options, _PREFIX)
    kinds = {sheet.name: SheetLayout(sheet, headers).kinds for sheet in sheets}
    fitting = [
        sheet
        for sheet in sheets
        if _is_of_products(kinds[sheet.name]) and kinds[sheet.name] & wanted
    ]
    return _product_table(jobs.path, fitting, options, model) if fitting else None


def _is_of_products(kinds: set[str]) -> bool:
    return "product" in kinds and bool(kinds & _LOOKED_UP) and not kinds & _OF_ORDERS


def _inheriting(options: ProductSource, source: JobSource) -> ProductSource:
    """What is true of one sheet of a workbook, such as its decimal mark, is true of the others."""
    shared = TableOptions.model_fields.keys() - {"sheet"}
    return options.replace(**{key: getattr(options, key) or getattr(source, key) for key in shared})


def _other_sheets(sheets: Sequence[Sheet], jobs: FieldTable) -> list[Sheet]:
    return [sheet for sheet in sheets if sheet.name != jobs.table.sheet.name]


def _product_table(
    path: Path, sheets: list[Sheet], options: ProductSource, model: ModelOutline
) -> FieldTable:
    headers = JobMatcher(model, options, _PREFIX)
    layouts = {sheet.name: SheetLayout(sheet, headers) for sheet in sheets}
    reading = TableSettings(options, _PREFIX)
    sheet = choose_sheet(sheets, lambda each: _is_of_products(layouts[each.name].kinds), reading)
    with prefixed("" if sheet.name is None else f"sheet {sheet.name!r}: "):
        table = layouts[sheet.name].table()
        return assign_fields(
            path, table, model, options, _PREFIX, {*_LOOKED_UP, "operation", "routing"}
        )


def _product_columns(table: FieldTable) -> list[Column]:
    if "product" in table.columns:
        return [table.columns["product"]]
    return [claim.column for claim in table.match.claims_to("product", least=LIKELY)]


def _joining_columns(jobs: FieldTable, products: FieldTable) -> tuple[Column, Column]:
    """Of the columns that could name the product, the two that agree on most rows."""
    own = _product_columns(jobs) or list(jobs.of_kind("name").values())
    if not own:
        raise InputError(
            f"no column names the product; the headers are {listed(jobs.table.headers())}. "
            'Set jobs.columns.product = "its header".'
        )
    theirs = _product_columns(products)
    if "product" not in products.columns:
        theirs.append(products.table.columns[0])

    def agreement(pair: tuple[Column, Column]) -> tuple[int, int]:
        """Both tables may have a material too, which fewer products have to themselves."""
        known = set(product_keys(pair[1])) - {""}
        is_surer = all(column.header.key != "material" for column in pair)
        matches = sum(key in known for key in product_keys(pair[0]))
        return bool(matches) + (bool(matches) and is_surer), matches

    return max(product(own, theirs), key=agreement)


def _join(jobs: FieldTable, products: FieldTable, own: Column, theirs: Column) -> None:
    jobs.columns["product"], products.columns["product"] = own, theirs
    for table in (jobs, products):
        # "Material" is then the product, not its family.
        is_guess = "family" not in table.options.columns
        if is_guess and table.columns.get("family") is table.columns["product"]:
            del table.columns["family"]
