"""The look-ahead policy against thresholds, at zero penalty."""

from benchmarks.instances import stored
from benchmarks.measuring import table
from hybridopt import Problem, advise, solve
from hybridopt.advice.playout import simulate_policy
from hybridopt.advice.recursion import Policy


def _unpenalised(name: str, completion: str = "after_maintenance") -> Problem:
    problem = stored(name)
    parts = [part.replace(opportunity_penalty=0) for part in problem.components]
    return problem.replace(components=parts, maintenance={"completion": completion})


def measure() -> str:
    cases = {
        "The paper's": _unpenalised("reference/paper"),
        "The paper's, `before_maintenance`": _unpenalised("reference/paper", "before_maintenance"),
        "50 jobs": _unpenalised("best-known/n50"),
    }
    rows = []
    for name, problem in cases.items():
        best = solve(problem)
        for order, plan in (("the plan's", best.plan), ("adaptive", None))[
            : 1 + (len(problem.jobs) < 15)
        ]:
            value = advise(problem, plan=plan).objective
            mean, error = simulate_policy(
                Policy(problem, plan and plan.order(problem), True), 50_000
            )
            figures = f"{best.objective:,.2f}", f"{value:,.2f}", f"{mean:,.1f} ± {error:.1f}"
            rows.append((name, order, *figures, f"{1 - value / best.objective:.2%}"))
    return table(("Case", "Order", "Best plan", "Policy", "Policy, simulated", "Saving"), rows)
