"""Monte Carlo evaluation: any objective, any number of components."""

from dataclasses import replace
from math import sqrt

import numpy as np

from hybridopt.capabilities import SIMULATION
from hybridopt.errors import InputError
from hybridopt.evaluation.result import (
    ACTIONS,
    Evaluation,
    ScheduledJob,
    TimeSplit,
    combination_label,
)
from hybridopt.problem import Floats, Job, Plan, PlanArrays, Problem
from hybridopt.rules.maintenance import Action
from hybridopt.rules.play import Turn, first_stop, play
from hybridopt.rules.scenarios import seeded_scenarios
from hybridopt.rules.timing import tardiness

MAX_RUNS_TIMES_COMPONENTS = 20_000_000


def default_runs(problem: Problem, draws: float = 2e7) -> int:
    """100,000, or as many as `draws` increments allow, rounded, but at least 200."""
    affordable = draws / (len(problem.jobs) * (len(problem.components) + 1))
    return int(min(100_000, max(200, float(f"{affordable:.1g}"))))


def standard_error(samples: Floats) -> float:
    return float(samples.std(ddof=1)) / sqrt(len(samples))


def percentile_with_error(samples: Floats, share: float) -> tuple[float, float]:
    """Its rank is binomial, so one deviation either side brackets its standard error."""
    runs = len(samples)
    ranks = share * runs + np.array([-1, 0, 1]) * sqrt(share * (1 - share) * runs)
    below, percentile, above = np.sort(samples)[ranks.clip(0, runs - 1).astype(int)].tolist()
    return percentile, (above - below) / 2


class Simulation:
    """Seeded; two plans evaluated with one seed meet the same scenarios."""

    name = "simulation"

    def __init__(self, runs: int | None = None, seed: int = 0) -> None:
        self._runs, self._seed = runs, seed

    def obstacle(self, problem: Problem, plan: PlanArrays | None = None) -> str | None:
        return SIMULATION.obstacle(problem, plan)

    def evaluate(self, problem: Problem, plan: PlanArrays) -> Evaluation:
        runs = default_runs(problem) if self._runs is None else self._runs
        most = MAX_RUNS_TIMES_COMPONENTS // max(2, len(problem.components))
        if not 2 <= runs <= most:
            raise InputError(f"runs: {runs:,} is not allowed. Give a number from 2 to {most:,}.")
        turns = play(problem, plan, seeded_scenarios(problem, runs, self._seed))
        jobs, spent = [], np.zeros(3)
        for job, turn in zip(plan.order, turns, strict=True):
            jobs.append(_scheduled(problem, problem.jobs[job], turn))
            replaced = (turn.actions == Action.CORRECTIVE).any(0)
            longest = turn.longest_action
            spent += longest @ ~replaced, longest @ replaced, turn.penalty.sum()
        preventive, corrective, penalty = (spent / runs).tolist()
        preventive += first_stop(problem, plan)
        processing = float(problem.arrays.duration.sum())
        end = jobs[-1].start + problem.jobs[plan.order[-1]].duration + jobs[-1].downtime
        idle = end - processing - preventive - corrective - penalty
        return Evaluation(
            problem=problem,
            plan=Plan.of(problem, plan),
            objective=float(turn.objective.mean()),
            evaluator=self.name,
            standard_error=standard_error(turn.objective),
            runs=runs,
            jobs=tuple(jobs),
            time=TimeSplit(
                processing=processing,
                idle=idle if idle > 1e-9 * end else 0.0,
                preventive=preventive,
                corrective=corrective,
                penalty=penalty,
            ),
        )


def _scheduled(problem: Problem, job: Job, turn: Turn) -> ScheduledJob:
    runs, base = len(turn.start), len(problem.components) + 1
    taken = [turn.actions == Action[name.upper()].value for name in ACTIONS]
    near, due, failed = (each.sum(0, dtype=np.int16) for each in taken)
    counts = np.bincount((failed * base + due) * base + near)
    scheduled = ScheduledJob(
        name=job.name,
        start=float(turn.start.mean()),
        completion=float(turn.completion.mean()),
        downtime=float(turn.longest_action.mean() + turn.penalty.mean()),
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
            for index, part in enumerate(problem.components)
        },
        standard_errors={"completion": standard_error(turn.completion)},
    )
    return scheduled if job.due is None else _with_promise(scheduled, job.due, turn.completion)


def _with_promise(scheduled: ScheduledJob, due: float, completion: Floats) -> ScheduledJob:
    runs = len(completion)
    late = tardiness(completion, due)
    on_time = 1 - int(np.count_nonzero(late)) / runs
    percentile, percentile_error = percentile_with_error(completion, 0.9)
    return replace(
        scheduled,
        due=due,
        tardiness=float(late.mean()),
        on_time_probability=on_time,
        completion_p90=percentile,
        standard_errors={
            **scheduled.standard_errors,
            "tardiness": standard_error(late),
            "on_time_probability": sqrt(on_time * (1 - on_time) / runs),
            "completion_p90": percentile_error,
        },
    )
