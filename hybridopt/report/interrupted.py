"""Sparing someone who has pressed Ctrl-C a wait for the compiler."""

from collections.abc import Callable
from typing import TypeVar

from hybridopt.algorithms.result import Result
from hybridopt.evaluation.result import Evaluation

Part = TypeVar("Part")


def unless_cut_short(make: Callable[[], Part], evaluation: Evaluation) -> Part | None:
    """Make a part of the report, or leave it out if that would mean compiling after a Ctrl-C."""
    if not isinstance(evaluation, Result) or evaluation.status != "interrupted":
        return make()
    if not evaluation.evaluations:
        return None  # The search had not begun, and even Numba may be left half imported.

    from hybridopt.simulation.kernel.loading import unless_it_must_compile

    with unless_it_must_compile():
        return make()
    return None
