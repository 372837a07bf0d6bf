"""One run, complete in itself, so that a worker needs none of the client's files."""

import sys
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from hybridopt.algorithms.solve import solve
from hybridopt.model import Algorithm, Problem
from hybridopt.version import __version__

Record = dict[str, Any]
_KEPT = (
    "objective", "standard_error", "status", "bound", "gap", "runtime", "evaluations",
    "evaluator", "sequence", "machines", "thresholds", "limits", "maintain_first", "costs",
)  # fmt: skip


@dataclass(frozen=True)
class Task:
    key: str
    """A digest of all that the result depends on."""
    problem: Problem
    settings: Algorithm
    source: str | None = None
    """The text of a user's algorithm module, if it is a loose file."""
    version: str = __version__


def failure(error: BaseException) -> Record:
    return {"status": "failed", "error": f"{type(error).__name__}: {error}"}


def perform(task: Task) -> Record:
    try:
        if task.version != __version__:
            raise RuntimeError(f"the worker has hybridopt {__version__}, not {task.version}")
        problem = task.problem.replace(algorithm=task.settings)
        document = solve(problem, _shipped_algorithm(task)).to_dict()
    except (Exception, SystemExit) as error:
        return failure(error)
    return {"version": __version__} | {key: document[key] for key in _KEPT if key in document}


def _shipped_algorithm(task: Task) -> Any:
    if task.source is None:
        return None
    name, _, function = task.settings.name.partition(":")
    # A fresh module each time: a long-lived worker must not keep an older version of it.
    alias = f"{name}_{task.key}"
    module = sys.modules[alias] = ModuleType(alias)
    try:
        exec(compile(task.source, f"{name}.py", "exec"), vars(module))
    finally:
        sys.modules.pop(alias, None)
    return getattr(module, function)
