"""The plain functions as users call them: a file's name will do for what it holds."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from hybridopt.advice.advise import advise as _advise
from hybridopt.algorithms.solve import solve as _solve
from hybridopt.app.keywords import plan_in
from hybridopt.errors import InputError
from hybridopt.evaluation.evaluate import evaluate as _evaluate
from hybridopt.files.model import load
from hybridopt.model import Problem
from hybridopt.notices import with_notices

if TYPE_CHECKING:
    from hybridopt.fitting.result import Fit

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
            bound.arguments[plan_key] = plan_in(plan_key, bound.arguments[plan_key], problem)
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


solve = _taking_files(_solve, "start")
evaluate = _taking_files(_evaluate, "plan")
advise = _taking_files(_advise, "plan")


@with_notices
def fit(log: str | PathLike[str], *, failure: float | None = None, **options: Any) -> "Fit":
    """Find the simplest model of wear that an inspection log supports. Needs the `fit` extra.

    Parameters
    ----------
    log
        A CSV file or a workbook. Or a model, or the progress table beside it: `wear` then names
        the component.
    failure
        The reading at which a part has failed.
    **options
        How to read and fit the log, as the flags of `hybridopt fit` with underscores: `unit`,
        `time` and `wear` name columns, and docs/files.md has the rest.

    Returns
    -------
    Fit
        The model, why it was chosen, and notes on how the log was read.

    Raises
    ------
    InputError
        If the log cannot be read, is ambiguous or is too short to fit, or the extra is missing.
    """
    from hybridopt.files.progress.fitting import fit_file  # Slow to load, and only for this.

    return fit_file(Path(log), options, failure)
