"""Timed solves of the stored models, beside their best known plans."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from benchmarks.instances import DATA
from benchmarks.measuring import FRESH, excesses, figures, solved
from hybridopt import Evaluation, Problem, evaluate, load, load_plan

HEADER = ("Model", "Plan", "Seconds", "Best known", "Three seeds", "Above it, %")


class Comparison(NamedTuple):
    problem: Problem
    seconds: float
    found: list[Evaluation]
    row: tuple[object, ...]
    """Under `HEADER`."""


def against_best_known(time_limits: Mapping[str, tuple[float, float]]) -> Iterator[Comparison]:
    """By model: the seconds for thresholds, and for limits that look ahead."""
    for name, limits in time_limits.items():
        for kind, seconds in zip(("flat", "lookahead"), limits, strict=True):
            model = DATA / "shop" / f"{name}.toml"
            problem = load(model, {"maintenance.lookahead": kind == "lookahead"})
            best = evaluate(problem, load_plan(model.with_suffix(f".{kind}.json")), **FRESH)
            _, found = solved(problem, "--time-limit", seconds)
            row = f"`{name}`", kind, seconds, figures([best]), figures(found), excesses(found, best)
            yield Comparison(problem, seconds, found, row)
