"""What the plan tells the shop floor to do about wear, for the terminal and the report alike."""

from math import floor, log10

from hybridopt.evaluation.result import Evaluation
from hybridopt.problem import Component, Thresholds
from hybridopt.report.work_lists import WorkList, work_lists
from hybridopt.rules.play import first_stop_lengths

# A threshold this close to the next is, to a planner, the same.
_SAME = 0.999


def _stops_before_failure(part: Component, levels: Thresholds) -> bool:
    return levels.preventive < _SAME * part.failure


def _takes_opportunities(levels: Thresholds, alone: bool) -> bool:
    return not alone and levels.opportunistic < _SAME * levels.preventive


def first_maintenance(evaluation: Evaluation) -> list[str]:
    """A sentence for each machine that is maintained at time 0."""
    problem, sentences = evaluation.problem, []
    lengths = first_stop_lengths(problem, evaluation.plan.arrays(problem).maintain_first)
    for work, length in zip(work_lists(evaluation), lengths.tolist(), strict=True):
        if names := [part.name for part in work.parts if part.name in evaluation.maintain_first]:
            where = "" if work.machine is None else f" on {work.machine}"
            takes = f"{length:g} {problem.time_unit or ''}".strip()
            sentences.append(
                f"Before the first job{where}, maintain: {', '.join(names)} (a stop of {takes})."
            )
    return sentences


def maintenance_rules(evaluation: Evaluation) -> list[tuple[str, str]]:
    """Components, and their rule. Those with the same rule share a line."""
    limited = {name for own in evaluation.limits.values() for name in own}
    by_rule: dict[str, list[str]] = {}
    for work in work_lists(evaluation):
        for part in work.parts:
            rule = _rule(part, evaluation.thresholds[part.name], alone=len(work.parts) == 1)
            if part.name in limited:
                rule = f"keep to the job's limit below; replace at {part.failure:g}"
            by_rule.setdefault(rule, []).append(part.name)
    return [(", ".join(names), rule) for rule, names in by_rule.items()]


def _rule(part: Component, levels: Thresholds, alone: bool) -> str:
    clauses = []
    if _stops_before_failure(part, levels):
        clauses.append(f"stop and maintain at wear {levels.preventive:.4g} or more")
    if _takes_opportunities(levels, alone):
        clauses.append(f"if the machine stops anyway, maintain from {levels.opportunistic:.4g}")
    replace = f"replace at {part.failure:g}"
    return "; ".join([*clauses, replace]) if clauses else f"run to failure, and {replace}"


def limits_table(evaluation: Evaluation, work: WorkList) -> tuple[list[str], list[list[str]]]:
    """A header, and a row of text per job. Limits are in the units of each component's gauge."""
    parts, rows = work.parts, []
    for number, job in enumerate(work.jobs, 1):
        limits = evaluation.plan.limits_after(job.name)
        cells = [_limit(part, limits[part.name], alone=len(parts) == 1) for part in parts]
        rows.append([str(number), job.name, *cells])
    return ["#", "After job", *(part.name for part in parts)], rows


def limits_key(evaluation: Evaluation) -> str:
    """How to read `limits_table`."""
    limits = [
        (part, own[part.name], len(work.parts) == 1)
        for work in work_lists(evaluation)
        for own in (evaluation.plan.limits_after(job.name) for job in work.jobs)
        for part in work.parts
    ]
    sentences = ["Stop and maintain at this wear or more."]
    if any(_takes_opportunities(limit, alone) for _, limit, alone in limits):
        sentences.append("In brackets: from where to maintain if the machine stops anyway.")
    if not all(_stops_before_failure(part, limit) for part, limit, _ in limits):
        sentences.append("A dash: stop only for a failure.")
    return " ".join(sentences)


def _limit(part: Component, limit: Thresholds, alone: bool) -> str:
    decimals = max(0, 2 - floor(log10(part.failure)))  # three digits of the failure level
    text = f"{limit.preventive:.{decimals}f}" if _stops_before_failure(part, limit) else "-"
    if _takes_opportunities(limit, alone):
        text += f" ({limit.opportunistic:.{decimals}f})"
    return text
