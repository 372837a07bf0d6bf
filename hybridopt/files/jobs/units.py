"""The units in which an export is read."""

import logging
from itertools import product

from hybridopt.errors import InputError
from hybridopt.files.jobs.export import Export
from hybridopt.files.jobs.headers import AMOUNTS, PACES
from hybridopt.files.jobs.pace import measure_of, pace_of
from hybridopt.files.tables.numbers import is_number
from hybridopt.files.tables.table import Column
from hybridopt.problem import SECONDS_PER_UNIT

_log = logging.getLogger(__name__)


def unit_of(export: Export) -> str | None:
    """For a model that has none: that of the times of whole jobs, or else the smallest stated."""
    stated = {column.header.time_unit for column in export.columns("duration", "release", "due")}
    if len(units := sorted(filter(None, stated))) > 1:
        raise _no_unit(f"its columns are in {' and '.join(units)}", units[0])
    if units:
        return units[0]
    setups = [column.header.time_unit for column in export.columns("setup")]
    if export.columns("duration"):
        for unit in filter(None, setups):
            raise _no_unit(f"its setups are in {unit}, and its durations have no unit", "hours")
        return None
    paces = [pace_of(column.header).time_unit for column in export.columns(*PACES)]
    unit = min(filter(None, paces + setups), key=SECONDS_PER_UNIT.__getitem__, default="seconds")
    message = f"counted in {unit}, as the model has no time_unit"
    export.jobs.note(message)
    has_other_times = export.model.components or export.model.has_setups
    if has_other_times or any(map(lacks_unit, export.columns("release", "due"))):
        _log.warning("All times without a unit are %s. Set one.", message)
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


def check_setup_units(export: Export, time_unit: str | None) -> None:
    """Setups are often in minutes where the other times are not."""
    for table in export.tables:
        if (setup := table.columns.get("setup")) is None or not lacks_unit(setup):
            continue
        remedy = table.reading.remedy("units.setup", "min", "h")
        durations = export.columns("duration")
        if not durations:
            raise InputError(
                f"the unit of the column {setup.header.text!r} is unclear. "
                f"Put it in the header, or set {remedy}."
            )
        if not all(map(lacks_unit, durations)):
            _log.warning(
                "The column %r has no unit, and is taken as %s. To be sure, set %s.",
                *(setup.header.text, time_unit, remedy),
            )


def lacks_unit(column: Column) -> bool:
    """Whether it has plain numbers that only the model's unit gives a meaning."""
    return column.header.time_unit is None and any(map(is_number, column.cells))


def _no_unit(cause: str, example: str) -> InputError:
    return InputError(f'{cause}. Say which the model counts in, such as time_unit = "{example}".')
