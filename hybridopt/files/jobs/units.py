"""The units in which an export is read."""

from itertools import product

from hybridopt.errors import InputError
from hybridopt.files.jobs.export import Export
from hybridopt.files.jobs.headers import AMOUNTS, PACES, WAITS
from hybridopt.files.tables.cycle_times import measure_of, pace_of
from hybridopt.files.tables.headers import TIME_UNIT_OF, words_of
from hybridopt.files.tables.numbers import is_number
from hybridopt.files.tables.questions import Urgency
from hybridopt.files.tables.table import Column
from hybridopt.model import SECONDS_PER_UNIT
from hybridopt.notices import warn

_USUAL_UNITS = {"setup": ("minutes", "hours", "seconds")}
_USUAL_UNITS |= dict.fromkeys(WAITS, ("hours", "days", "minutes"))


def unit_of(export: Export) -> str | None:
    """For a model that has none: that of the times of whole jobs, or else the smallest stated."""
    stated = {column.header.time_unit for column in export.columns("duration", "release", "due")}
    stated |= {"hours"} if export.columns("end") and not any(stated) else set()
    if len(units := sorted(filter(None, stated))) > 1:
        raise _no_unit(f"its columns are in {' and '.join(units)}", units[0])
    if units:
        return units[0]
    setups = [column.header.time_unit for column in export.columns("setup", *WAITS)]
    if export.columns("duration"):
        for unit in filter(None, setups):
            raise _no_unit(
                f"its setups or waits are in {unit}, and its durations have no unit", "hours"
            )
        return None
    paces = [pace_of(column.header).time_unit for column in export.columns(*PACES)]
    unit = min(filter(None, paces + setups), key=SECONDS_PER_UNIT.__getitem__, default="seconds")
    message = f"counted in {unit}, as the model has no time_unit"
    export.jobs.note(message)
    has_other_times = export.model.components or export.model.has_setups
    if has_other_times or any(map(lacks_unit, export.columns("release", "due"))):
        warn("All times without a unit are %s. Set one.", message)
    return unit


def check_measures(export: Export) -> None:
    """Kilograms at so many pieces an hour give no duration."""
    for quantity, pace in product(export.columns(*AMOUNTS), export.columns(*PACES)):
        measures = measure_of(quantity.header.unit) or "pcs", pace_of(pace.header).measure or "pcs"
        if measures[0] != measures[1]:
            raise InputError(
                f"the column {quantity.header.text!r} counts {measures[0]}, and "
                f"{pace.header.text!r} counts {measures[1]}. Give both in one unit, and state it "
                "in their headers or in jobs.units."
            )


def ask_about_units(export: Export) -> None:
    """Setups are often in minutes, and waits in days, where the other times are not."""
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
        elif field in WAITS or not all(map(lacks_unit, durations)):
            is_alike = all(map(lacks_unit, durations))
            urgency = Urgency.CHECK if is_alike else Urgency.DOUBT
            table.ask(f"units.{field}", f"{text}, so it is read in the model's.", choices, urgency)


def lacks_unit(column: Column) -> bool:
    """Whether it has plain numbers that only the model's unit gives a meaning."""
    return column.header.time_unit is None and any(map(is_number, column.cells))


def _no_unit(cause: str, example: str) -> InputError:
    return InputError(f'{cause}. Say which the model counts in, such as time_unit = "{example}".')
