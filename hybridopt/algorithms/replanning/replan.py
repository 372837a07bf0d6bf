"""Replanning: a search that starts from an old plan, and moves no more jobs than is worthwhile."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

import numpy as np

from hybridopt.algorithms.registry import BUILT_IN
from hybridopt.algorithms.replanning import comparison
from hybridopt.algorithms.replanning.carrying_over import carried_over
from hybridopt.algorithms.replanning.comparison import moved_jobs
from hybridopt.algorithms.replanning.pins import in_pinned_order, with_next_jobs_held
from hybridopt.algorithms.result import Changes
from hybridopt.algorithms.run import AlgorithmFunction, Outcome, Run
from hybridopt.evaluation.result import Evaluation
from hybridopt.model import Plan, PlanArrays, Problem
from hybridopt.notices import warn
from hybridopt.search.candidate import Candidate
from hybridopt.search.choice import must_simulate
from hybridopt.search.clock import Clock
from hybridopt.search.lookahead import failure_levels
from hybridopt.search.oracle import Oracle

_SHARED_WITHIN = 1e-6

# Updating: before the search, the new jobs are slotted into the old plan.
_SHARE_TO_UPDATE = 0.1
_MOST_PLACES, _LEAST_PLACES, _MOST_TRIALS = 120, 12, 600
_MOST_NEW_SHARE = 0.2
"""If a larger share of the jobs is new, the old plan says too little to be worth repairing."""

# Settling: after the search, jobs go back to their old places where that costs next to nothing.
_SHARE_TO_SETTLE, _MOST_SECONDS_TO_SETTLE = 0.06, 3.0
_PASSES, _MOST_SETTLING_TRIALS = 3, 600
_NOISE_GIVEN_UP = 0.4
_ROUGH_MARGIN = 4
"""A trial whose rough cost is this many allowances too high is not evaluated in full."""


class Replan:
    """An old plan, and the steps that it adds before and after an algorithm's search."""

    def __init__(self, problem: Problem, start: Plan, keep: int) -> None:
        self._carried = carried = carried_over(problem, start)
        self.problem = with_next_jobs_held(problem, carried, keep) if keep else problem
        self.start = _admissible(self.problem, carried.plan)
        self.has_new_jobs = bool(carried.added)
        self._is_outdated = bool(carried.added or carried.removed or carried.done)
        self._old_order = self.start
        self._gain: comparison.Gain | None = None

    def search(self, function: AlgorithmFunction, run: Run) -> Outcome:
        """Update the old plan, run the algorithm from it, and keep only the changes that pay."""
        limit = run.clock.limit
        if self._is_outdated:
            added = [run.problem.job_index[name] for name in self._carried.added]
            start = run.evaluate(self.start)
            old = _updated(run.oracle, start, added, run.clock.share(_SHARE_TO_UPDATE))
            self._old_order = run.start = old.plan(run.problem)
            run.start_needs_only_repair = len(added) <= max(1, _MOST_NEW_SHARE * len(old.order))
        run.clock.limit -= min(_SHARE_TO_SETTLE * limit, _MOST_SECONDS_TO_SETTLE)
        outcome = function(run.problem, run)
        run.clock.limit = limit
        assert isinstance(outcome, Outcome)
        # A user's own algorithm is reported as it answered, unless it did worse than its start.
        is_ours = run.problem.algorithm.name in BUILT_IN
        if is_ours:
            outcome = _with_plan(outcome, self._settled(run, outcome.plan))
        self._gain = gain = comparison.gain_of(self.problem, outcome.plan, self._old_order)
        if not self._differs(outcome.plan):
            self._gain = gain._replace(amount=0.0, standard_error=None)
        elif is_ours and gain.is_noise and gain.amount >= 0:
            return _with_plan(outcome, self._old_order)
        # A false claim of a proof must stand, so that it is found out.
        is_worse = gain.amount < 0 and outcome.status != "optimal"
        return _with_plan(outcome, self._old_order) if is_worse else outcome

    def changes(self, evaluation: Evaluation) -> Changes:
        """Describe how the evaluated plan differs from the old one."""
        carried, plan = self._carried, evaluation.plan
        gain = self._gain or comparison.gain_of(self.problem, plan, self._old_order)
        return Changes(
            added=tuple(carried.added),
            done=tuple(carried.done),
            removed=tuple(carried.removed),
            moved=tuple(comparison.moves(self.problem, plan, carried.old)),
            at_risk=tuple(comparison.newly_at_risk(evaluation, carried)),
            old_order_objective=gain.old_objective,
            gain=gain.amount,
            gain_standard_error=gain.standard_error,
            kept_order=not self._differs(plan),
        )

    def _settled(self, run: Run, plan: Plan) -> Plan:
        if not self._differs(plan):
            return plan
        problem = run.problem
        old = Candidate.of(problem, self._old_order.arrays(problem))
        found = Candidate.of(problem, plan.arrays(problem))
        cost = float(run.oracle.rough_costs([found])[0])
        allowance = _NOISE_GIVEN_UP * comparison.search_noise(problem, cost, must_simulate(problem))
        quieter = _moved_back(run.oracle, found, old, allowance, run.clock)
        return plan if quieter is found else quieter.plan(problem)

    def _differs(self, plan: Plan) -> bool:
        problem, old = self.problem, self._old_order
        queues = [(each.order(problem), each.assignment(problem)) for each in (plan, old)]
        return bool(moved_jobs(problem, *queues[0], *queues[1]))


