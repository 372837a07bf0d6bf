"""Which column of a job table holds which field, and in which unit."""

from collections.abc import Collection
from pathlib import Path

from hybridopt.errors import InputError, prefixed
from hybridopt.files.jobs.evidence.names import (
    weigh_links,
    weigh_machines,
    weigh_names,
    weigh_operations,
)
from hybridopt.files.jobs.evidence.times import (
    weigh_dates,
    weigh_durations,
    weigh_quantities,
    weigh_spans,
    weigh_statuses,
    weigh_waits,
)
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import (
    CYCLES,
    NAME_ALONE,
    QUANTITIES,
    WAITS,
    JobMatcher,
    is_duration,
)
from hybridopt.files.jobs.source import ColumnOptions, ModelOutline
from hybridopt.files.matching.matcher import Match, kind_of
from hybridopt.files.matching.phrases import phrase_of
from hybridopt.files.matching.roles import LIKELY
from hybridopt.files.matching.values import unit_in
from hybridopt.files.tables.cycle_times import cycle_unit_of
from hybridopt.files.tables.headers import as_text, in_unit, with_steps, with_unit_from_words
from hybridopt.files.tables.numbers import is_number
from hybridopt.files.tables.table import Column, Table

_LENGTHS = ("duration", "setup", *WAITS, "cycle_time")
"""The fields that are lengths of time."""
_TIMES = ("duration", "setup", *WAITS, "due", "release")
_STRICT = {"duration", "weight", "due", "release", "after", "load", "setup", "wait", "family"}
"""The fields for which two columns that look alike are asked about."""
_OF_A_STEP = ("duration", *CYCLES, "machines", "operation")
_OF_A_WHOLE_ORDER = ("name", "due", "release", "weight")
_NO_COLUMN = ("", "none")


def assign_fields(
    path: Path,
    table: Table,
    model: ModelOutline,
    options: ColumnOptions,
    prefix: str,
    kinds: Collection[str] | None = None,
) -> FieldTable:
    """Find the field of each column. For a table of products, give the `kinds` to look for."""
    with prefixed(f"{prefix}ignore: "):
        ignored = [table.named(header) for header in options.ignore]
    given = {field: _column_named(table, text) for field, text in options.columns.items()}
    matcher = JobMatcher(model, options, prefix)
    sharing = {"product", "machines", "start", "end"}
    match = matcher.match(table.columns, f"{prefix}columns.", given, ignored, sharing)
    fields = FieldTable(path, table, match, options, prefix)
    if kinds is None:
        _fill_down(fields)
        _weigh(match, model)
    else:
        match.claims = [each for each in match.claims if kind_of(each.role) in {*kinds, "product"}]
        weigh_machines(match, model)
    _refuse_bare_machines(match)
    _decide(match, model)
    first = table.columns[0]
    is_unnamed = not first.header.key and first in match.free_columns()
    if kinds is None and "name" not in {*match.columns, *match.settled} and is_unnamed:
        match.columns["name"] = first
    _state_units(fields)
    return fields


def _weigh(match: Match, model: ModelOutline) -> None:
    """Revise the claims of a table of jobs. Each step builds on those before it."""
    weigh_machines(match, model)
    weigh_quantities(match)
    weigh_names(match, model)
    weigh_links(match)
    weigh_operations(match)
    weigh_durations(match)
    weigh_statuses(match)
    weigh_spans(match)
    weigh_dates(match, model)
    weigh_waits(match)


def _column_named(table: Table, text: str) -> Column | None:
    is_absent = text.casefold() in _NO_COLUMN and text not in table.headers()
    return None if is_absent else table.named(text)


def _fill_down(jobs: FieldTable) -> None:
    """Copy an order's cells to its later rows, in an export that has them on its first row only."""
    match = jobs.match
    if (name := match.best("name")) is None or name.column.cells[0] == "":
        return
    below = [row for row, cell in enumerate(name.column.cells) if cell == ""]
    if not below:
        return
    of_orders = match.candidates(*_OF_A_WHOLE_ORDER)
    columns = [each for each in match.all_columns if all(each.cells[row] == "" for row in below)]
    columns = [each for each in columns if each in of_orders or each.cells.count("") == len(below)]
    steps = [each for each in match.candidates(*_OF_A_STEP) if each not in columns]
    has_operations = any(each in steps for each in match.candidates("operation", least=LIKELY))
    if not columns or not steps or not (has_operations or min(len(columns), len(below)) > 2):
        return
    for column in columns:
        cells = list(column.cells)
        for row in below:
            cells[row] = cells[row - 1]
        match.replace_cells(column, cells)
    steps = [each for each in match.candidates("operation", "machines") if each in steps] or steps
    jobs.stepless = {row for row in below if all(column.cells[row] == "" for column in steps)}
    jobs.note(f"took the {len(below):,} rows without a name to go on with the order above them")


