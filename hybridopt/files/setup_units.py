"""What the plain numbers of a changeover table count, as the text around them says."""

from collections.abc import Sequence

from hybridopt.errors import InputError
from hybridopt.files.tables.headers import (
    STEP_OF_TIME,
    TIME_UNIT_OF,
    in_unit,
    parse_header,
    words_of,
)
from hybridopt.files.tables.table import Column, Table

Unit = tuple[str | None, float]
"""A unit of time, and how many of it a cell counts in."""

_SELDOM_UNITS = {"day", "week", "second"}
_ROUND = str.maketrans("[]", "()")


def unit_around(table: Table, index: int, times: Sequence[Column], chosen: str | None) -> Unit:
    """From a row of units, the corner, a title above row `index`, or the sheet's name."""
    texts = [cell for row in table.sheet.rows[:index] for cell in row if isinstance(cell, str)]
    texts += [table.columns[0].header.text, table.sheet.name or ""]
    found = {unit for text in texts for unit in _units_in(text, is_settled=chosen is not None)}
    if table.notes:  # It has a row of units.
        headers = (column.header for column in times if column.header.unit in TIME_UNIT_OF)
        found |= {(TIME_UNIT_OF[header.unit], header.multiple) for header in headers}
    if chosen is not None:
        found = {unit for unit in found if unit[0] == chosen} or {(chosen, 1.0)}
    # A sheet called "Hours" does not gainsay a title that says "1/100 h".
    found -= {(name, 1.0) for name, multiple in found if multiple != 1}
    if len(units := sorted(found)) > 1:
        spelt = (name if multiple == 1 else f"{multiple:g} {name}" for name, multiple in units)
        remedy = "Keep one" if chosen else f'Set setups.time_unit = "{units[0][0]}"'
        raise InputError(f"it speaks of {' and '.join(spelt)}. {remedy}.")
    return units[0] if units else (None, 1.0)


def _units_in(text: str, is_settled: bool) -> set[tuple[str, float]]:
    header = parse_header(text)
    if header.multiple == 1 and (step := STEP_OF_TIME.search(text.casefold())):
        is_fraction = step["by"].startswith(("1/", "0.", "0,"))
        if is_fraction or step[0] in (header.unit, text.casefold()):
            header = in_unit(header, step[0])
        elif not is_settled and step["unit"] not in _SELDOM_UNITS:
            raise InputError(
                f"{text!r} could mean that its numbers count steps of {step[0]}. If so, write "
                f'"({step[0]})" at the end of that cell; if not, set setups.time_unit.'
            )
    if header.multiple != 1:
        return {(TIME_UNIT_OF[header.unit], header.multiple)}
    words = {
        word for word in words_of(text) if len(word) > 1 or f"({word})" in text.translate(_ROUND)
    }
    return {(TIME_UNIT_OF[word], 1.0) for word in words - _SELDOM_UNITS if word in TIME_UNIT_OF}
