"""Saving a plan to a file, and reading it back, perhaps after someone has edited it."""

import json
import re
from collections.abc import Mapping
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from hybridopt.errors import InputError, prefixed
from hybridopt.evaluation.result import FORMATS, Evaluation
from hybridopt.files.plans.tables import read_plan_table, write_csv, write_xlsx
from hybridopt.files.tables.names import Spellings, unmangled
from hybridopt.files.tables.table import is_totals_label
from hybridopt.files.tables.text import MEGABYTE, check_input, decode
from hybridopt.model import Plan, Problem
from hybridopt.model.remainder import remainder, with_stand_ins
from hybridopt.outputs import check_output, write_text
from hybridopt.search.precedence import Precedence

SUFFIXES = (".json", ".csv", ".xlsx")
_MAX_JSON_BYTES = 500 * MEGABYTE
_JSON_START = re.compile(rb"(```\w*)?\s*([{\[]|//|/\*)")


def save_plan(evaluation: Evaluation, path: str | PathLike[str]) -> None:
    """Save a plan with its expected times. The file is replaced only once it is whole.

    Parameters
    ----------
    evaluation
        What `solve` or `evaluate` returned.
    path
        Ends in .json, .csv or .xlsx.

    Raises
    ------
    InputError
        If the file cannot be written, or has another ending.
    """
    path = Path(path)
    check_output(path, SUFFIXES)
    if path.suffix.lower() == ".json":
        write_text(path, json.dumps(evaluation.to_dict(), indent=2, allow_nan=False) + "\n")
    elif path.suffix.lower() == ".csv":
        write_csv(evaluation, path)
    else:
        write_xlsx(evaluation, path)


def load_plan(path: str | PathLike[str], problem: Problem | None = None) -> Plan:
    """Read a saved plan, which may have been edited since.

    Parameters
    ----------
    path
        A JSON, CSV or Excel file.
    problem
        If given, the sequence is checked against it, and names that Excel mangled are mended.

    Returns
    -------
    Plan
        The sequence, machines, thresholds, limits and components to maintain first.

    Raises
    ------
    InputError
        If the file is not a plan, is of a later format, or does not fit `problem`.
    """
    plan = read_plan(Path(path), problem)
    if problem is not None:
        with prefixed(f"{path}: "):
            problem = with_stand_ins(problem, plan)
            left = remainder(plan, problem)
            _check_jobs(left, problem)
            left.assignment(problem)  # Raises if a job cannot run on its machine.
    return plan


def read_plan(path: Path, problem: Problem | None) -> Plan:
    """Read a plan as `load_plan` does, but accept one whose jobs are no longer the problem's."""
    with prefixed(f"{path}: "):
        check_input(path, _MAX_JSON_BYTES)
        with path.open("rb") as file:
            is_json = _JSON_START.match(re.sub(rb"[\0\x80-\xff]", b"", file.read(200)))
        keys = _read_json(path) if is_json else read_plan_table(path)
        if problem is None:
            return Plan(**keys)
        if is_json:
            return _with_jobs_of(problem, Plan(**keys))
        plan = _with_jobs_of(problem, Plan(**_with_names_of(problem, keys)))
        return _interleaved(problem, plan) if problem.shop.has_several else plan


def _check_jobs(plan: Plan, problem: Problem) -> None:
    try:
        plan.order(problem)
    except InputError as error:
        if set(plan.sequence) == set(problem.job_index):
            raise
        raise InputError(
            f"{error} If jobs have come or gone since, re-plan from it: solve with `start`."
        ) from None


def _with_names_of(problem: Problem, keys: dict[str, Any]) -> dict[str, Any]:
    """Spell components and machines as the problem does, since people retype them in any case."""
    mend = Spellings(component.name for component in problem.components).mended

    def mended(by_component: dict[str, Any]) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        for name, own in by_component.items():
            merged.setdefault(mend(name), {}).update(own)
        return merged

    machines = Spellings(problem.shop.names)
    return keys | {
        "machines": {job: machines.mended(name) for job, name in keys["machines"].items()},
        "thresholds": mended(keys["thresholds"]),
        "limits": {job: mended(own) for job, own in keys["limits"].items()},
        "maintain_first": [mend(name) for name in keys["maintain_first"]],
    }


def _with_jobs_of(problem: Problem, plan: Plan) -> Plan:
    """Drop any rows of totals, and mend the names of jobs and machines that Excel has mangled."""
    known = {*problem.job_index, *problem.past.done}
    totals = {name for name in plan.sequence if name not in known and is_totals_label(name)}
    kept = [name for name in plan.sequence if name not in totals]
    mended = unmangled(kept, known)
    names = dict(zip(kept, mended, strict=True))

    def renamed(by_job: Mapping[str, Any]) -> dict[str, Any]:
        return {names.get(job, job): own for job, own in by_job.items() if job not in totals}

    typed = list(dict.fromkeys(plan.machines.values()))
    meant = dict(zip(typed, unmangled(typed, problem.shop.index), strict=True))
    machines = {job: meant[name] for job, name in renamed(plan.machines).items()}
    return plan.replace(sequence=mended, limits=renamed(plan.limits), machines=machines)


def _interleaved(problem: Problem, plan: Plan) -> Plan:
    """Merge rows sorted by machine into one order that keeps `after` and each machine's queue."""
    left = remainder(plan, problem)
    if sorted(left.sequence) != sorted(problem.job_index):
        return plan
    order = np.array([problem.job_index[name] for name in left.sequence])
    queues: dict[str | None, list[int]] = {}
    for job in order.tolist():
        queues.setdefault(_machine_in(left, problem, job), []).append(job)
    queues.pop(None, None)
    pairs = [pair for queue in queues.values() for pair in pairwise(queue)]
    neighbours = np.array(pairs, np.intp).reshape(-1, 2)
    merged = Precedence(len(order), np.vstack([problem.arrays.arcs, neighbours])).repaired(order)
    if len(merged) < len(order):
        return plan
    done = [name for name in plan.sequence if name not in problem.job_index]
    return plan.replace(sequence=[*done, *(problem.jobs[job].name for job in merged)])


def _machine_in(plan: Plan, problem: Problem, job: int) -> str | None:
    """Return the machine that the plan gives a job, even if the job can no longer run there."""
    if not problem.jobs[job].least_duration:
        return None
    possible = np.flatnonzero(problem.shop.can_run[:, job])
    only = problem.shop.names[possible[0]] if len(possible) == 1 else None
    return plan.machines.get(problem.jobs[job].name, only)


def _read_json(path: Path) -> dict[str, Any]:
    text = decode(path.read_bytes())
    try:
        document = json.loads(text.content)
    except (ValueError, RecursionError) as error:
        remedy = "Correct it, or save it again."
        raise InputError(f"this is not valid JSON ({error}). {remedy}") from None
    if not isinstance(document, dict) or "sequence" not in document:
        raise InputError('a plan is an object with the keys "sequence" and "thresholds".')
    if str(document.get("format", 1)).removesuffix(".0") not in map(str, FORMATS):
        raise InputError(
            f"format {document['format']!r} is unknown to this release, which reads formats "
            f"up to {FORMATS[-1]}. Upgrade hybridopt."
        )
    given = {key: document[key] for key in Plan.model_fields if document.get(key)}
    return given | {"sequence": document["sequence"]}
