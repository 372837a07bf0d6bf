"""What was met in a log and what was done with it, and what the user should beware of."""

import numpy as np
from scipy import ndimage, special, stats

from hybridopt.fitting.choice import SpreadSource
from hybridopt.fitting.findings import Findings
from hybridopt.fitting.paths import Paths
from hybridopt.fitting.process import WearProcess
from hybridopt.fitting.reasons import paces_in_words

NOT_STEADY = (
    "Wear is not steady, so plan with the component and its curve, not with the steady fit."
)

_FEW_INTERVALS, _FEW_HISTORIES = 20, 5
_MARKEDLY_WIDER = 2
_LATE_START = 0.1  # of a history
_ON_COUNTS = {
    "missing": "Missing readings: {missing}, skipped.",
    "read_once": "Units read only once: {read_once}, unused. Check their names for typos.",
    "same_time": "Readings repeated at one time: {same_time}, averaged.",
    "strays": "Readings far off between two that agree: {strays}, skipped as misreadings.",
    "recorded": "Repairs that the log records: {recorded}. Each begins a history.",
    "unrecorded": "Large drops or restarts: {unrecorded}, taken as repairs. Each begins a history.",
}

# A departure must be both beyond chance and big enough to matter.
_CHANCE, _DISTANCE = 0.002, 0.1
_FAR_BEYOND = 1e-4
_NOISES, _OF_THE_RANGE = 4.5, 0.25


def notes_on(found: Findings) -> list[str]:
    histories, counts = found.histories, found.histories.counts
    counts = counts | {"unrecorded": counts["repairs"] - counts["recorded"]}
    notes = [sentence.format(**counts) for key, sentence in _ON_COUNTS.items() if counts[key]]
    if counts["nonzero_starts"]:
        notes.append(
            f"Units that start away from zero: {counts['nonzero_starts']}. Wear is counted from "
            f"{histories.sign * found.new:z.4g}, taken as the reading on a new part."
        )
    notes += _on_the_gauge(found)
    if histories.falls:
        notes.append("The measure falls, so wear is how far it has fallen.")
    first_time = float(np.median(histories.first_readings[0]))
    if histories.clock.on_calendar:
        notes.append(
            f"Times are dates: all {histories.clock.unit} between them count as running time."
        )
    elif first_time > _LATE_START * histories.paths.durations.max() and found.request.new is None:
        notes.append(
            f"The log starts at time {first_time:g}, and life is counted from the reading "
            f"{histories.sign * found.start:z.4g}, not from time 0. If the parts were new at time "
            "0, they last that much longer, or ran that long before they began to wear."
        )
    return notes


def _on_the_gauge(found: Findings) -> list[str]:
    counts, step, notes = found.histories.counts, found.gauge.step, []
    if step:
        notes.append(f"The gauge reads in steps of {step:g}, and that rounding is allowed for.")
    elif counts["unchanged"] and not found.gauge.noise:
        notes.append(
            f"Readings that repeat the last value: {counts['unchanged']}, taken as wear too small "
            "for the gauge (censored)."
        )
    if found.gauge.noise or (found.choice.noise and not step):
        notes.append(
            f"Gauge noise: about ±{found.choice.noise or found.gauge.noise:.2g} in a reading, with "
            f"{counts['decreases']} decreases. It is kept apart from the scatter of wear itself."
        )
    elif counts["decreases"]:
        notes.append(
            f"Small decreases: {counts['decreases']}, taken as gauge noise; their intervals were "
            "joined to the next."
        )
    return notes


