"""The limits after a job, as an operator reads them: in the units of each component's gauge."""

from collections.abc import Sequence
from math import floor, log10

from hybridopt.files.plans.work_lists import WorkList
from hybridopt.model import Component, Plan, Thresholds

# A threshold this close to the next is, to a planner, the same.
_SAME = 0.999


def stops_before_failure(part: Component, levels: Thresholds) -> bool:
    return levels.preventive < _SAME * part.failure


def takes_opportunities(levels: Thresholds, work: WorkList) -> bool:
    return len(work.parts) > 1 and levels.opportunistic < _SAME * levels.preventive


def limit_texts(plan: Plan, work: WorkList, job: str) -> list[str]:
    """One for each component of the machine."""
    limits = plan.limits_after(job)
    return [_text(part, limits[part.name], work) for part in work.parts]


def limits_key(plan: Plan, lists: Sequence[WorkList]) -> str:
    """How to read the `limit_texts` of these lists."""
    limits = [
        (part, own[part.name], work)
        for work in lists
        for own in (plan.limits_after(job.name) for job in work.jobs)
        for part in work.parts
    ]
    sentences = ["Stop and maintain at the limit or above."]
    if any(takes_opportunities(limit, work) for _, limit, work in limits):
        sentences.append("In brackets: from where to maintain if the machine stops anyway.")
    if not all(stops_before_failure(part, limit) for part, limit, _ in limits):
        sentences.append("A dash: stop only for a failure.")
    return " ".join(sentences)


def _text(part: Component, limit: Thresholds, work: WorkList) -> str:
    decimals = max(0, 2 - floor(log10(part.failure)))  # three digits of the failure level
    text = f"{limit.preventive:.{decimals}f}" if stops_before_failure(part, limit) else "-"
    if takes_opportunities(limit, work):
        text += f" ({limit.opportunistic:.{decimals}f})"
    return text
