"""Stored scenarios on which many plans are compared: common random numbers."""

from dataclasses import dataclass

import numpy as np

from hybridopt.problem import Floats, Ints, Problem
from hybridopt.rules.scenarios import Stream, seeded_scenarios

_FAST = np.float32


@dataclass
class Runs:
    """[order, (component,) scenario]: several orders part-way through the same scenarios."""

    wear: Floats
    """As a share of the failure level."""
    free: Floats
    cost: Floats

    def copies(self, orders: int, scenarios: slice) -> "Runs":
        arrays = (self.wear, self.free, self.cost)
        return Runs(*(array[..., scenarios].repeat(orders, 0) for array in arrays))

    def rows(self, orders: Ints) -> "Runs":
        return Runs(self.wear[orders], self.free[orders], self.cost[orders])


class Sample:
    """The simulator stripped for speed: single precision, in place, and the objective alone."""

    def __init__(self, problem: Problem, scenarios: int, seed: int) -> None:
        parts = problem.components
        self.problem, self.scenarios = problem, scenarios
        self.failure = np.array([part.failure for part in parts])[:, None]
        self.increments, self.removed = np.empty(
            (2, len(problem.jobs), len(parts), scenarios), _FAST
        )
        for job in range(len(problem.jobs)):
            increments, shares = seeded_scenarios(problem, scenarios, seed, Stream.SEARCH)(job)
            self.increments[job] = np.minimum(increments / self.failure, 2)
            self.removed[job] = 1 - shares

    def fresh_runs(self) -> Runs:
        initial = np.array([[part.initial] for part in self.problem.components]) / self.failure
        wear = initial[None].repeat(self.scenarios, 2).astype(_FAST)
        return Runs(wear, *np.zeros((2, 1, self.scenarios), _FAST))


class SampledMachine:
    """A sample under fixed thresholds."""

    def __init__(self, sample: Sample, levels: Floats) -> None:
        parts, arrays = sample.problem.components, sample.problem.arrays
        self.sample = sample
        self._opportunistic, self._preventive = (levels / sample.failure).T[..., None].astype(_FAST)
        self._preventive_time = np.array([[part.preventive_time] for part in parts], _FAST)
        self._corrective_time = np.array([[part.corrective_time] for part in parts], _FAST)
        penalties = np.diff(levels)[:, 0] * [part.opportunity_penalty for part in parts]
        self._penalties = penalties.astype(_FAST)
        columns = (arrays.duration, arrays.release, arrays.weight, arrays.due)
        self._job_figures = np.array(columns, _FAST)[..., None]
        self._waits = bool(arrays.release.any())

    def run(self, runs: Runs, jobs: Ints | int, scenarios: slice = slice(None)) -> Floats:
        """Advance `runs` by one job, or one per order. Returns the stop that follows."""
        problem, wear = self.sample.problem, runs.wear
        wear += self.sample.increments[jobs, :, scenarios]
        must, failed = wear >= self._preventive, wear >= 1
        maintained = wear >= self._opportunistic
        maintained &= must.any(1, keepdims=True)
        # Arithmetic on masks is several times quicker here than np.where.
        replaced, repaired = failed.astype(_FAST), (maintained ^ failed).astype(_FAST)
        stop = (repaired * self._preventive_time + replaced * self._corrective_time).max(1)
        stop += self._penalties @ (maintained ^ must).astype(_FAST)
        repaired *= self.sample.removed[jobs, :, scenarios]
        repaired += replaced
        repaired *= wear
        wear -= repaired

        duration, release, weight, due = self._job_figures[:, jobs]
        finish = (np.maximum(runs.free, release) if self._waits else runs.free) + duration
        runs.free = finish + stop
        completion = runs.free if problem.stop_delays_own_job else finish
        if problem.objective == "makespan":
            runs.cost = completion
        elif problem.objective == "weighted_tardiness":
            runs.cost += weight * np.maximum(completion - due, 0)
        else:
            runs.cost += weight * completion
        return stop

    def play(self, order: Ints) -> tuple[float, float]:
        """The mean objective, and the mean total downtime."""
        runs = self.sample.fresh_runs()
        downtime = sum(self.run(runs, job) for job in order.tolist())
        return float(runs.cost.mean(dtype=float)), float(np.mean(downtime))
