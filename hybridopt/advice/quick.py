"""Advice at once, for the shop floor: no search, and nothing to compile."""

import numpy as np

from hybridopt.advice.decision_point import DecisionPoint
from hybridopt.advice.following import following, without_wear
from hybridopt.advice.replanning import ChoiceSimulator, choices_for_now
from hybridopt.advice.result import Advice, Alternative
from hybridopt.evaluation.statistics import standard_error
from hybridopt.model import Component, Plan, PlanArrays, Problem
from hybridopt.model.remainder import with_stand_ins
from hybridopt.search.dispatching.first_plan import Sequencing, dispatch_anywhere
from hybridopt.search.lookahead import failure_levels, in_range, mean_wear, next_jobs_of
from hybridopt.search.ties import typical_weight
from hybridopt.simulation.scenarios import Stream

_DRAWS = 5e5
_SURE_BEYOND = 2.0  # standard errors

_OPPORTUNISTIC_SHARE = 0.75
_LEAST_RISK, _MOST_RISK = 1e-4, 0.999


def quick_advice(problem: Problem, plan: Plan | None, machine: str | None = None) -> Advice:
    """Keep the plan's order, and depart from its limits only where that clearly gains.

    The choices that are weighed are those at `machine`: by default, that of the job just run.
    """
    problem = problem if plan is None else with_stand_ins(problem, plan)
    decision, own = DecisionPoint.of(problem, machine), None
    if plan is None:
        kept = _by_priority_rule(decision.rest)
        decision.notes.append(
            "There is no plan to follow, so the order is only a priority rule's. Save one by "
            'solving with `out`, and name it in the model: plan = "plan.xlsx".'
        )
    else:
        kept, own = following(decision, plan, problem.maintenance.strategy)
    if not problem.components:
        return Advice.of(decision, "no_wear", [without_wear(decision, kept)], kept)
    if own is None:
        own = with_usual_limits(decision.rest, kept)
    return Advice.of(decision, "simulation", _weighed(decision, own), kept, own)


def _by_priority_rule(problem: Problem) -> Sequencing:
    order, machines = dispatch_anywhere(problem)
    return Sequencing(problem.arrays.pinned(order), machines)


def _weighed(decision: DecisionPoint, plan: PlanArrays) -> list[Alternative]:
    trials = ChoiceSimulator(decision, decision.rest.algorithm.seed, Stream.REPORT, _DRAWS)
    own, *others = (
        trials.simulate(plan._replace(maintain_first=chosen))
        for chosen in choices_for_now(decision, [plan])
    )
    others.sort(key=lambda trial: trial.costs.mean())
    gain = own.costs - others[0].costs if others else np.zeros(2)
    others.insert(int(gain.mean() > _SURE_BEYOND * standard_error(gain)), own)
    return [trial.alternative for trial in others]


def with_usual_limits(problem: Problem, plan: Sequencing) -> PlanArrays:
    """A part runs on while the life that the next job uses is worth more than its risk."""
    lives = mean_wear(problem)
    lives = np.vstack([lives, lives.mean(0)])  # After a machine's last job, an average one.
    risks = lives * [_odds_worth_taking(problem, component) for component in problem.components]
    by_component = zip(
        problem.components, lives.T, risks.clip(_LEAST_RISK, _MOST_RISK).T, strict=True
    )
    shares = 1 - np.column_stack(
        [component.degradation.life_at_risk(*job) for component, *job in by_component]
    )
    limits = in_range(problem, shares[..., None] * [_OPPORTUNISTIC_SHARE, 1])
    limits *= failure_levels(problem)
    flat = PlanArrays.flat(plan.order, limits[-1], plan.machines)
    return flat._replace(limits=limits[next_jobs_of(flat)])


def _odds_worth_taking(problem: Problem, component: Component) -> float:
    """What maintenance costs, over what a failure costs more."""
    money, costs = problem.weights.money, problem.costs
    per_time = typical_weight(problem) + money * costs.downtime
    planned = per_time * component.preventive_time + money * (
        component.preventive_cost + costs.stop
    )
    failure = per_time * component.corrective_time + money * (
        component.corrective_cost + costs.stop
    )
    return planned / (failure - planned) if failure > planned else 1 / _LEAST_RISK
