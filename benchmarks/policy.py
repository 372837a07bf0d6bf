"""The look-ahead policy against thresholds, at zero penalty."""

from benchmarks.instances import stored
from benchmarks.measuring import table
from hybridopt import Problem, advise, solve
from hybridopt.advice.recursion import Policy
from tests.advice.playout import simulate_policy


def _unpenalised(name: str, completion: str = "after_maintenance") -> Problem:
    problem = stored(name)
    components = [each.replace(opportunity_penalty=0) for each in problem.components]
    return problem.replace(components=components, maintenance={"completion": completion})


def measure() -> str:
    cases = {
        "The paper's": _unpenalised("reference/paper"),
        "The paper's, `before_maintenance`": _unpenalised("reference/paper", "before_maintenance"),
        "50 jobs": _unpenalised("best-known/n50"),
    }
    rows = []
    for name, problem in cases.items():
        best = solve(problem)
        plans = {"the plan's": best.plan}
        if len(problem.jobs) < 15:
            plans["adaptive"] = None
        for order, plan in plans.items():
            objective = advise(problem, plan=plan).objective
            policy = Policy(problem, plan and plan.order(problem), keep_all=True)
            mean, error = simulate_policy(policy, 50_000)
            figures = f"{best.objective:,.2f}", f"{objective:,.2f}", f"{mean:,.1f} ± {error:.1f}"
            rows.append((name, order, *figures, f"{1 - objective / best.objective:.2%}"))
    return table(("Case", "Order", "Best plan", "Policy", "Policy, simulated", "Saving"), rows)
