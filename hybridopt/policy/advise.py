"""What to maintain now, and which job to run next."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from hybridopt.algorithms.hybrid import hybrid
from hybridopt.algorithms.result import Progress, Result
from hybridopt.algorithms.run import Run
from hybridopt.algorithms.solve import run_algorithm
from hybridopt.capabilities import is_shop
from hybridopt.evaluation.evaluate import evaluate
from hybridopt.policy.advice import Advice, Alternative
from hybridopt.policy.recursion import Policy, can_adapt_order, obstacle_to_recursion
from hybridopt.policy.replanning import alternative, simulate_choices
from hybridopt.policy.situation import Situation
from hybridopt.policy.taking_stock import situation_of
from hybridopt.policy.weighing import weigh_choices
from hybridopt.problem import Algorithm, Plan, PlanArrays, Problem
from hybridopt.processes import single_threaded_blas
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.shop.dispatch import Sequencing

_GENERATIONS = 1

OnProgress = Callable[[Progress], None] | None


def advise(
    problem: Problem,
    done: Sequence[str] = (),
    wear: Mapping[str, float] | None = None,
    *,
    now: float | None = None,
    plan: Plan | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    on_progress: OnProgress = None,
) -> Advice:
    """Say what to maintain now, and which job to run next.

    Parameters
    ----------
    problem
        The whole problem, with the jobs that are done.
    done
        The names of those jobs, in the order run.
    wear
        The wear just measured, by component. Once jobs are done, each component of their machines
        needs a reading.
    now
        The time since the model's start, which matters with due or release dates. By default, the
        running time of the jobs done.
    plan
        The remaining jobs keep its order and machines, and the advice improves on its own limits.
        With several machines, it also says where the jobs that are done have run.
    seed, time_limit, on_progress
        As for `solve`, where a search is needed.

    Returns
    -------
    Advice
        The best choice and its alternatives, each with the expected cost of the remaining jobs.

    Raises
    ------
    InputError
        If a name is unknown, a reading is missing, or no job is left.
    """
    situation = situation_of(problem, done, wear or {}, now, plan)
    rest, notes = situation.rest, situation.notes
    settings = Algorithm(
        seed=problem.algorithm.seed if seed is None else seed,
        time_limit=problem.algorithm.time_limit if time_limit is None else time_limit,
    )
    kept = own = None
    if plan is not None:
        plan.order(problem)
        remainder = situation.remainder(plan)
        kept = Sequencing(remainder.order(rest), remainder.assignment(rest))
    if plan is not None and plan.thresholds and rest.components:
        # As the model's own strategy applies it, since the rest's allows everything.
        own = situation.continuation(Plan.of(problem, plan.arrays(problem)))
        notes.append(_on_following(situation, own, settings.seed))

    if not rest.components:
        method = "no_wear"
        kept = kept or _best_sequencing(rest, settings, on_progress)
        arrays = PlanArrays.flat(kept.order, np.empty((0, 2)), kept.machines)
        objective = evaluate(rest, Plan.of(rest, arrays)).objective
        choices = [
            Alternative(maintain=(), next_job=situation.next_job(arrays), objective=objective)
        ]
    elif obstacle := obstacle_to_recursion(rest):
        notes.append(
            f"The look-ahead recursion does not apply: {obstacle}. The remaining jobs were "
            "re-planned from the measured wear, and each choice was simulated under that plan."
        )
        found = _replanned(situation, settings, kept, own, on_progress)
        method, kept = "simulation", Sequencing(found.order, found.machines)
        choices = simulate_choices(situation, [found, *filter(None, [own])], settings.seed)
    else:
        if kept is None and not can_adapt_order(rest):
            kept = _best_sequencing(rest, settings, on_progress)
        method = "adaptive" if kept is None else "fixed_order"
        with single_threaded_blas():
            choices = weigh_choices(situation, Policy(rest, None if kept is None else kept.order))
    sequence = None if kept is None else tuple(rest.jobs[job].name for job in kept.order)
    machines = _machines_by_job(rest, kept) if kept and rest.shop.has_several else {}
    firsts = {machine: job for job, machine in reversed(machines.items())}
    return Advice(
        **vars(choices[0]),
        replace=situation.names(situation.failed),
        method=method,
        sequence=sequence,
        alternatives=tuple(choices),
        notes=tuple(notes),
        next_jobs={machine: firsts[machine] for machine in rest.shop.index if machine in firsts},
        machines=machines,
    )


def _machines_by_job(problem: Problem, plan: Sequencing) -> dict[str, str]:
    names = problem.shop.names
    return {problem.jobs[job].name: names[plan.machines[job]] for job in plan.order}


def _on_following(situation: Situation, own: PlanArrays, seed: int) -> str:
    found = alternative(situation, own, seed)
    return (
        f"The plan's own rule would maintain {', '.join(found.maintain) or 'nothing'} now, and "
        f"cost {found.objective:,.2f} ± {found.standard_error:.2g} from here."
    )


def _searched(problem: Problem, settings: Algorithm, on_progress: OnProgress) -> Result:
    brief = {"generations": _GENERATIONS} | ({"population": 2} if is_shop(problem) else {})
    problem = problem.replace(algorithm=settings.replace(**brief))
    return run_algorithm(hybrid, Run(problem, None, Clock(), on_progress), problem)


def _best_sequencing(problem: Problem, settings: Algorithm, on_progress: OnProgress) -> Sequencing:
    plan = _searched(problem, settings, on_progress).plan
    return Sequencing(plan.order(problem), plan.assignment(problem))


def _replanned(
    situation: Situation,
    settings: Algorithm,
    kept: Sequencing | None,
    own: PlanArrays | None,
    on_progress: OnProgress,
) -> PlanArrays:
    """With limits that look ahead, whatever the model says: so will all later advice."""
    problem = situation.after_replacing
    maintenance = problem.maintenance.replace(lookahead=True)
    problem = problem.replace(maintenance=maintenance, algorithm=settings)
    if kept is None:
        return _searched(problem, settings, on_progress).plan.arrays(problem)

    def tune(problem: Problem, run: Run) -> Plan:
        start = Candidate.of(problem, own) if own is not None and own.has_limits else None
        return run.oracle.tune(kept.order, run.clock, start, kept.machines).plan(problem)

    return run_algorithm(tune, Run(problem, None, Clock(), on_progress), problem).plan.arrays(
        problem
    )
