"""What to maintain now, and which job to run next."""

from collections.abc import Callable, Mapping, Sequence

from hybridopt.algorithms.result import Progress
from hybridopt.algorithms.solve import solve
from hybridopt.policy.advice import Advice, Alternative
from hybridopt.policy.lookahead import weigh_choices
from hybridopt.policy.recursion import Policy, can_adapt_order, obstacle_to_recursion
from hybridopt.policy.replanning import simulate_choices
from hybridopt.policy.situation import situation_of
from hybridopt.problem import Algorithm, Plan, Problem
from hybridopt.processes import single_threaded_blas

_GENERATIONS = 1


def advise(
    problem: Problem,
    done: Sequence[str] = (),
    wear: Mapping[str, float] | None = None,
    *,
    now: float | None = None,
    plan: Plan | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Advice:
    """Advice after the jobs `done`, in the order run, given the `wear` just measured by component.

    `now` is the time since the model's start, which matters with due or release dates. With
    `plan`, the remaining jobs keep its order. `time_limit` bounds any search for an order.
    """
    situation = situation_of(problem, done, wear or {}, now)
    rest, notes = situation.rest, situation.notes
    settings = Algorithm(
        seed=problem.algorithm.seed if seed is None else seed,
        time_limit=problem.algorithm.time_limit if time_limit is None else time_limit,
    )
    sequence: tuple[str, ...] | None = None
    if plan is not None:
        plan.order(problem)
        sequence = tuple(name for name in plan.sequence if name in rest.job_index)

    def replan() -> tuple[Plan, float]:
        free = rest.replace(algorithm=settings)
        if sequence is not None:
            place = dict(zip(sequence[1:], sequence, strict=False))
            free = free.replace(
                jobs=[job.replace(after=place.get(job.name, ())) for job in free.jobs]
            )
        result = solve(free, on_progress=on_progress, generations=_GENERATIONS)
        return result.plan, result.objective

    if not rest.components:
        found, objective = replan()
        method, sequence = "no_wear", tuple(found.sequence)
        choices = [Alternative(maintain=(), next_job=sequence[0], objective=objective)]
    elif obstacle := obstacle_to_recursion(rest):
        notes.append(
            f"The look-ahead recursion does not apply: {obstacle}. The remaining jobs were "
            "re-planned from the measured wear, and each choice was simulated under that plan."
        )
        found, _ = replan()
        method, sequence = "simulation", tuple(found.sequence)
        choices = simulate_choices(situation, found, settings.seed)
    else:
        if sequence is None and not can_adapt_order(rest):
            sequence = tuple(replan()[0].sequence)
        order = None if sequence is None else Plan(sequence=sequence).order(rest)
        method = "adaptive" if order is None else "fixed_order"
        with single_threaded_blas():
            choices = weigh_choices(situation, Policy(rest, order))
    return Advice(
        **vars(choices[0]),
        replace=situation.names(situation.failed),
        method=method,
        sequence=sequence,
        alternatives=tuple(choices),
        notes=tuple(notes),
    )
