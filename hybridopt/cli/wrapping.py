"""Text and tables within a terminal's width, in which a Chinese character takes two columns."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import zip_longest

from rich.cells import cell_len, chop_cells

Rows = Sequence[Sequence[str]]
"""The rows of a table, with the header first."""

_DAY = r"\d{4}-\d\d-\d\d|(?:[A-Z][a-z]{2} )?\d\d [A-Z][a-z]{2}(?: \d{4})?"
_WORD = re.compile(rf" *(?:(?:{_DAY}) \d\d:\d\d| ± |[^ ])+")
"""A word with the spaces before it. A date and time count as one, as do a figure and its error."""
_GAP = "  "
_NARROWEST_TEXT, _WIDEST_LETTER = 16, 2


def wrapped(text: str, width: int) -> list[str]:
    """Break a line into several. A word is broken only if it is wider than a whole line."""
    lines = [""]
    for word in _WORD.findall(text):
        if cell_len(lines[-1] + word) <= width:
            lines[-1] += word
        else:
            lines += chop_cells(word.lstrip(" "), width)
    return [line for line in lines if line] or [""]


def fits(rows: Rows, width: int) -> bool:
    """Tell whether a table fits the width with nothing but its headers wrapped."""
    return _across([_tight_width(column) for column in zip(*rows, strict=True)]) <= width


def table_lines(rows: Rows, left: Collection[int], width: int) -> Iterator[str]:
    """Lay out a table in which the columns numbered in `left` hold text.

    Headers wrap first, and then text. Columns that still have no room go in a further table.
    """
    columns = list(zip(*rows, strict=True))
    for number, chosen in enumerate(_panels(columns, left, width)):
        if number:
            yield ""
        panel = [columns[each] for each in chosen]
        is_text = [each in left for each in chosen]
        widths = _widths(panel, is_text, width)
        header, *body = zip(*panel, strict=True)
        yield from _row_lines(header, widths, is_text, is_header=True)
        yield _GAP.join("-" * each for each in widths)
        for row in body:
            yield from _row_lines(row, widths, is_text)


def _across(widths: Sequence[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _tight_width(column: Sequence[str]) -> int:
    """Return a column's width when its header is wrapped, but none of its cells."""
    header, *cells = column
    longest_word = max(map(cell_len, header.split()), default=1)
    return max([min(longest_word, _NARROWEST_TEXT), *map(cell_len, cells)])


def _least_width(column: Sequence[str], is_text: bool) -> int:
    return min(_tight_width(column), _NARROWEST_TEXT) if is_text else _tight_width(column)


def _panels(columns: Rows, left: Collection[int], width: int) -> list[list[int]]:
    """Split the columns among tables that fit. Each repeats those up to the first of text."""
    least = [_least_width(column, number in left) for number, column in enumerate(columns)]
    keys = list(range(min(left, default=0) + 1))
    panels = [keys]
    for number in range(len(keys), len(columns)):
        needed = _across([least[each] for each in (*panels[-1], number)])
        if needed > width and panels[-1] != keys:
            panels.append(keys)
        panels[-1] = [*panels[-1], number]
    return panels


def _widths(columns: Rows, is_text: Sequence[bool], width: int) -> list[int]:
    widths = [max(1, *map(cell_len, column)) for column in columns]
    for number, column in enumerate(columns):
        if _across(widths) > width:
            widths[number] = _tight_width(column)
    least = [_least_width(*each) for each in zip(columns, is_text, strict=True)]
    for floors in (least, [_WIDEST_LETTER] * len(columns)):
        while _across(widths) > width:
            spare = [number for number, floor in enumerate(floors) if widths[number] > floor]
            if not spare:
                break
            widths[max(spare, key=widths.__getitem__)] -= 1
    return widths


def _row_lines(
    row: Sequence[str], widths: Sequence[int], is_text: Sequence[bool], is_header: bool = False
) -> list[str]:
    def padded(text: str, width: int, to_the_left: bool) -> str:
        padding = " " * (width - cell_len(text))
        return text + padding if to_the_left else padding + text

    cells = [wrapped(cell, width) for cell, width in zip(row, widths, strict=True)]
    if is_header:  # It stands on the rule below it.
        cells = [[""] * (max(map(len, cells)) - len(cell)) + cell for cell in cells]
    lines = zip_longest(*cells, fillvalue="")
    return [_GAP.join(map(padded, line, widths, is_text)).rstrip() for line in lines]