def _with_plan(outcome: Outcome, plan: Plan) -> Outcome:
    """Swap the outcome's plan, and drop a proof of the order, which held only for the other."""
    if plan == outcome.plan:
        return outcome
    status = "finished" if outcome.status == "optimal_order" else outcome.status
    return replace(outcome, plan=plan, status=status)


def _admissible(problem: Problem, start: Plan) -> Plan:
    """Return the nearest plan that the problem allows, since the start may become the answer."""
    arrays = in_pinned_order(problem, start).arrays(problem)
    if arrays.looks_ahead and not problem.looks_ahead:
        warn(
            "the start's limits and maintain_first are dropped, since maintenance.lookahead is off."
        )
        arrays = PlanArrays.threshold_only(arrays.order, arrays.thresholds, arrays.machines)
    if problem.components and problem.shares_thresholds:
        relative = arrays.thresholds / failure_levels(problem)
        if np.ptp(relative, axis=0).max() > _SHARED_WITHIN:
            warn(
                "the start's thresholds differ between components, but the model shares them, so "
                'their mean is taken. To keep them, set maintenance.thresholds = "per_component".'
            )
            thresholds = relative.mean(0) * failure_levels(problem)
            is_own = (arrays.limits != arrays.thresholds).any(2, keepdims=True)
            arrays = arrays._replace(
                thresholds=thresholds, limits=np.where(is_own, arrays.limits, thresholds)
            )
    return Plan.of(problem, arrays)


def _updated(oracle: Oracle, plan: Candidate, added: Sequence[int], clock: Clock) -> Candidate:
    """Put each new job where it costs least, and then fit the maintenance to the wear now."""
    slotting = clock.share(0.5)
    places = int(np.clip(_MOST_TRIALS / max(len(added), 1), _LEAST_PLACES, _MOST_PLACES))
    for job in added[: _MOST_TRIALS // _LEAST_PLACES]:
        if slotting.expired():
            break
        trials = [plan, *_placings(oracle, plan, job, places)]
        plan = trials[int(oracle.rough_costs(trials).argmin())]
    return oracle.retuned(oracle.evaluate(plan), clock)


def _placings(oracle: Oracle, plan: Candidate, job: int, most: int) -> Iterator[Candidate]:
    """Yield the plan with the job in other places: the `most` nearest, and each machine's first."""
    assert plan.machines is not None
    shop, places = oracle.problem.shop, plan.order.argsort()
    can_run = shop.places[:, job] & shop.takes_machine[job]
    others = plan.order[can_run[plan.machines[plan.order]] & (plan.order != job)]
    for earlier in others[abs(places[others] - places[job]).argsort()[:most]].tolist():
        yield _with_job_after(oracle, plan, job, int(plan.machines[earlier]), earlier)
    for machine in np.flatnonzero(can_run).tolist():
        yield _with_job_after(oracle, plan, job, machine, None)


def _moved_back(
    oracle: Oracle, plan: Candidate, old: Candidate, allowance: float, clock: Clock
) -> Candidate:
    """Move jobs back to their old places, while the total cost of that is within the allowance."""
    most, trials = oracle.cost(plan) + allowance, 0
    roughly_most = oracle.rough_costs([plan])[0] + _ROUGH_MARGIN * allowance
    for _ in range(_PASSES):
        assert plan.machines is not None
        assert old.machines is not None
        moved = moved_jobs(oracle.problem, plan.order, plan.machines, old.order, old.machines)
        away, earlier = set(moved), dict[int, int]()
        for job in old.order.tolist():
            machine = int(old.machines[job])
            if job in away:
                if clock.expired() or (trials := trials + 1) > _MOST_SETTLING_TRIALS:
                    return plan
                trial = _with_job_after(oracle, plan, job, machine, earlier.get(machine))
                if oracle.rough_costs([trial])[0] > roughly_most or oracle.cost(trial) > most:
                    continue
                plan = trial
                away.remove(job)
            earlier[machine] = job
        if len(away) == len(moved):
            break
    return plan


def _with_job_after(
    oracle: Oracle, plan: Candidate, job: int, machine: int, earlier: int | None
) -> Candidate:
    """Move a job behind `earlier`, or else to the front, as nearly as precedence and pins allow."""
    assert plan.machines is not None
    places, machines = plan.order.argsort().astype(float), plan.machines.copy()
    places[job] = -1 if earlier is None else places[earlier] + 0.5
    machines[job] = machine
    order = np.asarray(oracle.precedence.order_by(places))
    return oracle.pinned(plan._replace(cost=inf, order=order, machines=machines))
