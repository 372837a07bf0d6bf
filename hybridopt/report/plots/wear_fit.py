"""An inspection log over the model that was fitted to it."""

import numpy as np
from matplotlib.axes import Axes
from scipy.stats import CensoredData, ecdf

from hybridopt.fitting.findings import Findings
from hybridopt.fitting.lives import Lives
from hybridopt.fitting.result import Fit
from hybridopt.model import Floats
from hybridopt.model.gamma_process import chance_to_reach
from hybridopt.report.figures import BLUE, INK, RED, label, legend_above, name_axes, prepared

_MOST_PATHS, _MOST_POINTS = 100, 2_000
_TIMES, _HALVINGS = 120, 20
_BAND = (0.05, 0.5, 0.95)
_LIVES_SHOWN = 3  # standard deviations past the mean


def plot_fit(fit: Fit, ax: Axes | None = None) -> Axes:
    """Plot each history of wear over the band that should hold 90% of them, and any lives above.

    A history that begins on a worn part is drawn from the age at which that wear is usual.

    Parameters
    ----------
    fit
        What `fit` returned.
    ax
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        Those of the histories.
    """
    ax = prepared(ax)
    found = fit.findings
    paths, process, sign = found.paths, found.choice.process, found.histories.sign
    ages = paths.since_start(paths.time) + _first_ages(found)[paths.history]
    for number in range(0, paths.count, 1 + paths.count // _MOST_PATHS):
        own = np.arange(paths.firsts[number], paths.lasts[number] + 1)
        shown = own[:: 1 + len(own) // _MOST_POINTS]
        name = None if number else "readings"
        ax.plot(ages[shown], sign * paths.wear[shown], color=INK, lw=0.7, alpha=0.6, label=name)

    end = float(ages.max())
    if fit.mean_life is not None and fit.life_sd is not None:
        end = max(end, fit.mean_life + _LIVES_SHOWN * fit.life_sd)
    times = np.linspace(0, end, _TIMES)
    low, median, high = sign * _quantiles(found, times)
    band = "fitted 90% band, without noise" if fit.noise else "fitted 90% band"
    ax.fill_between(times, low, high, color=BLUE, alpha=0.2, linewidth=0, label=band)
    ax.plot(times, median, color=BLUE, linewidth=2, label="fitted median")
    levels = np.array([min(found.start, paths.wear.min()), max(found.failure, paths.wear.max())])
    levels[1] += 0.05 * np.ptp(levels)
    ax.set(xlim=(0, end), ylim=sorted(sign * levels))
    name_axes(ax, f"{label(found.histories.clock.label, 40)}, from the start of a life", "reading")
    if found.lives is not None:
        ax.axhline(sign * found.failure, color=RED, linestyle="--", label="failure")
        wear = process.distance(found.start, found.failure)
        failed = chance_to_reach(wear, process.shape * times, process.scale, process.variation)
        _draw_lives(_axes_above(ax), times, failed, found.lives)
    legend_above(ax, 4)
    return ax


def _axes_above(ax: Axes) -> Axes:
    """Make axes in the top of the room that `ax` has, on the same times."""
    if (room := ax.get_subplotspec()) is None:
        return ax.inset_axes((0, 1.15, 1, 0.4), sharex=ax)
    rows = room.subgridspec(2, 1, height_ratios=(2, 5))
    ax.set_subplotspec(rows[1])
    return ax.figure.add_subplot(rows[0], sharex=ax)


def _first_ages(found: Findings) -> Floats:
    """Return the age at which each history begins: 0, or that at which its wear is usual."""
    paths, process = found.paths, found.choice.process
    worn = process.to_steady(paths.wear[paths.firsts]) - process.to_steady(found.start)
    return np.where(found.begins_new, 0, worn.clip(0) / process.wear_rate)


def _quantiles(found: Findings, times: Floats) -> Floats:
    """Find the band's levels by bisection, by [quantile, time], as far up as the picture goes."""
    process = found.choice.process
    highest = max(found.failure, float(found.paths.wear.max()))
    low = np.zeros((len(_BAND), len(times)))
    high = low + process.distance(found.start, highest + (highest - found.start) / 2)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        reached = chance_to_reach(middle, process.shape * times, process.scale, process.variation)
        is_below = 1 - reached < np.array(_BAND)[:, None]
        low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
    return process.to_levels(process.to_steady(found.start) + low)


def _draw_lives(ax: Axes, times: Floats, failed: Floats, lives: Lives) -> None:
    prepared(ax).plot(times, 100 * failed, color=BLUE, linewidth=2, label="fitted life")
    if len(lives.ended):
        # Kaplan and Meier's estimate, which also counts the parts that had not yet failed.
        seen = ecdf(CensoredData(uncensored=lives.ended, right=lives.running)).cdf
        steps = np.append(0, seen.quantiles), 100 * np.append(0, seen.probabilities)
        name = f"observed lives ({len(lives.ended):,})"
        ax.step(*steps, where="post", color=INK, linewidth=1, label=name)
    if len(lives.running):
        name = f"not failed by then ({len(lives.running):,})"
        ax.plot(lives.running, 0 * lives.running, "|", color=INK, label=name, clip_on=False)
    ax.set(ylim=(0, 103), yticks=[0, 50, 100])
    ax.tick_params(labelbottom=False)
    name_axes(ax, "", "failed, %")
    legend_above(ax)
