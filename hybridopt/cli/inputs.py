"""What the planning commands share: reading the model and names, and showing the search."""

import csv
import io
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from math import isfinite
from pathlib import Path

from hybridopt.algorithms.result import Progress
from hybridopt.cli.progress import progress
from hybridopt.errors import InputError
from hybridopt.files.model import Model, read_model
from hybridopt.files.moments import read_moment
from hybridopt.files.overrides import parse_overrides
from hybridopt.files.plans.saving import read_plan
from hybridopt.files.progress.cells import FAILURE_WORDS
from hybridopt.model import Plan, Problem
from hybridopt.model.progress.records import FAILED
from hybridopt.report import words


def open_model(path: Path, overrides: list[str] | None, now: str | None = None) -> Model:
    model = read_model(path, parse_overrides(overrides or ()))
    if now is None:
        return model
    return replace(model, now=read_moment(now, "--now", model.ledger.whole, model.ledger.latest))


def followed_plan(given: Path | None, model: Model, problem: Problem) -> Plan | None:
    """The one given; or else the model's, once it has been saved."""
    path = given or (model.plan if model.plan and model.plan.exists() else None)
    return None if path is None else read_plan(path, problem)


def job_names(text: str, problem: Problem) -> list[str]:
    """Names between commas, quoted as in CSV if need be; or between dashes, as in the paper."""
    known = {*problem.job_index, *problem.past.done}
    if text in known:
        return [text]
    if set(text.split("-")) <= known:
        return text.split("-")
    if set(names := [name.strip() for name in text.split(",")]) <= known:
        return names
    rows = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]


def readings(settings: list[str]) -> dict[str, float]:
    found = {}
    for setting in settings:
        name, _, level = (part.strip() for part in setting.rpartition("="))
        if name in found:
            raise InputError(f"--wear: {name!r} is given twice. Give each component once.")
        if name and level.casefold() in FAILURE_WORDS:
            found[name] = FAILED
        elif name and re.fullmatch(r"\+?(\d+\.?\d*|\.\d+)(e[-+]?\d\d?)?", level, re.IGNORECASE):
            found[name] = float(level)
        else:
            raise InputError(
                f"--wear {setting!r}: write NAME=LEVEL with a level of at least 0, such as a=6.1."
            )
    return found


@contextmanager
def search_progress(time_limit: float | None) -> Iterator[Callable[[Progress], None]]:
    """Whatever an algorithm prints goes to stderr too, since stdout is for the result."""
    with progress("Searching") as update, redirect_stdout(sys.stderr):

        def show(state: Progress) -> None:
            best = words.figure(state.objective) if isfinite(state.objective) else "none yet"
            share = min(1, state.seconds / time_limit) if time_limit else None
            update(f"best {best}; Ctrl-C stops and keeps it", share)

        yield show
