"""From a study file to its runs."""

import hashlib
import json
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, field_validator

from hybridopt.algorithms.registry import BUILT_IN, checked_settings, find_algorithm, importing_from
from hybridopt.errors import InputError, prefixed
from hybridopt.files.model import read_model
from hybridopt.files.overrides import dotted
from hybridopt.files.toml import read_toml
from hybridopt.model import MAX_JOBS, Algorithm, Job, Problem
from hybridopt.model.base import Count, Frozen, Whole
from hybridopt.studies.task import Task

MAX_RUNS = 100_000


def _one_or_more(value: Any) -> Any:
    values = value if isinstance(value, list | tuple) else [value]
    if not values:
        raise ValueError("the list is empty. Give at least one value.")
    if len(set(map(repr, values))) < len(values):
        raise ValueError("a value is listed twice. List each once.")
    return values


_OneOrMore = BeforeValidator(_one_or_more)


class Instances(Frozen):
    """Jobs drawn as in the paper, in place of the model's."""

    jobs: Annotated[Sequence[Annotated[Count, Field(le=MAX_JOBS)]], _OneOrMore]
    count: Count = 1
    """How many instances of each size are drawn."""
    seed: Whole = 0


class _StudyFile(Frozen):
    """The keys of a study file."""

    model: Annotated[Sequence[str], _OneOrMore]
    algorithms: Annotated[Sequence[Any], _OneOrMore] | None = None
    """Names, or `[algorithm]` tables with an optional `label`. The default is the model's own."""
    seeds: Annotated[Sequence[Whole], _OneOrMore] = (0,)
    """The seeds. The file may give a count instead, which is of seeds from 0."""
    set: Mapping[str, Any] = Field(default_factory=dict)
    grid: Mapping[str, Annotated[Sequence[Any], _OneOrMore]] = Field(default_factory=dict)
    instances: Instances | None = None

    @field_validator("seeds", mode="before")
    @classmethod
    def _count_to_list(cls, seeds: Any) -> Any:
        if isinstance(seeds, list | tuple):
            return seeds
        count = re.fullmatch(r"\s*(\d{1,9})(\.0*)?\s*", str(seeds))
        if not count or not 1 <= int(count[1]) <= MAX_RUNS:
            raise ValueError(f"give a count from 1 to {MAX_RUNS:,}, or a list such as [0, 1].")
        return list(range(int(count[1])))

    @field_validator("set", "grid", mode="before")
    @classmethod
    def _flatten(cls, table: Any) -> Any:
        return dotted(table) if isinstance(table, Mapping) else table


@dataclass(frozen=True)
class PlannedRun:
    """One run of a study: a problem, an algorithm's label, and the task that a worker is sent."""

    cell: Mapping[str, Any]
    """What sets its problem apart: the model, grid values and instance."""
    algorithm: str
    task: Task


def plan_runs(path: Path) -> list[PlannedRun]:
    """List a study's runs. Every problem is checked now, so that no mistake surfaces hours in."""
    with prefixed(f"{path}: "):
        spec = _StudyFile(**read_toml(path))
        _check_study(spec)
        runs = []
        for cell, problem in _cells(spec, path.parent):
            model = problem.model_dump(mode="json", exclude={"algorithm"}, exclude_defaults=True)
            digest = _digest(model)
            for label, settings in _algorithms(spec, problem).items():
                source, fingerprint = _user_code(settings.name, path.parent)
                for seeded in (settings.replace(seed=seed) for seed in spec.seeds):
                    keys = seeded.model_dump(mode="json", exclude_defaults=True)
                    task = Task(_digest([digest, keys, fingerprint]), problem, seeded, source)
                    runs.append(PlannedRun(cell, label, task))
        return runs


def _digest(data: Any) -> str:
    """Hash `data`. Callers leave defaults out, so that a key added later changes nothing."""
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:24]


def _check_study(spec: _StudyFile) -> None:
    factors = (spec.model, spec.seeds, spec.algorithms or [None], *spec.grid.values())
    runs = prod(map(len, factors))
    runs *= len(spec.instances.jobs) * spec.instances.count if spec.instances else 1
    if runs > MAX_RUNS:
        raise InputError(f"{runs:,} runs is past the limit of {MAX_RUNS:,}. Split the study.")
    if "algorithm.seed" in {**spec.grid, **spec.set}:
        raise InputError("algorithm.seed: a study sets this itself. List seeds = [...] instead.")
    if spec.algorithms and "algorithm.name" in spec.grid:
        raise InputError("algorithm.name: it is in the grid and under algorithms. Keep one.")
    if spec.instances and any(key.split(".")[0] == "jobs" for key in {**spec.grid, **spec.set}):
        raise InputError("instances: they replace the jobs, so no jobs key can be set as well.")


def _cells(spec: _StudyFile, folder: Path) -> Iterator[tuple[dict[str, Any], Problem]]:
    for model, *values in product(spec.model, *spec.grid.values()):
        point = dict(zip(spec.grid, values, strict=True))
        problem = read_model(folder / model, {**spec.set, **point}).problem
        cell = {"model": model, **point}
        if (drawn := spec.instances) is None:
            yield cell, problem
            continue
        for jobs, seed in product(drawn.jobs, range(drawn.seed, drawn.seed + drawn.count)):
            yield cell | {"n": jobs, "instance": seed}, problem.replace(jobs=paper_jobs(jobs, seed))


def _algorithms(spec: _StudyFile, problem: Problem) -> dict[str, Algorithm]:
    by_label = {}
    for entry in spec.algorithms or [problem.algorithm.name]:
        keys = dict(entry) if isinstance(entry, Mapping) else {"name": entry}
        label = keys.pop("label", None)
        with prefixed("algorithms: "):
            settings = checked_settings(problem.algorithm.replace(**keys))
        if (label := str(label or settings.name)) in by_label:
            raise InputError(f"algorithms: two are called {label!r}. Give each its own label.")
        by_label[label] = settings
    return by_label


def _user_code(name: str, folder: Path) -> tuple[str | None, str | None]:
    """Return a user's source twice: to send to workers, if it is a loose file, and to hash."""
    with importing_from(folder):
        find_algorithm(name)
    if name in BUILT_IN:
        return None, None
    module = name.partition(":")[0]
    file = Path(getattr(sys.modules[module], "__file__", None) or "")
    if file.suffix != ".py":
        return None, None
    source = file.read_text(encoding="utf-8-sig")
    is_nearby = file.parent.resolve() in (folder.resolve(), Path.cwd().resolve())
    is_loose = is_nearby and "." not in module
    return source if is_loose else None, source


def paper_jobs(count: int, seed: int) -> list[Job]:
    """Draw jobs as in the paper's Table 1: durations from U(1, 7), and whole weights to 10."""
    rng = np.random.default_rng([count, seed])
    durations = rng.uniform(1, 7, count).round(2).tolist()
    weights = rng.integers(1, 11, count).tolist()
    return [Job(name=str(i + 1), duration=durations[i], weight=weights[i]) for i in range(count)]
