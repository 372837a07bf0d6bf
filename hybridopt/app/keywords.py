"""The keywords of `Project`, where they take a Python value or the text that is typed for it."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

from hybridopt.errors import InputError
from hybridopt.evaluation.result import Evaluation
from hybridopt.files.model import Model, read_model
from hybridopt.files.moments import read_moment
from hybridopt.files.overrides import parse_overrides
from hybridopt.files.plans.saving import read_plan
from hybridopt.files.progress.cells import FAILURE_WORDS
from hybridopt.model import Plan, Problem
from hybridopt.model.progress.records import FAILED

File = str | PathLike[str]
Names = str | Iterable[str] | None
Pairs = Mapping[str, Any] | Names
"""A mapping, or texts of the form KEY=VALUE."""
Time = float | datetime | str | None
AnyPlan = Plan | Evaluation | File | None

_LEVEL = re.compile(r"\+?(\d+\.?\d*|\.\d+)(e[-+]?\d\d?)?", re.IGNORECASE)


def open_model(path: Path, overrides: Pairs, now: Time = None) -> Model:
    """Read the model, with its keys overridden and its time moved on to now."""
    model = read_model(path, overrides_in(overrides))
    if now is None:
        return model
    return replace(model, now=read_moment(now, "`now`", model.ledger.whole, model.ledger.latest))


def overrides_in(given: Pairs) -> dict[str, Any]:
    """Return the values by their dotted keys."""
    return dict(given) if isinstance(given, Mapping) else parse_overrides(names_in(given))


def names_in(given: Names) -> list[str]:
    """List one name or several, which may be given as numbers."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [str(name) for name in given]
    return [] if given is None else [str(given)]


def name_in(given: str | int | None) -> str | None:
    """Take one name, which may be given as a number."""
    return None if given is None else str(given)


def plan_in(keyword: str, given: AnyPlan, problem: Problem) -> Plan:
    """Take a plan, the plan of a result, or the plan in a file."""
    if isinstance(given, str | PathLike):
        return read_plan(Path(given), problem)
    if not isinstance(given, Plan | Evaluation):
        kind = type(given).__name__
        raise InputError(f"{keyword}: it is a {kind}. Give a Plan, a result or a file.")
    return given.plan if isinstance(given, Evaluation) else given


def followed_plan(given: AnyPlan, model: Model, problem: Problem) -> Plan | None:
    """Take the plan that is given or else, once it has been saved, the model's."""
    if given is None and model.plan and model.plan.exists():
        given = model.plan
    return None if given is None else plan_in("plan", given, problem)


def jobs_in(given: Names, problem: Problem) -> list[str]:
    """List job names. One text may hold several, between commas or the paper's dashes."""
    known = {*problem.job_index, *problem.past.done}
    return [name for text in names_in(given) for name in _split(text, known)]


def _split(text: str, known: set[str]) -> list[str]:
    if text in known:
        return [text]
    if set(text.split("-")) <= known:
        return text.split("-")
    if set(names := [name.strip() for name in text.split(",")]) <= known:
        return names
    rows = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]


def pins_in(given: Pairs) -> dict[str, str]:
    """Return the machine that each job is pinned to."""
    if isinstance(given, Mapping):
        return {str(job): str(machine) for job, machine in given.items()}
    pins = {}
    for text in names_in(given):
        job, equals, machine = text.rpartition("=")
        if not equals:
            raise InputError(f"`pin` {text!r}: write JOB=MACHINE. For first place, use `first`.")
        pins[job.strip()] = machine.strip()
    return pins


def readings_in(given: Pairs) -> dict[str, float]:
    """Return each component's reading, which is `FAILED` for a word such as "failed"."""
    if isinstance(given, Mapping):
        given = [f"{name}={_as_typed(level)}" for name, level in given.items()]
    readings = {}
    for text in names_in(given):
        name, _, level = (side.strip() for side in text.rpartition("="))
        if name in readings:
            raise InputError(f"`wear`: {name!r} is given twice. Give each component once.")
        if name and level.casefold() in FAILURE_WORDS:
            readings[name] = FAILED
        elif name and _LEVEL.fullmatch(level):
            readings[name] = float(level)
        else:
            raise InputError(
                f"`wear` {text!r}: write NAME=LEVEL with a level of at least 0, such as a=6.1."
            )
    return readings


def _as_typed(level: Any) -> str:
    """Write a reading out, so that it meets the same checks as one that is typed."""
    is_number = isinstance(level, Real) and not isinstance(level, bool)
    return repr(float(level)) if is_number else str(level)
