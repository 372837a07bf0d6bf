"""A fit in words: why its model was chosen, what was done with the log, and what to beware of."""

import numpy as np
from scipy import ndimage, special, stats

from hybridopt.fitting.choice import SpreadSource
from hybridopt.fitting.findings import Findings
from hybridopt.fitting.gamma import CONFIDENCE
from hybridopt.fitting.paths import Paths
from hybridopt.fitting.process import WearProcess
from hybridopt.fitting.selection import MARGIN

_STAGES = 4
_MARKEDLY = 1.25
_SPREADS = {
    SpreadSource.SMOOTHED: "each increment much resembles the last, as in smoothed readings",
    SpreadSource.MISFIT: "the increments would give another",
}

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


def model_in_words(found: Findings) -> str:
    """Name the chosen model, as in "steady wear, on parts that differ"."""
    process = found.choice.process
    trend = "wear that follows a curve" if process.has_curve else "steady wear"
    return f"{trend}, on parts that differ" if process.variation else trend


def life_in_words(found: Findings) -> str:
    """State the mean life, its confidence interval, and how much single lives differ."""
    if found.lives is None:
        return "Mean life: give `failure` to get it."
    mean, deviation = found.choice.process.life(found.start, found.failure)
    low, high = found.choice.interval(mean)
    start, failure = (found.histories.sign * level for level in (found.start, found.failure))
    return (
        f"Mean life: {_figure(mean)} {found.histories.clock.units}, from the reading "
        f"{start:z.4g} to {failure:zg}. That mean is between {_figure(low)} and {_figure(high)}, "
        f"with {CONFIDENCE:.0%} confidence. Single lives scatter around it with a standard "
        f"deviation of {_figure(deviation, 3)}."
    )


def reasons_for(found: Findings) -> list[str]:
    """List the sentences that say why the model was chosen, and what it rests on."""
    if found.request.model == "steady":
        return ["The steady model was asked for.", _basis(found)]
    if found.selection is None:
        return ["The log is too short to test any model but the steady one.", _basis(found)]
    reasons = [_on_the_curve(found), _on_the_variation(found), _basis(found)]
    if found.choice.spread in _SPREADS:
        because = _SPREADS[found.choice.spread]
        reasons.append(f"The mean life and its spread are set to those seen, since {because}.")
    elif found.choice.is_calibrated:
        reasons.append("The pace is set so that the mean life is the one seen.")
    return reasons


def _rates_in_words(found: Findings, process: WearProcess) -> str:
    """Describe how the rate of wear changes over a life."""
    first, last = process.to_steady([found.start, found.failure])
    steady = np.linspace(first, last, _STAGES + 1)
    rates = process.wear_rate * np.diff(process.to_levels(steady)) / np.diff(steady)
    stages = {
        "runs in": rates[0] > _MARKEDLY * rates.min(),
        "speeds up": rates[-1] > _MARKEDLY * rates.min(),
    }
    trend = ", then ".join(stage for stage, is_seen in stages.items() if is_seen)
    figures = ", ".join(f"{wear_rate:.3g}" for wear_rate in rates)
    per = found.histories.clock.one_unit
    return f"it {trend or 'changes pace'}. By quarters of a life, it gains {figures} per {per}"


def _on_the_curve(found: Findings) -> str:
    assert found.selection is not None
    process, gain = found.choice.process, found.selection.curve_gain
    margin = found.selection.curve_margin
    if gain is None:
        return "Wear is taken as steady: the log is too short to test a curve."
    if not process.has_curve:
        return f"Wear is steady: the best curve {_verdict(gain, margin, is_chosen=False)}."
    verdict = _verdict(gain, margin, is_chosen=True)
    asked = ", as was asked" if found.request.model == "curve" else ""
    return f"Wear follows a curve{asked}: {_rates_in_words(found, process)}. The curve {verdict}."


def _on_the_variation(found: Findings) -> str:
    assert found.selection is not None
    variation, gain = found.choice.process.variation, found.selection.variation_gain
    if gain is None:
        return "Parts are taken as alike: the log has too little to show whether they differ."
    verdict = _verdict(gain, MARGIN, is_chosen=bool(variation))
    if not variation:
        return f"Parts are alike: a pace of its own for each {verdict}."
    return f"Parts differ in pace, by {variation:.0%}. That {verdict}."


def _verdict(gain: float, margin: float, is_chosen: bool) -> str:
    if gain >= margin and not is_chosen:
        return "changes too little to matter"
    return f"scores {gain:+z,.1f} in penalised likelihood (BIC), where {margin:+g} is needed"


