"""How often `fit` chooses the right model of an invented log, and how near it comes to the life."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.invented_logs import KINDS, Kind
from benchmarks.measuring import table
from hybridopt import fit
from hybridopt.model.gamma_process import life_moments

LOGS = 200


def measure() -> str:
    header = (
        "Truth", "Right model, %", "Interval covers, %", "Mean life, % of truth",
        "Its s.d., % of truth",
    )  # fmt: skip
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        return table(header, [(name, *_row(kind, path)) for name, kind in KINDS.items()])


def _row(kind: Kind, path: Path) -> list[str]:
    part = kind.part
    mean, deviation = life_moments(part.failure, part.shape, part.scale, part.variation)
    fits = [fit(kind.write(path, seed), failure=part.failure) for seed in range(LOGS)]
    truth = part.curve is not None, part.variation > 0
    right = [("curve" in each.component, "variation" in each.component) == truth for each in fits]
    covers = [each.life_interval[0] < mean < each.life_interval[1] for each in fits]
    means = [each.mean_life / mean for each in fits]
    deviations = [each.life_sd / deviation for each in fits]
    return [_share(right), _share(covers), _range(means), _range(deviations)]


def _share(outcomes: list[bool]) -> str:
    share = np.mean(outcomes)
    return f"{100 * share:.0f} ± {100 * np.sqrt(share * (1 - share) / len(outcomes)):.1f}"


def _range(ratios: list[float]) -> str:
    low, median, high = 100 * np.quantile(ratios, [0.05, 0.5, 0.95])
    return f"{median:.0f} ({low:.0f} to {high:.0f})"
