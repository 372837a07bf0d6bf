"""The algorithms side by side at equal time, with a convergence plot."""

from functools import partial
from pathlib import Path

from matplotlib.axes import Axes

from benchmarks.instances import like_the_paper
from benchmarks.measuring import mean_percent, table
from benchmarks.pymoo_ga import pymoo_ga
from hybridopt import Result, solve
from hybridopt.report.figures import SERIES, legend_above, prepared, save_figure

PLOT = Path(__file__).parent.parent / "docs" / "images" / "convergence.png"
SECONDS = {10: 2, 30: 4, 50: 5, 100: 8}
SEEDS = (21, 22, 23)
ENTRANTS = {
    "hybrid": {"algorithm": "hybrid"},
    "anneal": {"algorithm": "anneal"},
    "rule": {"algorithm": "rule"},
    "ga": {"algorithm": "ga", "generations": 10**6},
    "pymoo GA": {"algorithm": pymoo_ga},
}


def measure() -> str:
    rows = []
    for jobs, seconds in SECONDS.items():
        excess: dict[str, list[float]] = {name: [] for name in ENTRANTS}
        for seed in SEEDS:
            problem = like_the_paper(jobs, seed)
            results = {
                name: solve(problem, time_limit=seconds, **how) for name, how in ENTRANTS.items()
            }
            best = min(result.objective for result in results.values())
            for name, result in results.items():
                excess[name].append(result.objective / best - 1)
        rows.append((jobs, seconds, *map(mean_percent, excess.values())))
    save_figure(PLOT, partial(_plot, results, best), (7, 3.4))
    return table(("Jobs", "Seconds", *ENTRANTS), rows)


def _plot(results: dict[str, Result], best: float, ax: Axes) -> None:
    ax = prepared(ax)
    for (name, result), colour in zip(results.items(), SERIES, strict=False):
        seconds = [*(step.seconds for step in result.history), result.runtime]
        excess = [max(0, 100 * (step.objective / best - 1)) for step in result.history]
        ax.step(seconds, [*excess, excess[-1]], where="post", color=colour, label=name)
    ax.set_yscale("symlog", linthresh=0.1)
    ax.yaxis.set_major_formatter("{x:g}%")
    ax.set(xlabel="seconds", ylabel="above the best plan found", xlim=(0, None), ylim=(-0.01, None))
    ax.grid(alpha=0.3)
    legend_above(ax, 5)
