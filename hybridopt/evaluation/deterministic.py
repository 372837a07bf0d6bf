"""The evaluator for machines that do not wear."""

from math import isfinite

from hybridopt.evaluation.result import Evaluation, ScheduledJob, TimeSplit, combination_label
from hybridopt.evaluation.summary import evaluation_of
from hybridopt.model import Plan, PlanArrays, Problem
from hybridopt.model.capabilities import DETERMINISTIC, is_plain_machine
from hybridopt.simulation.scenarios import no_wear
from hybridopt.simulation.timing import finish_times, objective_of, tardiness


class Deterministic:
    """Plain arithmetic."""

    name = "deterministic"

    def obstacle(self, problem: Problem, plan: PlanArrays | None = None) -> str | None:
        return DETERMINISTIC.obstacle(problem, plan)

    def evaluate(self, problem: Problem, plan: PlanArrays) -> Evaluation:
        if not is_plain_machine(problem) or problem.has_prices or problem.past.running:
            return evaluation_of(problem, plan, no_wear, self.name)
        # On a lone machine all jobs can be timed at once, which is far quicker.
        order = plan.order
        arrays = problem.arrays
        duration, due = arrays.duration[order], arrays.due[order]
        finish = finish_times(duration, arrays.release[order], problem.past.now)
        columns = (finish - duration, finish, due, tardiness(finish, due))
        named = Plan.of(problem, plan)
        rows = zip(named.sequence, *(column.tolist() for column in columns), strict=True)
        processing = float(duration.cumsum()[-1])
        return Evaluation(
            problem=problem,
            plan=named,
            objective=float(objective_of(problem, order, finish)),
            evaluator=self.name,
            jobs=tuple(_scheduled(*row) for row in rows),
            time=TimeSplit(
                processing=processing,
                idle=max(float(finish[-1]) - problem.past.now - processing, 0.0),
                preventive=0.0,
                corrective=0.0,
                penalty=0.0,
            ),
        )


def _scheduled(name: str, start: float, finish: float, due: float, late: float) -> ScheduledJob:
    promised = isfinite(due)
    return ScheduledJob(
        name=name,
        start=start,
        completion=finish,
        downtime=0.0,
        combinations={combination_label(0, 0, 0): 1.0},
        actions={},
        due=due if promised else None,
        tardiness=late if promised else None,
        on_time_probability=float(late == 0) if promised else None,
        completion_p90=finish if promised else None,
    )
