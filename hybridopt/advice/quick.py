"""Advice at once, for the shop floor: no search, and nothing to compile."""

import numpy as np

from hybridopt.advice.choices import ChoiceSimulator, choice_without_wear, choices_for_now
from hybridopt.advice.decision_point import DecisionPoint
from hybridopt.advice.result import Advice, Alternative
from hybridopt.evaluation.statistics import standard_error
from hybridopt.model import Component, Plan, PlanArrays, Problem
from hybridopt.model.remainder import with_stand_ins
from hybridopt.search.dispatching.first_plan import Sequencing, first_sequencing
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
    decision = DecisionPoint.of(problem, machine)
    own = None
    if plan is None:
        order, machines = first_sequencing(decision.rest)
        kept = Sequencing(decision.rest.arrays.pinned(order), machines)
        decision.notes.append(
            "There is no plan to follow, so the order is only a priority rule's. Save one by "
            'solving with `out`, and name it in the model: plan = "plan.xlsx".'
        )
    else:
        kept, own = decision.following(plan)
    if not problem.components:
        return Advice.of(decision, "no_wear", [choice_without_wear(decision, kept)], kept)
    if own is None:
        own = _with_usual_limits(decision.rest, kept)
    return Advice.of(decision, "simulation", _weighed(decision, own), kept, own)


def _weighed(decision: DecisionPoint, plan: PlanArrays) -> list[Alternative]:
    """Rank the choices for now. The plan's own comes first, unless another is clearly better."""
    trials = ChoiceSimulator(decision, decision.rest.algorithm.seed, Stream.REPORT, _DRAWS)
    own, *others = (
        trials.simulate(plan._replace(maintain_first=chosen))
        for chosen in choices_for_now(decision, [plan])
    )
    others.sort(key=lambda trial: trial.costs.mean())
    gain = own.costs - others[0].costs if others else np.zeros(2)
    others.insert(int(gain.mean() > _SURE_BEYOND * standard_error(gain)), own)
    return [trial.alternative for trial in others]


def _with_usual_limits(problem: Problem, sequencing: Sequencing) -> PlanArrays:
    """Add limits that let a part run on while the life that the next job uses is worth the risk."""
    lives = mean_wear(problem)
    lives = np.vstack([lives, lives.mean(0)])  # After a machine's last job, an average one.
    risks = lives * [_odds_worth_taking(problem, component) for component in problem.components]
    risks = risks.clip(_LEAST_RISK, _MOST_RISK)
    by_component = zip(problem.components, lives.T, risks.T, strict=True)
    margins = [each.degradation.life_at_risk(life, risk) for each, life, risk in by_component]
    preventive = 1 - np.column_stack(margins)
    limits = in_range(problem, preventive[..., None] * [_OPPORTUNISTIC_SHARE, 1])
    limits *= failure_levels(problem)
    plan = PlanArrays.threshold_only(sequencing.order, limits[-1], sequencing.machines)
    return plan._replace(limits=limits[next_jobs_of(plan)])


def _odds_worth_taking(problem: Problem, component: Component) -> float:
    """Return the cost of preventive maintenance, divided by the extra cost of a failure."""
    money, costs = problem.weights.money, problem.costs
    per_time = typical_weight(problem) + money * costs.downtime
    planned = per_time * component.preventive_time
    planned += money * (component.preventive_cost + costs.stop)
    failure = per_time * component.corrective_time
    failure += money * (component.corrective_cost + costs.stop)
    return planned / (failure - planned) if failure > planned else 1 / _LEAST_RISK
