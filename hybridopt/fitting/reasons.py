"""Which model was chosen and why, in plain words."""

import numpy as np

from hybridopt.fitting.choice import SpreadSource
from hybridopt.fitting.findings import Findings
from hybridopt.fitting.gamma import CONFIDENCE
from hybridopt.fitting.process import WearProcess
from hybridopt.fitting.selection import MARGIN

_STAGES = 4
_MARKEDLY = 1.25
_SPREADS = {
    SpreadSource.LIVES_AS_SMOOTHED: (
        "each increment much resembles the last, as in smoothed readings"
    ),
    SpreadSource.LIVES_AS_MISFIT: "the increments would give another",
}


def model_in_words(found: Findings) -> str:
    process = found.choice.process
    course = "wear that follows a curve" if process.has_curve else "steady wear"
    return f"{course}, on parts that differ" if process.variation else course


def life_in_words(found: Findings) -> str:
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
    if found.request.model == "steady":
        return ["The steady model was asked for.", _basis(found)]
    if found.selection is None:
        return ["The log is too short to test any model but the steady one.", _basis(found)]
    reasons = [_on_the_curve(found), _on_the_variation(found), _basis(found)]
    if found.choice.spread in _SPREADS:
        because = _SPREADS[found.choice.spread]
        reasons.append(f"The mean life and its spread are set to those seen, since {because}.")
    elif found.choice.is_anchored:
        reasons.append("The pace is set so that the mean life is the one seen.")
    return reasons


def paces_in_words(found: Findings, process: WearProcess) -> str:
    first, last = process.to_steady([found.start, found.failure])
    steady = np.linspace(first, last, _STAGES + 1)
    paces = process.pace * np.diff(process.to_levels(steady)) / np.diff(steady)
    stages = {
        "runs in": paces[0] > _MARKEDLY * paces.min(),
        "speeds up": paces[-1] > _MARKEDLY * paces.min(),
    }
    course = ", then ".join(stage for stage, is_seen in stages.items() if is_seen)
    figures = ", ".join(f"{pace:.3g}" for pace in paces)
    per = found.histories.clock.one_unit
    return f"it {course or 'changes pace'}. By quarters of a life, it gains {figures} per {per}"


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
    return f"Wear follows a curve{asked}: {paces_in_words(found, process)}. The curve {verdict}."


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
        seen = (
            f"{seen} on average, with a standard deviation of {_figure(lives.ended.std(ddof=1), 3)}"
        )
    unfinished = f"; {len(lives.running):,} more had not failed" if len(lives.running) else ""
    return (
        f"{basis}. Followed from new to failure: {len(lives.ended):,}, lasting {seen}{unfinished}."
    )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _figure(value: float, digits: int = 4) -> str:
    """Large ones in full, as 5,227 rather than 5.23e+03."""
    return f"{value:,.0f}" if value >= 10 ** (digits - 1) else f"{value:.{digits}g}"
