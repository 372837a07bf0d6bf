"""What to maintain now, and which job to run next."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime

import numpy as np

from hybridopt.advice.choices import ChoiceSimulator, choice_without_wear, simulate_choices
from hybridopt.advice.decision_point import DecisionPoint, updated_state
from hybridopt.advice.recursion import Policy, can_adapt_order, obstacle_to_recursion
from hybridopt.advice.result import Advice, Alternative
from hybridopt.algorithms.hybrid import hybrid
from hybridopt.algorithms.result import LiveProgress
from hybridopt.algorithms.run import Run
from hybridopt.algorithms.solve import run_algorithm
from hybridopt.model import Algorithm, Floats, Plan, PlanArrays, Problem
from hybridopt.model.capabilities import is_plain_machine
from hybridopt.model.remainder import with_stand_ins
from hybridopt.processes import single_threaded_blas
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.search.dynamic.bellman import Treatment
from hybridopt.simulation.from_now import from_now
from hybridopt.simulation.scenarios import Stream

_GENERATIONS = 1
OnProgress = Callable[[LiveProgress], None] | None


def advise(
    problem: Problem,
    done: Sequence[str] = (),
    wear: Mapping[str, float] | None = None,
    *,
    now: float | datetime | None = None,
    plan: Plan | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    on_progress: OnProgress = None,
) -> Advice:
    """Say what to maintain now, and which job to run next.

    Parameters
    ----------
    problem
        The whole problem, or what its progress table leaves of it.
    done
        The names of the jobs done since, in the order run.
    wear
        The wear just measured, by component. Once jobs are done, each component of their machines
        needs a reading.
    now
        A time since the model's start, or a date. By default, the earliest at which the jobs done
        can have ended.
    plan
        The remaining jobs keep its order and machines, and the advice improves on its own limits.
        With several machines, it also says where the jobs that are done have run.
    seed, time_limit, on_progress
        These are as for `solve`, and apply where a search is needed.

    Returns
    -------
    Advice
        The best choice and its alternatives, each with the expected cost of the remaining jobs.

    Raises
    ------
    InputError
        If a name is unknown, a reading is missing, or no job is left.
    """
    problem = updated_state(problem, done, wear or {}, now, plan)
    decision = DecisionPoint.of(problem if plan is None else with_stand_ins(problem, plan))
    rest, notes = decision.rest, decision.notes
    if done and now is None and _time_matters(problem):
        notes.append(
            f"The time now is taken as {problem.past.now:g}, the earliest at which the jobs done "
            "can have ended. If the machine has stopped or waited, give the real time with `now`."
        )
    settings = Algorithm(
        seed=problem.algorithm.seed if seed is None else seed,
        time_limit=problem.algorithm.time_limit if time_limit is None else time_limit,
    )
    kept, own = (None, None) if plan is None else decision.following(plan)
    if own is not None:
        notes.append(_note_on_own_rule(decision, own, settings.seed))

    found = None
    if not rest.components:
        method = "no_wear"
        kept = kept or _best_sequencing(rest, settings, on_progress)
        choices = [choice_without_wear(decision, kept)]
    elif obstacle := obstacle_to_recursion(rest):
        notes.append(
            f"The look-ahead recursion does not apply: {obstacle}. The remaining jobs were "
            "re-planned from the measured wear, and each choice was simulated under that plan."
        )
        found = _replanned(decision, settings, kept, own, on_progress)
        method = "simulation"
        kept = Sequencing(found.order, found.machines)
        choices = simulate_choices(decision, [found, *filter(None, [own])], settings.seed)
    else:
        if kept is None and not can_adapt_order(rest):
            kept = _best_sequencing(rest, settings, on_progress)
        method = "adaptive" if kept is None else "fixed_order"
        with single_threaded_blas():
            choices = _weigh_choices(decision, Policy(rest, None if kept is None else kept.order))
    return Advice.of(decision, method, choices, kept, found)


def _time_matters(problem: Problem) -> bool:
    has_waits = problem.arrays.release.any() or problem.shop.ever_closes or problem.past.running
    return bool(problem.weights.tardiness or has_waits)


def _note_on_own_rule(decision: DecisionPoint, own: PlanArrays, seed: int) -> str:
    found = ChoiceSimulator(decision, seed, Stream.REPORT).simulate(own).alternative
    return (
        f"The plan's own rule would maintain {', '.join(found.maintain) or 'nothing'} now, and "
        f"cost {found.objective:,.2f} ± {found.standard_error:.2g} from here."
    )


def _searched(problem: Problem, settings: Algorithm, on_progress: OnProgress) -> Plan:
    """Find a plan by a short run of the hybrid."""
    brief = {"generations": _GENERATIONS}
    if not is_plain_machine(problem):
        brief["population"] = 2
    problem = from_now(problem.replace(algorithm=settings.replace(**brief)))
    return run_algorithm(hybrid, Run(problem, None, Clock(), on_progress), problem).plan


def _best_sequencing(problem: Problem, settings: Algorithm, on_progress: OnProgress) -> Sequencing:
    """Find an order. With no tardiness or waiting, a replacement now delays all orders alike."""
    plan = _searched(problem.replace(past=problem.past.replace(failed=())), settings, on_progress)
    return Sequencing(plan.order(problem), plan.assignment(problem))


def _replanned(
    decision: DecisionPoint,
    settings: Algorithm,
    kept: Sequencing | None,
    own: PlanArrays | None,
    on_progress: OnProgress,
) -> PlanArrays:
    """Plan the rest with limits, even if the model has none, since later advice looks ahead."""
    rest = decision.rest
    if kept is not None:  # An order that is kept may break the pins.
        rest = rest.replace(jobs=[job.replace(first=0) for job in rest.jobs])
    problem = from_now(rest)
    maintenance = problem.maintenance.replace(lookahead=True)
    problem = problem.replace(maintenance=maintenance, algorithm=settings)
    if kept is None:
        return _searched(problem, settings, on_progress).arrays(problem)

    def tune(problem: Problem, run: Run) -> Plan:
        start = Candidate.of(problem, own) if own is not None and own.has_limits else None
        return run.oracle.tune(kept.order, run.clock, start, kept.machines).plan(problem)

    result = run_algorithm(tune, Run(problem, None, Clock(), on_progress), problem)
    return result.plan.arrays(problem)


def _weigh_choices(decision: DecisionPoint, policy: Policy) -> list[Alternative]:
    """List each choice of maintenance, best first, then the other jobs that may follow the best."""
    bellman, jobs = policy.bellman, decision.rest.jobs
    components, failed = decision.rest.components, decision.rest.has_failed.tolist()
    on_stop = policy.delay_weight(policy.everything)
    on_stop += decision.cost_to_waiting_job(np.ones(1))

    def is_possible(actions: tuple[Treatment, ...]) -> bool:
        """Tell whether just the failed parts are replaced, and no unworn one is repaired."""
        return all(
            (action == Treatment.REPLACE) == has_failed
            and not (action == Treatment.REPAIR and component.initial == 0)
            for action, component, has_failed in zip(actions, components, failed, strict=True)
        )

    def costs_by_choice(values: Floats) -> dict[tuple[Treatment, ...], float]:
        return {
            actions: on_stop * bellman.stop_length(actions) + float(after[0][bellman.initial])
            for actions, after in bellman.choices(values)
            if is_possible(actions)
        }

    # After a repair the wear is measured again, so a choice is worth the best job for each outcome.
    overall = costs_by_choice(policy.value(policy.everything))
    by_job = {job: costs_by_choice(values) for job, values in policy.next_jobs(policy.everything)}

    def alternative(actions: tuple[Treatment, ...], job: int, objective: float) -> Alternative:
        maintain = decision.names([bool(action) for action in actions])
        return Alternative(maintain=maintain, next_job=jobs[job].name, objective=objective)

    def ranked_jobs(actions: tuple[Treatment, ...]) -> list[int]:
        return sorted(by_job, key=lambda job: by_job[job][actions])

    # Among equally good choices, do the least.
    ranked = sorted(overall, key=lambda each: (np.float32(overall[each]), np.count_nonzero(each)))
    found = [alternative(each, ranked_jobs(each)[0], overall[each]) for each in ranked]
    best = ranked[0]
    return found + [alternative(best, job, by_job[job][best]) for job in ranked_jobs(best)[1:]]
