"""`solve`, `evaluate` and `advise` as users call them: a file's name will do for what it holds."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from os import PathLike
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from hybridopt.advice.advise import advise as _advise
from hybridopt.algorithms.solve import solve as _solve
from hybridopt.errors import InputError
from hybridopt.evaluation.evaluate import evaluate as _evaluate
from hybridopt.evaluation.result import Evaluation
from hybridopt.files.model import load
from hybridopt.files.plans.saving import read_plan
from hybridopt.model import Plan, Problem
from hybridopt.notices import with_notices

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


def _taking_files(
    function: Callable[Arguments, Answer], plan_key: str
) -> Callable[Arguments, Answer]:
    @with_notices
    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Answer:
        bound = signature(function).bind(*arguments, **keywords)
        problem = bound.arguments["problem"] = _as_problem(bound.arguments["problem"])
        if bound.arguments.get(plan_key) is not None:
            bound.arguments[plan_key] = _as_plan(plan_key, bound.arguments[plan_key], problem)
        return function(*bound.args, **bound.kwargs)

    call.__module__ = __name__  # So that it can be pickled.
    return call


def _as_problem(given: Any) -> Problem:
    if isinstance(given, str | PathLike):
        return load(given)
    if not isinstance(given, Problem):
        raise InputError(
            f"problem: it is a {type(given).__name__}. Give a Problem or a model file."
        )
    return given


def _as_plan(key: str, given: Any, problem: Problem) -> Plan:
    if isinstance(given, str | PathLike):
        return read_plan(Path(given), problem)
    if not isinstance(given, Plan | Evaluation):
        raise InputError(f"{key}: it is a {type(given).__name__}. Give a Plan, a result or a file.")
    return given.plan if isinstance(given, Evaluation) else given


solve = _taking_files(_solve, "start")
evaluate = _taking_files(_evaluate, "plan")
advise = _taking_files(_advise, "plan")
