"""Timed solves of the stored models, beside their best known plans and the latest release."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from benchmarks import releases
from benchmarks.instances import DATA
from benchmarks.measuring import FRESH, SEEDS, command, excesses, figures, plan_of
from hybridopt import Evaluation, Problem, evaluate, load, load_plan

HEADER = (
    "Model", "Plan", "Seconds", "Best known", "Three seeds", "Above it, %", "Their mean, %",
    "The release's mean, %",
)  # fmt: skip


class Comparison(NamedTuple):
    problem: Problem
    seconds: float
    found: list[Evaluation]
    row: tuple[object, ...]
    """Under `HEADER`."""


def against_best_known(time_limits: Mapping[str, tuple[float, float]]) -> Iterator[Comparison]:
    """Compare each model, given its seconds for thresholds and for limits that look ahead."""
    with releases.unpacked(releases.LATEST) as release:
        for name, limits in time_limits.items():
            for kind, seconds in zip(("flat", "lookahead"), limits, strict=True):
                yield _compared(name, kind, seconds, release)


def mean_excess(evaluations: list[Evaluation], base: Evaluation) -> str:
    """Return by how many percent their mean is above the base."""
    return f"{100 * (np.mean([each.objective for each in evaluations]) / base.objective - 1):+z.1f}"


def _compared(name: str, kind: str, seconds: float, release: str) -> Comparison:
    """The two versions run at the same time, so that the machine's drift hits both alike."""
    model, looks_ahead = DATA / "shop" / f"{name}.toml", kind == "lookahead"
    problem = load(model, {"maintenance.lookahead": looks_ahead})
    solve = "solve", model, "--set", f"maintenance.lookahead={str(looks_ahead).lower()}", "--json"

    def three_seeds(folder: str | None) -> list[Evaluation]:
        command(*solve, "--time-limit", 1, folder=folder)  # It compiles.
        flags = "--workers", 1, "--time-limit", seconds
        runs = [command(*solve, *flags, "--seed", seed, folder=folder) for seed in SEEDS]
        return [evaluate(problem, plan_of(run), **FRESH) for run in runs]

    with ThreadPoolExecutor(2) as cores:
        found, released = cores.map(three_seeds, (None, release))
    best = evaluate(problem, load_plan(model.with_suffix(f".{kind}.json")), **FRESH)
    ours = figures(found), excesses(found, best), mean_excess(found, best)
    row = f"`{name}`", kind, seconds, figures([best]), *ours, mean_excess(released, best)
    return Comparison(problem, seconds, found, row)