def _refuse_bare_machines(match: Match) -> None:
    claims = match.claims_to("duration", least=LIKELY)
    for claim in claims if any(each.role == "duration" for each in claims) else ():
        rivals = [each.score for each in claims if each.role == claim.role]
        if claim.role != "duration" and max(rivals) == NAME_ALONE:
            header = claim.column.header.text
            raise InputError(
                f"the column {header!r} could hold durations, or only marks where a job can run. "
                f"For durations, call it 'duration {header}'; else list each job's machines in a "
                "column 'machines'."
            )


def _decide(match: Match, model: ModelOutline) -> None:
    strict = set(_STRICT)
    if len(model.places) > 1 or model.is_draft:
        strict.add("machines")
    if match.best("duration") is None:
        strict |= {*CYCLES, "per", *QUANTITIES}
    for claim in match.claims_to(*_LENGTHS):
        if claim.role not in match.settled and match.values(claim.column).are_time_units:
            claim.revise(0, "it holds units")
    match.assign(strict)
    # These count only once a table of products is found, or beside an end.
    for field in {"product", *(() if "end" in match.columns else ("start",))} - match.settled:
        match.columns.pop(field, None)
    if "start" not in match.columns:
        match.columns.pop("end", None)
    ordered = sorted(match.columns.items(), key=lambda pair: match.all_columns.index(pair[1]))
    match.columns = dict(ordered)


def _state_units(fields: FieldTable) -> None:
    columns, prefix = fields.columns, fields.prefix
    for field, column in list(columns.items()):
        if kind_of(field) in (*_TIMES, "cycle_time"):
            column.header = with_steps(column.header)
        if kind_of(field) in _LENGTHS and not _has_cycle_unit(column):
            if field in _LENGTHS:
                column.header = with_unit_from_words(column.header)
            if column.header.time_unit is None and field not in fields.options.units:
                _take_unit_from_column(fields, field)
        if is_duration(field) and (cycle := cycle_unit_of(column.header)).field == "cycle_time":
            column.header = column.header._replace(unit=cycle.time_unit or "", multiple=cycle.span)
    for field, unit in fields.options.units.items():
        if field not in columns:
            raise InputError(
                f"{prefix}units.{field}: no column is read as that. "
                f'Name one with {prefix}columns.{field} = "its header".'
            )
        header = columns[field].header = in_unit(columns[field].header, unit)
        if kind_of(field) not in (*_TIMES, *CYCLES, *QUANTITIES):
            raise InputError(f"{prefix}units.{field}: this field has no unit. Remove the key.")
        if kind_of(field) in _TIMES and header.time_unit is None:
            raise InputError(f'{prefix}units.{field}: {unit!r} is no unit of time, such as "min".')


def _has_cycle_unit(column: Column) -> bool:
    cycle = cycle_unit_of(column.header)
    return cycle.field == "cycle_time" or bool(cycle.measure)


def _take_unit_from_column(fields: FieldTable, field: str) -> None:
    """Take a time's unit from a column of units, if the export has one. It may vary by row."""
    column = fields.columns[field]
    if (units := _unit_column(fields.match, field)) is None:
        return
    named = {unit_in(cell) for cell in fields.match.values(units).counts}
    if len(named) == 1:
        column.header = in_unit(column.header, str(*named))
    else:
        pairs = zip(column.cells, map(unit_in, units.cells), strict=True)
        cells = [f"{as_text(n)} {unit}" if unit and is_number(n) else n for n, unit in pairs]
        fields.match.replace_cells(column, cells)
    fields.unit_columns[units] = field


def _is_plain_unit(column: Column) -> bool:
    phrase = phrase_of(column.header)
    return not phrase.unknown and phrase.concepts <= {"time", "piece", "measure"}


def _unit_column(match: Match, field: str) -> Column | None:
    """Return the column of units that is named after a time's column, or stands next to it."""
    if "time_unit" in match.settled:
        return match.columns.get("time_unit") if is_duration(field) else None
    column = match.columns[field]
    found = [each for each in match.free_columns() if match.values(each).are_time_units]
    own, place = phrase_of(column.header).concepts, match.all_columns.index(column)
    named = [each for each in found if own - {"time"} and own <= phrase_of(each.header).concepts]
    beside = [each for each in found if match.all_columns.index(each) == place + 1]
    is_for_all = len(found) == 1 and _is_plain_unit(found[0])
    general = found if is_for_all else []
    return next(iter(named or beside or general), None)
