"""Choosing the units in which an export is read, and asking about those that are unclear."""

from collections import Counter
from contextlib import suppress
from itertools import product
from math import isclose, nan
from statistics import median_low

from hybridopt.errors import InputError
from hybridopt.files.jobs.evidence.times import find_span
from hybridopt.files.jobs.export import Export
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import AMOUNTS, CYCLES, WAITS
from hybridopt.files.matching.roles import PLAIN
from hybridopt.files.matching.values import unit_in
from hybridopt.files.tables.cycle_times import cycle_unit_of, measure_of
from hybridopt.files.tables.dates import is_real_date
from hybridopt.files.tables.headers import TIME_UNIT_OF, words_of
from hybridopt.files.tables.numbers import is_number, rough_number
from hybridopt.files.tables.questions import Urgency
from hybridopt.files.tables.table import Column
from hybridopt.model import SECONDS_PER_UNIT
from hybridopt.notices import warn

_USUAL_UNIT = "hours"
_MOST_USUAL_HOURS = 24
_ROWS_SAMPLED = 200
_USUAL_UNITS = {"setup": ("minutes", "hours", "seconds")}
_USUAL_UNITS |= dict.fromkeys(WAITS, ("hours", "days", "minutes"))


def unit_of(export: Export) -> str | None:
    """Choose a unit for a model that has none: that of whole jobs, or else the smallest stated."""
    stated = {column.header.time_unit for column in export.columns("duration", "release", "due")}
    if export.columns("end") and not any(stated):
        return "hours"
    if len(units := sorted(filter(None, stated))) > 1:
        raise _no_unit(f"its columns are in {' and '.join(units)}", units[0])
    if units:
        return units[0]
    setups = [column.header.time_unit for column in export.columns("setup", *WAITS)]
    if export.columns("duration"):
        for unit in filter(None, setups):
            cause = f"its setups or waits are in {unit}, and its durations have no unit"
            raise _no_unit(cause, "hours")
        return None
    cycles = [cycle_unit_of(column.header).time_unit for column in export.columns(*CYCLES)]
    unit = min(filter(None, cycles + setups), key=SECONDS_PER_UNIT.__getitem__, default="seconds")
    message = f"counted in {unit}, as the model has no time_unit"
    export.jobs.note(message)
    has_other_times = export.model.components or export.model.has_setups
    if has_other_times or any(map(lacks_unit, export.columns("release", "due"))):
        warn("All times without a unit are %s. Set one.", message)
    return unit


def guess_time_unit(export: Export) -> tuple[str, bool]:
    """Return the unit for a new model, and whether any plain number depends on its being right."""
    stated = (column.header.time_unit for column in export.columns("duration"))
    unit = next(filter(None, stated), None)
    if unit is None and not export.columns(*CYCLES):
        stated = (column.header.time_unit for column in export.columns("due", "release"))
        unit = next(filter(None, stated), None)
    times = export.columns("duration", "due", "release", "setup", *WAITS)
    return unit or _USUAL_UNIT, any(map(lacks_unit, times))


def check_measures(export: Export) -> None:
    """Refuse a quantity and a rate that count different things, such as kilograms and pieces."""
    for quantity, cycle in product(export.columns(*AMOUNTS), export.columns(*CYCLES)):
        ordered = measure_of(quantity.header.unit) or "pcs"
        made = cycle_unit_of(cycle.header).measure or "pcs"
        if ordered != made:
            raise InputError(
                f"the column {quantity.header.text!r} counts {ordered}, and "
                f"{cycle.header.text!r} counts {made}. Give both in one unit, and state it "
                "in their headers or in jobs.units."
            )


