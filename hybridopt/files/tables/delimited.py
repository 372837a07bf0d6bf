"""CSV, TSV and their relatives."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from hybridopt.errors import InputError
from hybridopt.files.tables.options import TableSettings
from hybridopt.files.tables.sheets import MAX_CELLS, MaximumSize, Sheet
from hybridopt.files.tables.text import decode

# In order of preference: commas and spaces also occur inside values.
_SEPARATORS = ("\t", ";", "|", ",", "，")
_SAMPLE_ROWS = 200
_FIGURE = re.compile(r"[-+]?\d[\d.:/ -]*")


def read_delimited(path: Path, settings: TableSettings, limits: MaximumSize) -> Sheet:
    """Read a text file into a sheet, and find out its encoding and its separator."""
    _refuse_early(path, limits)
    text = decode(path.read_bytes(), settings.options.encoding)
    if len(re.findall("[\x01-\x08\x0e-\x19]", text.content[:2000])) > 5:
        raise InputError("this is neither text nor a workbook. Save it as .csv or .xlsx.")
    content = text.content.replace("\0", "").rstrip("\x1a")
    if declared := re.match(r'"?sep=(.)"?[,;\t]*$', content[:80], re.IGNORECASE | re.MULTILINE):
        separator, content = declared[1], content[declared.end() :]
    else:
        separator = _separator_of(content)
    separator = settings.options.separator or separator
    sheet = Sheet(separator=separator, guessed_encoding=text.guessed, encoding_doubt=text.doubt)
    return sheet.fill(_rows(content, separator), limits)


def _refuse_early(path: Path, limits: MaximumSize) -> None:
    """Refuse a file that is too large, before any of it is held in memory."""
    rows = cells = 0
    with path.open("rb") as file:
        while chunk := file.read(1 << 20):
            kept = chunk.translate(None, b',;\t\r \0"')
            rows += len(kept.split()) - 1
            cells += min(len(kept), max(map(chunk.count, b",;\t")))
            if rows > limits.rows or cells > MAX_CELLS:
                raise limits.refusal()


def _rows(content: str, separator: str, strict: bool = True) -> Iterator[tuple[int, Sequence[str]]]:
    lines = (line[0] for line in re.finditer(r".*\n|.+", content))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    number = 0
    try:
        for number, row in enumerate(reader, 1):
            yield number, tuple(map(str.strip, row))
    except csv.Error as error:
        raise InputError(
            f"row {number + 1} cannot be split into cells ({error}). Check its quotation marks."
        ) from None


def _separator_of(content: str) -> str:
    """Choose the first separator that splits about as many rows alike as any other does."""
    sample = content[:100_000]

    def rows_split_alike(separator: str) -> int:
        rows = islice(_rows(sample, separator, strict=False), _SAMPLE_ROWS)
        widths = Counter(len(row) for _, row in rows if len(row) > 1 and any(row))
        return widths.total() + max(widths.values(), default=0)

    scores = {separator: rows_split_alike(separator) for separator in _SEPARATORS}
    if best := max(scores.values()):
        first, *others = (separator for separator, score in scores.items() if score >= 0.7 * best)
        return next((other for other in others if _is_inside_cells(first, other, sample)), first)
    last_line = sample.rstrip().rpartition("\n")[2]
    return " " if re.search(r"(^|\s)[-\d.]+ +[-\d.]+(\s|$)", last_line) else ","


def _is_inside_cells(mark: str, separator: str, sample: str) -> bool:
    """Tell whether `mark` first shows among the data of a table that `separator` splits evenly."""
    whole_lines = sample.rpartition("\n")[0]
    sampled = islice(_rows(whole_lines, separator, strict=False), _SAMPLE_ROWS)
    rows = [row for _, row in sampled if any(row)]
    first = next((at for at, row in enumerate(rows) if mark in "".join(row)), 0)
    if not first or len({len(row) for row in rows[first - 1 :]}) > 1:
        return False
    lists_names = any(mark in cell and re.search(r"[^\W\d]", cell) for cell in rows[first])
    return lists_names and any(map(_FIGURE.fullmatch, rows[first]))