def warnings_on(found: Findings) -> list[str]:
    warnings = _on_the_choice(found)
    paths, process, sign = found.histories.paths, found.choice.process, found.histories.sign
    highest = float(paths.wear.max())
    if highest < found.failure and found.lives is not None:
        reach = (highest - found.new) / (found.failure - found.new)
        warnings.append(
            f"Failure, at {sign * found.failure:g}, lies beyond the readings: the furthest is "
            f"{sign * highest:g}, {reach:.0%} of the way. From there the last pace is carried on. "
            "If wear speeds up, parts will fail sooner than the life and its interval say."
        )
    warnings += _misfits(found) + unexplained_falls(paths, found.gauge.error)
    warnings += _on_the_spread(found)
    if not found.steady.is_verified:
        warnings.append("The steady fit stopped short of a verified maximum, so it may be off.")
    if found.steady.intervals < _FEW_INTERVALS:
        warnings.append(
            f"With only {found.steady.intervals} intervals, the fit and its intervals are rough."
        )
    elif not process.is_plain and paths.count < _FEW_HISTORIES:
        warnings.append(
            f"With only {paths.count} {'history' if paths.count == 1 else 'histories'}, how much "
            "lives differ is little more than a guess."
        )
    return warnings


def _misfits(found: Findings) -> list[str]:
    """Of the increments, if the scatter was taken from them as they are."""
    paths, choice = found.histories.paths, found.choice
    if choice.noise or found.gauge.error or choice.spread != SpreadSource.INCREMENTS:
        return []
    if found.selection is None or choice.process.is_plain:
        steady = WearProcess.steady(found.steady.shape, found.steady.scale)
        return misfits(paths.where(paths.is_at_peak()), steady)
    return misfits(found.selection.points, found.selection.process)


def _on_the_spread(found: Findings) -> list[str]:
    if found.selection is None or found.choice.spread == SpreadSource.INCREMENTS:
        return []
    own, taken = (
        each.process.life(found.start, found.failure)[1] for each in (found.selection, found.choice)
    )
    if own < _MARKEDLY_WIDER * taken:
        return []
    return [
        f"On the way to failure wear scatters {own / taken:.1f} times as much as the lives do. The "
        "model follows the lives, so it understates the risk of running on from a high reading."
    ]


def _on_the_choice(found: Findings) -> list[str]:
    """`shape` and `scale` are the steady fit's, and a program may be reading only those."""
    if found.selection is None:
        return []
    best, warnings = found.selection.process, []
    if found.request.model == "steady":
        remedy = "Leave the choice of model to the fit."
        if best.has_curve:
            warnings.append(f"Wear is not steady: {paces_in_words(found, best)}. {remedy}")
        if best.variation:
            warnings.append(f"The units wear at different paces, by {best.variation:.0%}. {remedy}")
    elif best.has_curve and found.request.model == "auto":
        warnings.append(NOT_STEADY)
    return warnings


def misfits(paths: Paths, process: WearProcess) -> list[str]:
    """`paths` must not fall."""
    lengths, gains = process.at_mean_pace(paths).steps()
    shapes, gains = process.shape * lengths, gains.clip(0) / process.scale
    # Under the model these are uniform.
    quantiles = special.gammainc(shapes, np.maximum(gains, gains[gains > 0].min()))
    quantiles[gains == 0] *= np.random.default_rng(0).random(np.count_nonzero(gains == 0))

    found = []
    distance = stats.kstest(quantiles, "uniform", method="asymp")
    if distance.pvalue < _CHANCE and distance.statistic > _DISTANCE:
        found.append("The increments are not spread as a gamma law's are, so risks may be off.")
    chances = special.gammaincc(shapes, gains)
    if chances.min() < _FAR_BEYOND / len(gains):
        jump = paths.steps()[1][chances.argmin()]
        found.append(f"One jump, of {jump:.4g}, is far beyond the rest. Check for a typo.")
    return found


def unexplained_falls(paths: Paths, noise: float) -> list[str]:
    """Repairs that noise has hidden would make parts seem to last far longer than they do."""
    span = float(np.ptp(paths.wear))
    lifted = ndimage.median_filter(paths.wear + 2 * span * paths.history, 3)
    fall = float((np.maximum.accumulate(lifted) - lifted).max())
    if fall < max(_NOISES * noise, _OF_THE_RANGE * span):
        return []
    return [
        f"Wear falls by up to {fall:.3g} within a history, which is more than noise explains. "
        "If parts were repaired there, record it in an event column, or the life is too long."
    ]
