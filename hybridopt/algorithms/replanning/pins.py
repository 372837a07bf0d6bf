"""Jobs that a search may not move: those that the user pins, and those that `keep` holds."""

from collections.abc import Mapping, Sequence
from math import inf

import numpy as np

from hybridopt.algorithms.replanning.carrying_over import CarriedOver
from hybridopt.errors import InputError, listed, suggest
from hybridopt.model import Job, Plan, Problem


def with_pins(problem: Problem, first: Sequence[str], machines: Mapping[str, str]) -> Problem:
    """Return the problem with some jobs pinned to go first, and some to machines or groups.

    Those in `first` keep that order, behind the running jobs and ahead of any pinned before.
    """
    for name in (*first, *machines):
        if name in problem.past.done:
            raise InputError(f"{name!r} is done already, so it cannot be pinned.")
        if name not in problem.job_index:
            raise InputError(f"there is no job {name!r} to pin. {suggest(name, problem.job_index)}")
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(first), 1)}

    def pinned(job: Job) -> Job:
        rank = ranks.get(job.name) or (job.first and job.first + len(ranks))
        if job.name in machines:
            job = _placed(problem, job, machines[job.name])
        return job if rank == job.first else job.replace(first=rank)

    return problem.replace(jobs=[pinned(job) for job in problem.jobs])


def _placed(problem: Problem, job: Job, place: str) -> Job:
    """Confine the job to a machine or a group. A machine may stand in for others of its group."""
    shop, centres, past = problem.shop, problem.shop.work_centres, problem.past
    if not job.takes_machine:
        raise InputError(f"{job.name!r} has no duration, so it takes no machine. Do not pin it.")
    if past.is_under_way(job.name):
        if (machine := past.running[job.name].machine) not in centres.machines_named(place):
            raise InputError(
                f"{job.name!r} is running on {machine!r}, so it stays there. To move it, record "
                "that machine as down, or the job as started on the other."
            )
        return job
    named, can_run = centres.durations(job), shop.can_run[:, problem.job_index[job.name]]
    able = [
        machine
        for machine in centres.stand_ins(job)
        if machine not in named or can_run[shop.index[machine]]
    ]
    chosen = [machine for machine in centres.machines_named(place) if machine in able]
    if not chosen:
        raise InputError(f"{job.name!r} cannot run on {place!r}. Choose from {listed(able)}.")
    return centres.confined(job, chosen) if shop.has_several else job


def in_pinned_order(problem: Problem, plan: Plan) -> Plan:
    """Return the plan with its pinned jobs moved to the front."""
    if not problem.arrays.rank.any():
        return plan
    order = problem.arrays.pinned(plan.order(problem))
    return plan.replace(sequence=[problem.jobs[job].name for job in order])


def with_next_jobs_held(problem: Problem, carried: CarriedOver, count: int) -> Problem:
    """Pin up to `count` of the old plan's next jobs on each machine, the running one included."""
    past, plan, old = problem.past, carried.plan, carried.old
    holding, machines = _Holding(problem, count), plan.assignment(problem).tolist()
    known = {*old.sequence, *past.running}
    for name in plan.sequence:
        has_moved = plan.machines and old.machines.get(name) not in (None, plan.machines.get(name))
        if name in known and not has_moved:
            number = problem.job_index[name]
            holding.consider(problem.jobs[number], machines[number])
    placed = {name: plan.machines[name] for name in holding.held if plan.machines}
    # An interrupted job may move to another machine, but only behind what is held there.
    interrupted = [name for name in past.running if past.is_interrupted(name)]
    return with_pins(problem, [*holding.held, *interrupted], placed)


class _Holding:
    """The jobs held so far: each machine's next ones, while they can start without a wait.

    To hold a job that is not ready would idle its machine, or pull its predecessors forward.
    """

    def __init__(self, problem: Problem, count: int) -> None:
        self.held: list[str] = []
        self._problem = problem
        shop = problem.shop
        self._room = [0 if name in problem.past.down else count for name in shop.index]
        self._free = shop.available.clip(problem.past.now)
        self._last_job: dict[int, int] = {}
        self._leaves: dict[str, float] = {}
        self._completes: dict[str, float] = {}

    def consider(self, job: Job, machine: int) -> None:
        """Hold the job if it can be. If not, nothing behind it on its machine is held."""
        ready = max([job.release, *(self._completes.get(name, inf) for name in job.after)])
        now = self._problem.past.now
        held_are_done = max([now, *(self._leaves.get(name, now) for name in job.after)])
        if not job.takes_machine:
            self._leaves[job.name] = held_are_done
            self._completes[job.name] = max(ready, held_are_done) + job.wait
        elif self._room[machine]:
            self._hold_if_ready(job, machine, ready, held_are_done)

    def _hold_if_ready(self, job: Job, machine: int, ready: float, held_are_done: float) -> None:
        shop, number = self._problem.shop, self._problem.job_index[job.name]
        setup = shop.setup_before(number, machine, self._last_job.get(machine))
        free, duration = self._free[[machine]], shop.durations[machine, number]
        calendar = shop.machine_calendars[machine]
        times = calendar.run_job(free, setup, np.array([held_are_done]), duration, job.pause)
        start, finish = float(times[0][0]), float(times[1][0])
        if ready > start:
            self._room[machine] = 0
            return
        self.held.append(job.name)
        self._room[machine] -= 1
        self._free[machine] = self._leaves[job.name] = finish
        self._last_job[machine] = number
        self._completes[job.name] = finish + job.wait
