"""A search from an old plan: what comes before the algorithm, and what after."""

from dataclasses import replace

from hybridopt.algorithms.changes import Changes
from hybridopt.algorithms.registry import BUILT_IN
from hybridopt.algorithms.replanning import comparison
from hybridopt.algorithms.replanning.carrying_over import carried_over
from hybridopt.algorithms.replanning.holding import with_next_jobs_held
from hybridopt.algorithms.replanning.queues import moved_jobs
from hybridopt.algorithms.replanning.settling import settled
from hybridopt.algorithms.replanning.start import admissible
from hybridopt.algorithms.replanning.updating import updated
from hybridopt.algorithms.run import AlgorithmFunction, Outcome, Run
from hybridopt.evaluation.result import Evaluation
from hybridopt.model import Plan, Problem
from hybridopt.search.candidate import Candidate
from hybridopt.search.choice import must_simulate

_SHARE_TO_UPDATE = 0.1
_SHARE_TO_SETTLE, _MOST_SECONDS_TO_SETTLE = 0.06, 3.0
_NOISE_GIVEN_UP = 0.4
_MOST_NEW_SHARE = 0.2
"""Of the jobs. With more, the old plan says too little to be worth repairing."""


class Replan:
    def __init__(self, problem: Problem, start: Plan, keep: int) -> None:
        self._carried = carried = carried_over(problem, start)
        self.problem = with_next_jobs_held(problem, carried, keep) if keep else problem
        self.start = admissible(self.problem, carried.plan)
        self.has_new_jobs = bool(carried.added)
        self._is_outdated = bool(carried.added or carried.removed or carried.done)
        self._old_order = self.start
        self._gain: comparison.Gain | None = None

    def search(self, function: AlgorithmFunction, run: Run) -> Outcome:
        """`function` is the algorithm, with its answer checked."""
        limit = run.clock.limit
        if self._is_outdated:
            added = [run.problem.job_index[name] for name in self._carried.added]
            old = updated(
                run.oracle, run.judge(self.start), added, run.clock.share(_SHARE_TO_UPDATE)
            )
            self._old_order = run.start = old.plan(run.problem)
            run.repairs = len(added) <= max(1, _MOST_NEW_SHARE * len(old.order))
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
        problem, old = run.problem, Candidate.of(run.problem, self._old_order.arrays(run.problem))
        found = Candidate.of(problem, plan.arrays(problem))
        cost = float(run.oracle.rough_costs([found])[0])
        allowance = _NOISE_GIVEN_UP * comparison.search_noise(problem, cost, must_simulate(problem))
        quieter = settled(run.oracle, found, old, allowance, run.clock)
        return plan if quieter is found else quieter.plan(problem)

    def _differs(self, plan: Plan) -> bool:
        problem, old = self.problem, self._old_order
        queues = [(each.order(problem), each.assignment(problem)) for each in (plan, old)]
        return bool(moved_jobs(problem, *queues[0], *queues[1]))


def _with_plan(outcome: Outcome, plan: Plan) -> Outcome:
    """A proof of the order is for the plan that it came with."""
    if plan == outcome.plan:
        return outcome
    status = "finished" if outcome.status == "optimal_order" else outcome.status
    return replace(outcome, plan=plan, status=status)
