"""What the planning commands share: reading the model and names, and showing the search."""

import csv
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from math import isfinite
from pathlib import Path

from hybridopt.algorithms.result import Progress
from hybridopt.cli.progress import progress
from hybridopt.files.model import Model, read_model
from hybridopt.files.overrides import parse_overrides
from hybridopt.report import words


def open_model(path: Path, overrides: list[str] | None) -> Model:
    return read_model(path, parse_overrides(overrides or ()))


def job_names(text: str, model: Model) -> list[str]:
    """Names between commas, quoted as in CSV if need be; or between dashes, as in the paper."""
    names = [name.strip() for name in next(csv.reader([text], skipinitialspace=True), [])]
    known = model.problem.job_index
    if len(names) == 1 and names[0] not in known and set(text.split("-")) <= known.keys():
        return text.split("-")
    return [name for name in names if name]


@contextmanager
def search_progress(time_limit: float | None) -> Iterator[Callable[[Progress], None]]:
    """Whatever an algorithm prints goes to stderr too, since stdout is for the result."""
    with progress("Searching") as update, redirect_stdout(sys.stderr):

        def show(state: Progress) -> None:
            best = words.figure(state.objective) if isfinite(state.objective) else "none yet"
            share = min(1, state.seconds / time_limit) if time_limit else None
            update(f"best {best}; Ctrl-C stops and keeps it", share)

        yield show
