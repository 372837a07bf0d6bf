"""The evaluator for machines that do not wear."""

from math import isfinite

from hybridopt.evaluation.result import Evaluation, ScheduledJob, TimeSplit, combination_label
from hybridopt.evaluation.summary import evaluation_of
from hybridopt.model import Plan, PlanArrays, Problem
from hybridopt.model.capabilities import is_plain_machine
from hybridopt.simulation.scenarios import no_wear
from hybridopt.simulation.timing import finish_times, objective_of, tardiness

_NAME = "deterministic"


def evaluate_without_wear(problem: Problem, plan: PlanArrays) -> Evaluation:
    """Evaluate a plan for a problem that has no components, in which nothing is random."""
    if not is_plain_machine(problem) or problem.has_prices or problem.past.running:
        return evaluation_of(problem, plan, no_wear, _NAME)
    # On a single plain machine all jobs can be timed at once, which is far quicker.
    order, arrays, named = plan.order, problem.arrays, Plan.of(problem, plan)
    duration, due = arrays.duration[order], arrays.due[order]
    finish = finish_times(duration, arrays.release[order], problem.past.now)
    columns = (finish - duration, finish, due, tardiness(finish, due))
    rows = zip(named.sequence, *(column.tolist() for column in columns), strict=True)
    work = float(duration.cumsum()[-1])
    idle = max(float(finish[-1]) - problem.past.now - work, 0.0)
    return Evaluation(
        problem=problem,
        plan=named,
        objective=float(objective_of(problem, order, finish)),
        evaluator=_NAME,
        jobs=tuple(_scheduled(*row) for row in rows),
        time=TimeSplit(processing=work, idle=idle, preventive=0.0, corrective=0.0, penalty=0.0),
    )


def _scheduled(name: str, start: float, finish: float, due: float, late: float) -> ScheduledJob:
    has_due = isfinite(due)
    return ScheduledJob(
        name=name,
        start=start,
        completion=finish,
        downtime=0.0,
        combinations={combination_label(0, 0, 0): 1.0},
        actions={},
        due=due if has_due else None,
        tardiness=late if has_due else None,
        on_time_probability=float(late == 0) if has_due else None,
        completion_p90=finish if has_due else None,
    )
