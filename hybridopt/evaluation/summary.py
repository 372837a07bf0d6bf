"""A plan's figures, from playing it by the rules."""

from dataclasses import replace
from math import sqrt

import numpy as np

from hybridopt.evaluation.result import ACTIONS, Evaluation, ScheduledJob, combination_label
from hybridopt.evaluation.splits import TimeKeeper, cost_split
from hybridopt.evaluation.statistics import percentile_with_error, standard_error
from hybridopt.model import Floats, Plan, PlanArrays, Problem
from hybridopt.simulation.maintenance import Action
from hybridopt.simulation.scenarios import Scenarios
from hybridopt.simulation.simulate import Play, Turn
from hybridopt.simulation.timing import tardiness


def evaluation_of(
    problem: Problem, plan: PlanArrays, scenarios: Scenarios, evaluator: str
) -> Evaluation:
    """With standard errors, unless there is only one scenario."""
    played = Play(problem, plan, scenarios)
    time, jobs = TimeKeeper(problem, played.first_stops), []
    for turn in played.turns():
        time.add(turn)
        jobs.append(_scheduled(problem, turn))
    objective, _, money = played.totals()
    is_simulated = len(objective) > 1
    return Evaluation(
        problem=problem,
        plan=Plan.of(problem, plan),
        objective=float(objective.mean()),
        evaluator=evaluator,
        standard_error=standard_error(objective) if is_simulated else None,
        runs=len(objective) if is_simulated else None,
        jobs=tuple(jobs),
        time=time.split(),
        costs=cost_split(money, is_simulated) if problem.has_prices else None,
    )


def _scheduled(problem: Problem, turn: Turn) -> ScheduledJob:
    job, parts = problem.jobs[turn.job], problem.parts_on(turn.machine)
    runs, base = len(turn.start), len(parts) + 1
    taken = [turn.stop.actions == Action[name.upper()].value for name in ACTIONS]
    near, due, failed = (each.sum(0, dtype=np.int16) for each in taken)
    counts = np.bincount((failed * base + due) * base + near)
    is_placed = problem.shop.has_several and job.takes_machine
    scheduled = ScheduledJob(
        name=job.name,
        start=float(turn.start.mean()),
        completion=float(turn.completion.mean()),
        downtime=float(turn.stop.length.mean()),
        combinations={
            combination_label(code // base**2, code // base % base, code % base): count / runs
            for code, count in zip(
                counts.nonzero()[0].tolist(), counts[counts > 0].tolist(), strict=True
            )
        },
        actions={
            part.name: {
                action: int(np.count_nonzero(each[index])) / runs
                for action, each in zip(ACTIONS, taken, strict=True)
            }
            for index, part in enumerate(parts)
        },
        standard_errors={"completion": standard_error(turn.completion)} if runs > 1 else {},
        machine=problem.machines[turn.machine].name if is_placed else None,
        setup=turn.setup,
        wait=job.wait,
        running=job.name in problem.past.running,
        median_start=_median(turn.start) if problem.shop.ever_closes else None,
        median_completion=_median(turn.completion) if problem.shop.ever_closes else None,
    )
    return scheduled if job.due is None else _with_promise(scheduled, job.due, turn.completion)


def _median(times: Floats) -> float:
    """One of the times, and never the midpoint of two that lie either side of a night."""
    middle = len(times) // 2
    return float(np.partition(times, middle)[middle])


def _with_promise(scheduled: ScheduledJob, due: float, completion: Floats) -> ScheduledJob:
    runs = len(completion)
    late = tardiness(completion, due)
    on_time = 1 - int(np.count_nonzero(late)) / runs
    percentile, percentile_error = percentile_with_error(completion, 0.9)
    errors = {}
    if runs > 1:
        errors = {
            "tardiness": standard_error(late),
            "on_time_probability": sqrt(on_time * (1 - on_time) / runs),
            "completion_p90": percentile_error,
        }
    return replace(
        scheduled,
        due=due,
        tardiness=float(late.mean()),
        on_time_probability=on_time,
        completion_p90=percentile,
        standard_errors={**scheduled.standard_errors, **errors},
    )
