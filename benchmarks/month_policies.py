"""Ways to get through the month: due-date order with three kinds of maintenance, and ours."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import differential_evolution

from benchmarks.month_shop import PARTS, Order, State, as_problem, simulate, time_at
from hybridopt import Job, Plan, solve
from hybridopt.advice.quick import quick_advice
from hybridopt.model.progress.history import history_of
from hybridopt.model.progress.records import Record
from hybridopt.model.progress.remaining import remaining

Decision = tuple[Sequence[bool], Job | None]


def _due_first(waiting: Sequence[Job]) -> Job | None:
    return min(waiting, key=lambda job: (job.due, -job.weight), default=None)


class RunToFailure:
    def decide(self, state: State, waiting: Sequence[Job]) -> Decision:
        return [False] * len(PARTS), _due_first(waiting)


@dataclass
class FlatThresholds:
    """`genes[component]` are the share of a life that stops the machine, and the share of that
    from which the component joins in any other stop."""

    genes: Sequence[Sequence[float]]

    def used(self, state: State, job: Job | None) -> list[float]:
        return [wear / part.failure for part, wear in zip(PARTS, state.wear, strict=True)]

    def decide(self, state: State, waiting: Sequence[Job]) -> Decision:
        job = _due_first(waiting)
        pairs = list(zip(self.used(state, job), self.genes, strict=True))
        is_stop = _has_failed(state) or any(used >= limit for used, (limit, _) in pairs)
        return [is_stop and used >= limit * share for used, (limit, share) in pairs], job

    @classmethod
    def tuned(cls, months: Sequence[Sequence[Order]], changeover: float) -> Self:
        def cost(genes: np.ndarray) -> float:
            policy = cls(genes.reshape(-1, 2).tolist())
            return np.mean([sum(simulate(orders, changeover, policy)) for orders in months])

        bounds = [(0.2, 1.2), (0.1, 1)] * len(PARTS)
        best = differential_evolution(
            cost, bounds, popsize=8, maxiter=20, tol=0, seed=0, polish=False
        )
        return cls(best.x.reshape(-1, 2).tolist())


class FixedInterval(FlatThresholds):
    """By running hours, and before the job that would pass the interval."""

    def used(self, state: State, job: Job | None) -> list[float]:
        coming = 0 if job is None else job.duration
        pairs = zip(PARTS, state.hours_since_service, strict=True)
        return [(hours + coming) * part.shape * part.scale / part.failure for part, hours in pairs]


def _has_failed(state: State) -> bool:
    return any(wear >= part.failure for part, wear in zip(PARTS, state.wear, strict=True))


class PlanAndAdvice:
    """`solve --start` whenever orders have come, and the answer of `record` after every job."""

    def __init__(self, changeover: float, seed: int) -> None:
        self._changeover, self._seed = changeover, seed
        self._known: dict[str, Job] = {}
        self._records: list[Record] = []
        self._plan: Plan | None = None

    def decide(self, state: State, waiting: Sequence[Job]) -> Decision:
        now, wear = (
            time_at(state.worked),
            {p.name: x for p, x in zip(PARTS, state.wear, strict=True)},
        )
        # A job is recorded twice if the machine has stood idle since, and counts once.
        self._records.append(Record(state.last and state.last.name, now, wear=wear))
        if not waiting:
            limits = self._plan.limits_after(state.last.name)
            genes = [
                (own.preventive / part.failure, own.opportunistic / own.preventive)
                for part, own in ((part, limits[part.name]) for part in PARTS)
            ]
            return FlatThresholds(genes).decide(state, waiting)
        has_news = any(job.name not in self._known for job in waiting)
        self._known |= {job.name: job for job in waiting}
        whole = as_problem(list(self._known.values()), self._changeover)
        problem = remaining(whole, history_of(whole, self._records))
        if has_news:
            self._plan = solve(problem, seed=self._seed, start=self._plan).plan
        advice = quick_advice(problem, self._plan)
        return [part.name in advice.maintain for part in PARTS], self._known[advice.next_job]
