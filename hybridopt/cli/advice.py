"""Showing advice."""

from hybridopt.cli.terminal import say, say_table, say_wrapped
from hybridopt.policy.advice import Advice
from hybridopt.problem import Problem
from hybridopt.report import words

_METHODS = {
    "adaptive": "Looks ahead over every later choice of maintenance and of job.",
    "fixed_order": "Looks ahead over every later choice of maintenance, along one job order.",
    "simulation": "± is the standard error of the simulation.",
    "no_wear": "Nothing wears, so only the order was planned.",
}


def say_what_to_do(advice: Advice) -> None:
    if advice.replace:
        say_wrapped(f"Replace now (failed): {', '.join(advice.replace)}")
    repairs = [name for name in advice.maintain if name not in advice.replace]
    nothing = "nothing else" if advice.replace else "nothing"
    say_wrapped(f"Maintain now: {', '.join(repairs) or nothing}")
    by_machine = ", ".join(f"{job} on {machine}" for machine, job in advice.next_jobs.items())
    say_wrapped(f"Run next: {by_machine or advice.next_job}")


def say_why(advice: Advice, problem: Problem) -> None:
    value = words.with_error(advice.objective, advice.standard_error)
    say()
    say_wrapped(f"{words.objective_name(problem).capitalize()} from now: {value}")
    say()
    rows = (
        (
            ", ".join(each.maintain) or "nothing",
            str(each.next_job),
            words.with_error(each.objective, each.standard_error),
            f"{each.objective - advice.objective:+,.2f}",
        )
        for each in advice.alternatives
    )
    say_table(("Maintain", "Then run", "Expected cost", "Extra"), rows, left=[0, 1])
    say()
    for note in (_METHODS[advice.method], *advice.notes):
        say_wrapped(note)
