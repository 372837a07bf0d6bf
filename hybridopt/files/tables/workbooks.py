"""Excel and OpenDocument workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from itertools import zip_longest
from pathlib import Path
from typing import Any

from hybridopt.errors import InputError, suggest
from hybridopt.files.tables.sheets import MaximumSize, Sheet
from hybridopt.files.tables.text import MEGABYTE

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNPACKS_TO_AT_MOST = 4
"""How many times the largest accepted file a workbook may be, once it is unpacked."""
_FORMULA_WITHOUT_VALUE = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
_FORMULA_OF_EMPTY_TEXT = re.compile(rb' t="str"[^>]*><f[^>]*>[^<]*</f>(<v ?/>|<v></v>)</c>')
_LITERALS = re.compile(r'\[\$[^]]*]|"[^"]*"')
"""The parts of a number format that are a locale or plain text."""
_DAY_ZERO, _LAST_YEAR_OF_LENGTHS = date(1899, 12, 30), 1904


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in (_ZIP, _OLD_EXCEL)


def read_workbook(path: Path, wanted: str | None, limits: MaximumSize) -> list[Sheet]:
    """Read the sheet that is wanted, by name or by number from 1, or else all visible ones."""
    try:
        # The libraries go by a file's extension unless they are handed its content.
        content = io.BytesIO(path.read_bytes())
        if zipfile.is_zipfile(content):
            with zipfile.ZipFile(content) as archive:
                unpacked = sum(member.file_size for member in archive.infolist())
                if unpacked > _UNPACKS_TO_AT_MOST * limits.megabytes * MEGABYTE:
                    raise limits.refusal()
                if "xl/workbook.xml" in archive.namelist():
                    return _read_xlsx(content, _has_bare_formulas(archive), wanted, limits)
        return _read_other(content, wanted, limits)
    except InputError:
        raise
    except Exception as error:  # Damage surfaces as almost any error of the libraries.
        raise InputError(
            f"this workbook is damaged or has a password ({error}). Save it again as .xlsx or .csv."
        ) from None


def _chosen(names: Sequence[str], visible: Sequence[str], wanted: str | None) -> Sequence[str]:
    if wanted is None:
        return visible
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    by_name = {name.strip().casefold(): name for name in names}
    if found := (by_number | by_name).get(wanted.casefold()):
        return [found]
    raise InputError(f"there is no sheet {wanted!r}. {suggest(wanted, names)}")


def _sheet_among(name: str, names: Sequence[str]) -> Sheet:
    return Sheet(name, siblings=[other for other in names if other != name])


def _has_bare_formulas(archive: zipfile.ZipFile) -> bool:
    """Tell whether formulas were saved without their values, and so would read as empty."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            with archive.open(name) as member:
                rest = b""
                while chunk := member.read(1 << 22):
                    rows, _, rest = (rest + chunk).rpartition(b"</row>")
                    if _FORMULA_WITHOUT_VALUE.search(_FORMULA_OF_EMPTY_TEXT.sub(b"", rows)):
                        return True
    return False


def _read_xlsx(
    content: io.BytesIO, bare_formulas: bool, wanted: str | None, limits: MaximumSize
) -> list[Sheet]:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern styles and extensions, not values.
        book = load_workbook(content, read_only=True, data_only=True)
        formulas = load_workbook(content, read_only=True) if bare_formulas else None
        names = [sheet.title for sheet in book.worksheets]
        visible = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
        sheets = []
        for name in _chosen(names, visible, wanted):
            rows = _xlsx_rows(book[name])
            if formulas is not None:
                rows = map(_with_formulas, rows, _xlsx_rows(formulas[name]))
            sheets.append(_sheet_among(name, names).fill(enumerate(rows, 1), limits))
        return sheets


def _with_formulas(values: Sequence[Any], formulas: Sequence[Any]) -> list[Any]:
    pairs = zip_longest(values, formulas, fillvalue="")
    return [formula if value == "" else value for value, formula in pairs]


def _xlsx_rows(sheet: Any) -> Iterator[list[Any]]:
    sheet.reset_dimensions()  # Some programs state a wrong size, which would cut the table short.
    for cells in sheet.iter_rows():
        row = [_xlsx_value(cell) for cell in cells]
        while row and row[-1] == "":
            row.pop()
        yield row


def _xlsx_value(cell: Any) -> Any:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        escaped = r"_x(00[01][0-9A-Fa-f])_"
        return re.sub(escaped, lambda match: chr(int(match[1], 16)), value).strip()
    if isinstance(value, time | datetime) and _is_number_shown_as_day(value, cell.number_format):
        return value.date() if isinstance(value, datetime) else _DAY_ZERO
    if type(value) is int and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # Shown as 007, stored as 7.
    return value


def _is_number_shown_as_day(value: time | datetime, number_format: str) -> bool:
    """Spot a small number that is formatted as a day, lest it pass for a length of time."""
    has_clock = re.search("[hs]", _LITERALS.sub("", number_format), re.IGNORECASE)
    return not has_clock and (isinstance(value, time) or value.year <= _LAST_YEAR_OF_LENGTHS)


def _read_other(content: io.BytesIO, wanted: str | None, limits: MaximumSize) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    content.seek(0)
    book = CalamineWorkbook.from_filelike(content)
    shown = SheetVisibleEnum.Visible
    visible = [sheet.name for sheet in book.sheets_metadata if sheet.visible == shown]
    sheets = []
    for name in _chosen(book.sheet_names, visible, wanted):
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        trimmed = ([x.strip() if isinstance(x, str) else x for x in row] for row in rows)
        sheets.append(_sheet_among(name, book.sheet_names).fill(enumerate(trimmed, 1), limits))
    return sheets
