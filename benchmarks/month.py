"""A month of following the plan and the advice, beside three usual ways of working."""

import logging
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.measuring import table
from benchmarks.month_policies import FixedInterval, FlatThresholds, PlanAndAdvice, RunToFailure
from benchmarks.month_shop import Costs, month, simulate
from hybridopt.evaluation.statistics import standard_error

MONTHS, TRAINING_MONTHS = 30, 200
CHANGEOVERS = {"Changeovers of 45 minutes": 0.75, "No changeovers": 0.0}


def measure() -> str:
    with ProcessPoolExecutor(len(CHANGEOVERS)) as pool:
        return "\n\n".join(pool.map(_compared, CHANGEOVERS))


def _compared(name: str) -> str:
    logging.getLogger("hybridopt").setLevel(logging.ERROR)
    changeover, months = CHANGEOVERS[name], [month(seed) for seed in range(MONTHS)]
    training = [month(MONTHS + seed) for seed in range(TRAINING_MONTHS)]
    usual = {
        "Due-date order, run to failure": RunToFailure(),
        "Due-date order, tuned service intervals": FixedInterval.tuned(training, changeover),
        "Due-date order, tuned flat thresholds": FlatThresholds.tuned(training, changeover),
    }
    costs = {
        label: np.array([simulate(orders, changeover, policy) for orders in months])
        for label, policy in usual.items()
    }
    ours = np.array(
        [
            simulate(each, changeover, PlanAndAdvice(changeover, seed))
            for seed, each in enumerate(months)
        ]
    )
    rows = [(label, *_figures(own), _saving(ours, own)) for label, own in costs.items()]
    header = (name, "Cost", *(item.capitalize() for item in Costs._fields), "Ours is lower by, %")
    return table(header, [*rows, ("Our plan and advice", *_figures(ours), "")])


def _figures(costs: np.ndarray) -> list[str]:
    columns = [costs.sum(1), *costs.T]
    return [f"{each.mean():,.0f} ± {standard_error(each):,.0f}" for each in columns]


def _saving(ours: np.ndarray, theirs: np.ndarray) -> str:
    """Of the means, with the error from the paired months."""
    own, other = ours.sum(1), theirs.sum(1)
    ratio = own.mean() / other.mean()
    error = standard_error(own - ratio * other) / other.mean()
    return f"{100 * (1 - ratio):.1f} ± {100 * error:.1f}"