def ask_about_units(export: Export) -> None:
    """Ask about setups and waits with no unit, which often differs from that of other times."""
    durations = export.columns("duration")
    for table, (field, units) in product(export.tables, _USUAL_UNITS.items()):
        column = table.columns.get(field)
        if column is None or not lacks_unit(column) or table.match.values(column).are_zero:
            continue
        text = f"The column {table.match.label(column)!r} has no clear unit"
        hinted = {TIME_UNIT_OF.get(word) for word in words_of(column.header.text)}
        likeliest_first = sorted(units, key=lambda unit: unit not in hinted)
        choices = [table.choice(unit, f"units.{field}", unit) for unit in likeliest_first]
        if not durations:
            table.ask(f"units.{field}", f"{text}.", choices, Urgency.NEEDED)
        elif not (is_alike := all(map(lacks_unit, durations))) or field in WAITS:
            urgency = Urgency.CHECK if is_alike else Urgency.DOUBT
            table.ask(f"units.{field}", f"{text}, so it is read in the model's.", choices, urgency)


def ask_for_duration_unit(export: Export) -> None:
    """Ask what durations with no unit count. Hours are taken only where little depends on it."""
    jobs, match = export.jobs, export.jobs.match
    column = jobs.columns.get("duration")
    if column is None or not lacks_unit(column) or export.columns(*CYCLES):
        return
    unit_columns = [each for each in match.free_columns() if match.values(each).are_time_units]
    hinted = {each.header.time_unit for each in match.all_columns} - {None, "days", "weeks"}
    hinted |= {unit_in(match.values(each).counts.most_common(1)[0][0]) for each in unit_columns}
    is_long = median_low(match.values(column).figures) > _MOST_USUAL_HOURS
    is_dated = any(match.values(each).are_moments for each in export.columns("due", "release"))
    is_plain = match.claim_of(column, "duration").score >= PLAIN + 6
    units = ["minutes", "hours"] if is_long or hinted == {"minutes"} else ["hours", "minutes"]
    text = f"The column {match.label(column)!r} does not say in which unit its times are."
    urgency = Urgency.DOUBT
    if is_plain and not (is_dated and (is_long or hinted - {"hours"})):
        unit = guess_time_unit(export)[0]
        units, urgency = [unit, *units], Urgency.CHECK
        text = f"The column {match.label(column)!r} has no unit, and is taken as {unit}."
    if (spanned := _unit_by_span(jobs, column)) and spanned != units[0]:
        units, urgency = [spanned, *units], Urgency.DOUBT
        text = f"The column {match.label(column)!r} has no unit. In {spanned}, it fits the dates."
    units = list(dict.fromkeys([*units, "seconds", "days"]))
    choices = [jobs.choice(unit, "units.duration", unit) for unit in units]
    choices += [match.choice("time_unit", each, " gives the unit") for each in unit_columns]
    jobs.ask("units.duration", text, choices, urgency)


def _unit_by_span(jobs: FieldTable, times: Column) -> str | None:
    """Return the unit in which most times are just as long as from a row's start to its end."""
    span = find_span(jobs.match)
    if span is None or not all(jobs.match.values(each).are_dates for each in span):
        return None
    fitting = Counter[str]()
    rows = range(min(len(jobs), _ROWS_SAMPLED))
    for row in (row for row in rows if all(is_real_date(each.cells[row]) for each in span)):
        with suppress(InputError):  # Day and month may still be in doubt.
            start, end = (jobs.dates.cell(each, row).replace(tzinfo=None) for each in span)
            seconds, count = (end - start).total_seconds(), rough_number(times.cells[row]) or nan
            fitting.update(
                unit
                for unit, length in SECONDS_PER_UNIT.items()
                if isclose(count * length, seconds, rel_tol=0.02)
            )
    return next((unit for unit, count in fitting.items() if 2 * count > len(rows)), None)


def lacks_unit(column: Column) -> bool:
    """Tell whether a column has plain numbers, which only the model's unit gives a meaning."""
    return column.header.time_unit is None and any(map(is_number, column.cells))


def _no_unit(cause: str, example: str) -> InputError:
    return InputError(f'{cause}. Say which the model counts in, such as time_unit = "{example}".')
