"""A progress bar on stderr."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from math import isfinite
from typing import TYPE_CHECKING

from hybridopt.cli.terminal import plain, tell

if TYPE_CHECKING:
    from hybridopt.algorithms.result import LiveProgress

_SECONDS_BETWEEN_LINES = 5

Update = Callable[[str, float | None], None]
"""Takes a few words on the state of the work, and the share done if that is known."""


@contextmanager
def search_progress() -> Iterator[Callable[["LiveProgress"], None]]:
    """Show a search's best cost. Whatever an algorithm prints goes to stderr meanwhile."""
    from hybridopt.report.words import figure

    with progress("Searching") as update, redirect_stdout(sys.stderr):

        def show(state: "LiveProgress") -> None:
            best = figure(state.objective) if isfinite(state.objective) else "none yet"
            update(f"best {best}; Ctrl-C stops and keeps it", state.share_of_time)

        yield show


@contextmanager
def progress(title: str) -> Iterator[Update]:
    """Show a live bar on a terminal or, in a pipe or a log, a line every few seconds."""
    if not sys.stderr.isatty():
        yield _line_by_line(title)
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    text = TextColumn("{task.description}", markup=False)
    columns = (TextColumn(title, markup=False), BarColumn(), TimeElapsedColumn(), text)
    console = Console(file=sys.stderr)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)

        def update(state: str, share: float | None) -> None:
            total = None if share is None else 1
            bar.update(task, description=plain(state), total=total, completed=share or 0)

        yield update


def _line_by_line(title: str) -> Update:
    last_shown = time.monotonic()

    def update(state: str, share: float | None) -> None:
        nonlocal last_shown
        if time.monotonic() - last_shown >= _SECONDS_BETWEEN_LINES:
            last_shown = time.monotonic()
            tell(f"{title}{'' if share is None else f' ({share:.0%})'}: {state}")

    return update
