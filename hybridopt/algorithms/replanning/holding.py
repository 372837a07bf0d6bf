"""What `keep` holds in place: the jobs that are at their machines, and nothing else."""

from math import inf

import numpy as np

from hybridopt.algorithms.replanning.carrying_over import CarriedOver
from hybridopt.algorithms.replanning.pins import with_pins
from hybridopt.model import Job, Problem


def with_next_jobs_held(problem: Problem, carried: CarriedOver, count: int) -> Problem:
    """Pin up to so many of the old plan's next jobs on each machine, the running one included."""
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
    """Takes each machine's jobs in turn, while they can start once the jobs held are done.

    To hold any other would keep its machine waiting, or pull the jobs that it waits for forward.
    """

    def __init__(self, problem: Problem, count: int) -> None:
        self.held: list[str] = []
        self._problem, shop = problem, problem.shop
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
            start, finish = self._run(job, machine, held_are_done)
            if ready <= start:
                self._hold(job, machine, finish)
            else:
                self._room[machine] = 0

    def _run(self, job: Job, machine: int, ready: float) -> tuple[float, float]:
        shop, number = self._problem.shop, self._problem.job_index[job.name]
        setup = shop.setup_before(number, machine, self._last_job.get(machine))
        free, duration = self._free[[machine]], shop.durations[machine, number]
        times = shop.machine_calendars[machine].run_job(
            free, setup, np.array([ready]), duration, job.pause
        )
        return float(times[0][0]), float(times[1][0])

    def _hold(self, job: Job, machine: int, finish: float) -> None:
        self.held.append(job.name)
        self._room[machine] -= 1
        self._free[machine], self._last_job[machine] = finish, self._problem.job_index[job.name]
        self._leaves[job.name], self._completes[job.name] = finish, finish + job.wait
