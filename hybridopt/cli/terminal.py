"""Printing. Results go to stdout, all else to stderr, and users' text stays text."""

import json
import logging
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TextIO

WIDTH = 80
_TABLE_INDENT = "  "
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# Users' own text stands in quotes, and is left as it is.
_QUOTE_OR_KEYWORD = re.compile(r"(?<!\w)'[^']*'|`(?P<keyword>[a-z_]+)(?: = (?P<value>[^`]+))?`")


def plain(text: str) -> str:
    """Spell out the characters that a terminal would obey rather than show."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def with_flags(message: str) -> str:
    """Show the keywords that a message has in backticks as flags: `now` becomes --now."""

    def as_flag(match: re.Match[str]) -> str:
        if match["keyword"] is None:
            return match[0]
        flag, value = "--" + match["keyword"].replace("_", "-"), match["value"]
        if value is None:
            return flag
        return f"{flag} {value}" if " " in value else f"""{flag} {value.strip('"')}"""

    return _QUOTE_OR_KEYWORD.sub(as_flag, message)


def say(text: str = "") -> None:
    """Print a line of the result on stdout."""
    _write(plain(text), sys.stdout)


def say_wrapped(text: str, indent: str = "") -> None:
    """Print wrapped text. An indent such as "- " begins the first line, and the rest align."""
    lines = _lines(text, WIDTH - len(indent))
    margins = [indent] + [" " * len(indent)] * (len(lines) - 1)
    for margin, line in zip(margins, lines, strict=True):
        say((margin + line).rstrip())


def tell(text: str) -> None:
    """Print a message on stderr. It is wrapped on a terminal, but stays on one line in a log."""
    text = with_flags(text)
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
    """Print aligned columns within the width, and never cut a cell short.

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


class _NoticeHandler(logging.Handler):
    """Shows the package's notes and warnings on stderr, as they arise."""

    held_warnings: list[str] | None = None

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno < logging.WARNING:
            tell(record.getMessage())
        elif self.held_warnings is None:
            tell(f"Warning: {record.getMessage()}")
        else:
            self.held_warnings.append(f"Warning: {record.getMessage()}")

    def tell_held_warnings(self) -> None:
        while self.held_warnings:
            tell(self.held_warnings.pop(0))


NOTICE_HANDLER = _NoticeHandler()


@contextmanager
def warnings_last() -> Iterator[None]:
    """Hold the warnings back until the block ends, so that a long result cannot bury them."""
    NOTICE_HANDLER.held_warnings = []
    try:
        yield
    finally:
        NOTICE_HANDLER.tell_held_warnings()
        NOTICE_HANDLER.held_warnings = None