def _basis(found: Findings) -> str:
    counts, lives = found.histories.counts, found.lives
    readings, units = _counted(counts["readings"], "reading"), _counted(counts["units"], "unit")
    basis = f"It rests on {readings} of {units}"
    if counts["histories"] != counts["units"]:
        basis += f", in {counts['histories']:,} histories between repairs"
    if lives is None:
        return f"{basis}."
    if not len(lives.ended):
        return f"{basis}. None was followed from new to failure."
    seen = _figure(lives.ended.mean())
    if len(lives.ended) > 1:
        seen += f" on average, with a standard deviation of {_figure(lives.ended.std(ddof=1), 3)}"
    if len(lives.running):
        seen += f"; {len(lives.running):,} more had not failed"
    return f"{basis}. Followed from new to failure: {len(lives.ended):,}, lasting {seen}."


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _figure(value: float, digits: int = 4) -> str:
    """Format a number, with large ones in full: 5,227 rather than 5.23e+03."""
    return f"{value:,.0f}" if value >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def notes_on(found: Findings) -> list[str]:
    """List what was met in the log, and what was done with it."""
    histories, counts = found.histories, dict(found.histories.counts)
    counts["unrecorded"] = counts["repairs"] - counts["recorded"]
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
    counts, step = found.histories.counts, found.gauge.step
    notes = []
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
    """List the reasons to doubt the fit."""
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
    warnings += _misfits(found) + _unexplained_falls(paths, found.gauge.error)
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
    """Warn of increments that defy the gamma law, if the scatter was taken from them as read."""
    paths, choice = found.histories.paths, found.choice
    if choice.noise or found.gauge.error or choice.spread != SpreadSource.INCREMENTS:
        return []
    if found.selection is None or choice.process.is_plain:
        paths = paths.where(paths.is_at_peak())
        process = WearProcess.steady(found.steady.shape, found.steady.scale)
    else:
        paths, process = found.selection.points, found.selection.process
    lengths, gains = process.without_random_effects(paths).increments()
    shapes, gains = process.shape * lengths, gains.clip(0) / process.scale
    # Under the model these are uniform.
    quantiles = special.gammainc(shapes, np.maximum(gains, gains[gains > 0].min()))
    quantiles[gains == 0] *= np.random.default_rng(0).random(np.count_nonzero(gains == 0))

    warnings = []
    distance = stats.kstest(quantiles, "uniform", method="asymp")
    if distance.pvalue < _CHANCE and distance.statistic > _DISTANCE:
        warnings.append("The increments are not spread as a gamma law's are, so risks may be off.")
    chances = special.gammaincc(shapes, gains)
    if chances.min() < _FAR_BEYOND / len(gains):
        jump = paths.increments()[1][chances.argmin()]
        warnings.append(f"One jump, of {jump:.4g}, is far beyond the rest. Check for a typo.")
    return warnings


def _on_the_spread(found: Findings) -> list[str]:
    if found.selection is None or found.choice.spread == SpreadSource.INCREMENTS:
        return []
    _, own = found.selection.process.life(found.start, found.failure)
    _, taken = found.choice.process.life(found.start, found.failure)
    if own < _MARKEDLY_WIDER * taken:
        return []
    return [
        f"On the way to failure wear scatters {own / taken:.1f} times as much as the lives do. The "
        "model follows the lives, so it understates the risk of running on from a high reading."
    ]


def _on_the_choice(found: Findings) -> list[str]:
    """Warn if the steady fit is not the best, since a program may read only its shape and scale."""
    if found.selection is None:
        return []
    best, warnings = found.selection.process, []
    if found.request.model == "steady":
        remedy = "Leave the choice of model to the fit."
        if best.has_curve:
            warnings.append(f"Wear is not steady: {_rates_in_words(found, best)}. {remedy}")
        if best.variation:
            warnings.append(f"The units wear at different paces, by {best.variation:.0%}. {remedy}")
    elif best.has_curve and found.request.model == "auto":
        warnings.append(NOT_STEADY)
    return warnings


def _unexplained_falls(paths: Paths, noise: float) -> list[str]:
    """Warn of repairs that noise has hidden, which make parts seem to last far too long."""
    span = float(np.ptp(paths.wear))
    lifted = ndimage.median_filter(paths.wear + 2 * span * paths.history, 3)
    fall = float((np.maximum.accumulate(lifted) - lifted).max())
    if fall < max(_NOISES * noise, _OF_THE_RANGE * span):
        return []
    return [
        f"Wear falls by up to {fall:.3g} within a history, which is more than noise explains. "
        "If parts were repaired there, record it in an event column, or the life is too long."
    ]
