"""A study's statistics: summaries over seeds, and comparisons of algorithms."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

Row = dict[str, Any]
_TIE = 1e-6
"""The relative accuracy of an evaluation. Smaller differences are not wins."""


def cell_of(row: Row, factors: Sequence[str]) -> tuple[str, ...]:
    """Return the row's values of these factors, as a key to group rows by."""
    return tuple(str(row[factor]) for factor in factors)


def excess_over_best(rows: Sequence[Row], factors: Sequence[str]) -> list[float | None]:
    """Return each run's objective as a share above the best that any run found for its problem."""
    problem_factors = [factor for factor in factors if not factor.startswith("algorithm.")]
    best: dict[tuple[str, ...], float] = defaultdict(lambda: np.inf)
    for row in rows:
        if row["objective"] is not None:
            cell = cell_of(row, problem_factors)
            best[cell] = min(best[cell], row["objective"])

    def excess(row: Row) -> float | None:
        least = best[cell_of(row, problem_factors)]
        if row["objective"] is None or (least == 0 and row["objective"] > 0):
            return None
        return row["objective"] / least - 1 if least else 0.0

    return [excess(row) for row in rows]


def summarise(rows: Sequence[Row], factors: Sequence[str]) -> list[Row]:
    """Summarise the runs over their seeds, in one row per problem and algorithm."""
    groups = defaultdict(list)
    for row in rows:
        groups[cell_of(row, [*factors, "algorithm"])].append(row)
    return [_summary_of(group, factors) for group in groups.values()]


def _summary_of(group: list[Row], factors: Sequence[str]) -> Row:
    def mean(key: str) -> float | None:
        values = [row[key] for row in group if row[key] is not None]
        return float(np.mean(values)) if values else None

    objectives = [row["objective"] for row in group if row["objective"] is not None]
    return {key: group[0][key] for key in (*factors, "algorithm")} | {
        "runs": len(group),
        "failed": len(group) - len(objectives),
        "best": min(objectives, default=None),
        "mean": mean("objective"),
        "std": float(np.std(objectives, ddof=1)) if len(objectives) > 1 else None,
        "standard_error": mean("standard_error"),
        "above_best": mean("above_best"),
        "gap": mean("gap"),
        "runtime": mean("runtime"),
    }


def compare(rows: Sequence[Row], factors: Sequence[str]) -> list[Row]:
    """Compare each two algorithms by Wilcoxon's signed-rank test, paired by problem and seed."""
    from scipy.stats import wilcoxon

    by_algorithm: dict[str, dict[tuple[str, ...], float]] = defaultdict(dict)
    for row in rows:
        if row["objective"] is not None:
            by_algorithm[row["algorithm"]][cell_of(row, [*factors, "seed"])] = row["objective"]
    comparisons = []
    for (first, ones), (second, others) in combinations(by_algorithm.items(), 2):
        if not (pairs := [(ones[key], others[key]) for key in ones if key in others]):
            continue
        one, other = np.transpose(pairs)
        differences = (one - other) / np.maximum(np.maximum(one, other), 1e-300)
        decided = differences[np.abs(differences) > _TIE]
        method = "approx" if len(decided) > 50 else "exact"
        comparisons.append(
            {
                "first": first,
                "second": second,
                "pairs": len(pairs),
                "first_better": int((decided < 0).sum()),
                "second_better": int((decided > 0).sum()),
                "mean_difference": float(differences.mean()),
                "p_value": float(wilcoxon(decided, method=method).pvalue) if len(decided) else 1.0,
            }
        )
    return comparisons
