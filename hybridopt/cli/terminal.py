"""Printing. Results go to stdout, all else to stderr, and users' text stays text."""

import json
import logging
import os
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

WIDTH = 80
_TABLE_INDENT = "  "
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def plain(text: str) -> str:
    """Spell out the characters that a terminal would obey rather than show."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def say(text: str = "") -> None:
    _write(plain(text), sys.stdout)


def say_wrapped(text: str, indent: str = "") -> None:
    """Within the width. An indent such as "- " begins the first line, and the rest hang from it."""
    lines = _lines(text, WIDTH - len(indent))
    margins = [indent] + [" " * len(indent)] * (len(lines) - 1)
    for margin, line in zip(margins, lines, strict=True):
        say((margin + line).rstrip())


def tell(text: str) -> None:
    """Wrapped for a person only: in a log, a message stays on one line."""
    lines = _lines(text, WIDTH) if sys.stderr.isatty() else [plain(text)]
    _write("\n".join(lines), sys.stderr)


def say_json(document: Any) -> None:
    _write(json.dumps(document, indent=2, allow_nan=False), sys.stdout)


def say_table(
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    left: Sequence[int],
    optional: Sequence[str] = (),
) -> None:
    """Aligned columns within the width, never cut short.

    Those numbered in `left` hold text, which may wrap, and the rest figures or dates. Those named
    in `optional`, which must come after the text, are left out in turn until the others fit.
    """
    from hybridopt.cli.wrapping import fits, table_lines

    width = WIDTH - len(_TABLE_INDENT)
    table = [[plain(cell).replace("\n", " ") for cell in row] for row in (header, *rows)]
    for name in optional:
        if name in table[0] and not fits(table, width):
            column = table[0].index(name)
            table = [row[:column] + row[column + 1 :] for row in table]
    say("\n".join((_TABLE_INDENT + line).rstrip() for line in table_lines(table, left, width)))


def _lines(text: str, width: int) -> list[str]:
    from hybridopt.cli.wrapping import wrapped

    return [line for given in plain(text).split("\n") for line in wrapped(given, width)]


def _write(text: str, stream: TextIO) -> None:
    try:
        print(text, file=stream, flush=True)
    except BrokenPipeError:
        # A reader such as `head` has seen enough, but there may still be files to write.
        with open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())


class NoticeHandler(logging.Handler):
    """Shows the package's log on stderr."""

    def emit(self, record: logging.LogRecord) -> None:
        tell(("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())
