"""Advice from the recursion."""

import numpy as np

from hybridopt.advice.recursion import Policy
from hybridopt.advice.result import Alternative
from hybridopt.advice.situation import Situation
from hybridopt.model import Floats
from hybridopt.search.dynamic.bellman import Choice


def weigh_choices(situation: Situation, policy: Policy) -> list[Alternative]:
    """Every choice of maintenance, best first, then the other jobs that could follow the best."""
    bellman, jobs, parts = policy.bellman, situation.rest.jobs, situation.rest.components
    on_stop = policy.delay_weight(policy.everything)
    on_stop += situation.cost_to_waiting_job(np.ones(1))

    def costs_by_choice(values: Floats) -> dict[tuple[Choice, ...], float]:
        return {
            actions: on_stop * bellman.stop_length(actions) + float(after[0][bellman.initial])
            for actions, after in bellman.choices(values)
            if [action == Choice.REPLACE for action in actions]
            == situation.rest.has_failed.tolist()
            and not any(
                a == Choice.REPAIR and p.initial == 0 for a, p in zip(actions, parts, strict=True)
            )
        }

    # After a repair the wear is measured again, so a choice is worth the best job for each outcome.
    overall = costs_by_choice(policy.value(policy.everything))
    by_job = {job: costs_by_choice(values) for job, values in policy.next_jobs(policy.everything)}

    def alternative(actions: tuple[Choice, ...], job: int, objective: float) -> Alternative:
        maintain = situation.names([bool(action) for action in actions])
        return Alternative(maintain=maintain, next_job=jobs[job].name, objective=objective)

    def ranked_jobs(actions: tuple[Choice, ...]) -> list[int]:
        return sorted(by_job, key=lambda job: by_job[job][actions])

    # Among equally good choices, do the least.
    ranked = sorted(overall, key=lambda each: (np.float32(overall[each]), np.count_nonzero(each)))
    found = [alternative(each, ranked_jobs(each)[0], overall[each]) for each in ranked]
    best = ranked[0]
    return found + [alternative(best, job, by_job[job][best]) for job in ranked_jobs(best)[1:]]
