"""What the plan tells the shop floor to do about wear, for the terminal and the report alike."""

from collections.abc import Sequence

from hybridopt.evaluation.result import Evaluation
from hybridopt.files.plans.work_lists import (
    WorkList,
    limit_texts,
    stops_before_failure,
    takes_opportunities,
    work_lists,
)
from hybridopt.model import Component, Thresholds
from hybridopt.report.loads import machine_loads
from hybridopt.report.words import TextTable


def maintenance_rules(evaluation: Evaluation) -> list[tuple[str, str]]:
    """Pair the names of components with their rule. Those with the same rule share a pair."""
    limited = {name for own in evaluation.limits.values() for name in own}
    by_rule: dict[str, list[str]] = {}
    for work in work_lists(evaluation):
        for component in work.components:
            rule = rule_in_words(component, evaluation.thresholds[component.name], work.components)
            if component.name in limited:
                rule = f"keep to the job's limit; replace at {component.end_of_life:g}"
            by_rule.setdefault(rule, []).append(component.name)
    return [(", ".join(names), rule) for rule, names in by_rule.items()]


def rule_in_words(component: Component, own: Thresholds, on_machine: Sequence[Component]) -> str:
    """Say when to maintain and when to replace a component, given its own thresholds or limits."""
    clauses = []
    if stops_before_failure(component, own):
        clauses.append(f"stop and maintain at wear {own.preventive:.4g} or more")
    if takes_opportunities(own, on_machine):
        clauses.append(f"if the machine stops anyway, maintain from {own.opportunistic:.4g}")
    replace = f"replace at {component.end_of_life:g}"
    return "; ".join([*clauses, replace]) if clauses else f"run to failure, and {replace}"


def components_table(evaluation: Evaluation) -> TextTable:
    """Give each component a row: its limit after the next job, and what the plan expects of it."""
    rows = []
    for load in machine_loads(evaluation):
        work = load.work_list
        if not work.jobs:
            continue
        limits = limit_texts(evaluation.plan, work, work.jobs[0].name)
        for component, limit in zip(work.components, limits, strict=True):
            chances = [job.actions[component.name] for job in work.jobs]
            planned = sum(each["preventive"] + each["opportunistic"] for each in chances)
            failures = sum(each["corrective"] for each in chances)
            figures = [limit, f"{component.end_of_life:g}", f"{planned:.1f}", f"{failures:.2f}"]
            rows.append([component.name, load.name, *figures])
    limit = "Limit after next job" if evaluation.limits else "Limit"
    header = ["Component", "Machine", limit, "Replace at", "Expected services", "Expected failures"]
    return header, rows


def limits_table(evaluation: Evaluation, work: WorkList) -> TextTable:
    """Tabulate the limits after each job of a machine, in the units of each component's gauge."""
    rows = [
        [str(number), job.name, *limit_texts(evaluation.plan, work, job.name)]
        for number, job in enumerate(work.jobs, 1)
    ]
    return ["#", "After job", *(component.name for component in work.components)], rows
