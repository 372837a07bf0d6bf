"""Reading TOML as people save it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from hybridopt.errors import InputError
from hybridopt.files.tables.text import MEGABYTE, check_input, decode
from hybridopt.files.tables.workbooks import is_workbook

_MAX_BYTES = 20 * MEGABYTE
_HEADER_ROW = re.compile(r"[^=#\n,;\t]*[,;\t][^=#\n]*\n[^=]*\Z")
_STRING_OR_ODD_SPACE = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*)|[\xa0\u3000]""")


def read_toml(path: Path) -> dict[str, Any]:
    """Read a TOML file in any encoding, and name the remedy for the usual mistakes."""
    check_input(path, _MAX_BYTES)
    if is_workbook(path):
        raise _table_error(path)
    text = decode(path.read_bytes())
    content = _STRING_OR_ODD_SPACE.sub(lambda match: match[1] or " ", text.content)
    try:
        data = tomllib.loads(content)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        if path.suffix.lower() in (".csv", ".tsv") or _HEADER_ROW.match(content):
            raise _table_error(path) from None
        raise InputError(f"this is not valid TOML: {error}. {_hint(content, error)}") from None
    if text.doubt and not repr(data).isascii():
        raise InputError(f"{text.doubt}. Save the file as UTF-8.")
    return data


def _table_error(path: Path) -> InputError:
    return InputError(
        "this is a table, not a model. To write a model around it, "
        f'run init on a new folder, with `jobs = "{path}"`.'
    )


def _hint(content: str, error: Exception) -> str:
    place = re.search(r"line (\d+)", str(error))
    line = content.split("\n")[int(place[1]) - 1].strip()[:120] if place else ""
    if re.search("[“”‘’]", line):
        return 'Use straight quotes (").'
    if re.search(r"=\s*\d+,\d+\s*$", line):
        return "Write decimals with a point."
    if "\\" in line:
        return "Write paths with forward slashes."
    return f"Correct the line {line!r}; text needs quotes." if line else "Check its brackets."
