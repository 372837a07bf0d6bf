"""Plans put to the compiled kernel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hybridopt.kernel import layout
from hybridopt.kernel.layout import LANES, Schedule, Shop, Singles
from hybridopt.kernel.play import play_plans
from hybridopt.problem import Floats, PlanArrays, Problem
from hybridopt.rules.maintenance import action_times
from hybridopt.rules.play import Play
from hybridopt.search.candidate import Candidate
from hybridopt.search.lookahead import failure_levels, limits_by_next_job
from hybridopt.search.simulation.scenarios import Sample, aligned, in_blocks
from hybridopt.search.ties import downtime_weight, typical_weight

_NO_VARIANCE = 1e-12
_ALL_BUT_FAILED = 1 - 1e-7  # In single precision, anything nearer would round up to failure.


class Outcomes(NamedTuple):
    """[plan, scenario]."""

    objective: Floats
    downtime: Floats
    cost: Floats
    """The objective with its tie-break."""
    sure_cost: Floats
    """[plan]: the objective without wear."""


class Simulator:
    """Holds the problem as the kernel takes it."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        arrays, parts = problem.arrays, problem.components
        self.time_unit = float(arrays.duration.mean())
        self.cost_unit = typical_weight(problem) * self.time_unit
        """The kernel's costs count in this: one typical job, delayed by another."""
        jobs = np.zeros(len(problem.jobs), layout.JOB)
        jobs["duration"], jobs["release"] = arrays.duration, arrays.release
        jobs["due"] = arrays.due
        jobs["completion_weight"] = arrays.completion_weight / self.cost_unit
        jobs["tardiness_weight"] = arrays.tardiness_weight / self.cost_unit
        times = [
            (part.preventive_time, part.corrective_time, part.opportunity_penalty * part.failure)
            for part in parts
        ]
        self.shop = Shop(
            jobs=jobs,
            parts=np.array(times, layout.PART),
            makespan_weight=problem.weights.makespan / self.cost_unit,
            downtime_weight=downtime_weight(problem) / self.cost_unit,
            stop_delays_own_job=problem.stop_delays_own_job,
        )

    def schedule(self, plan: Candidate) -> Schedule:
        limits = limits_by_next_job(self.problem, plan.levels, plan.lookahead)
        return Schedule(np.append(plan.order, len(plan.order)), limits.astype(np.float32))

    def opening(self, plan: Candidate, sample: Sample) -> Singles:
        """[block, field, lane]: the state before the first job."""
        arrays = PlanArrays.flat(plan.order, plan.levels)
        if plan.lookahead is not None:
            arrays = arrays._replace(maintain_first=plan.lookahead.maintain_first)
        (stop,) = Play(self.problem, arrays, sample).first_stops
        wear = stop.wear_after / failure_levels(self.problem)
        state = np.zeros((sample.blocks, layout.WEAR + len(wear), LANES), np.float32)
        state[:, [layout.DELAY, layout.DOWNTIME]] = stop.length[0]
        state[:, layout.WEAR :] = in_blocks(np.minimum(wear, _ALL_BUT_FAILED))
        return state

    def play(self, plans: Sequence[Candidate], sample: Sample) -> Outcomes:
        orders, limits = map(np.array, zip(*map(self.schedule, plans), strict=True))
        fields = layout.WEAR + len(self.problem.components)
        states = aligned(sample.blocks, len(plans), fields, LANES)
        openings: dict[bytes | None, Singles] = {}
        for index, plan in enumerate(plans):
            key = plan.lookahead and plan.lookahead.maintain_first.tobytes()
            if key not in openings:
                openings[key] = self.opening(plan, sample)
            states[:, index] = openings[key]
        sure_costs = np.zeros(len(plans))
        play_plans(self.shop, orders, limits, sample.draws, states, sure_costs)

        def field(index: int) -> Floats:
            return states[:, :, index].swapaxes(0, 1).reshape(len(plans), -1).astype(float)

        objective = self.cost_unit * (field(layout.COST) + sure_costs[:, None])
        downtime = field(layout.DOWNTIME)
        cost = objective + downtime_weight(self.problem) * downtime
        return Outcomes(objective, downtime, cost, self.cost_unit * sure_costs)

    def prices(self, plan: Candidate, sample: Sample) -> Singles:
        """[component]: the downtime that one more life's worth of wear brings, by regression."""
        downtime = self.play([plan], sample).downtime[0]
        used = sample.draws[:, :, :, layout.INCREMENT].sum(1, dtype=float)
        used = used.swapaxes(1, 2).reshape(sample.size, -1)
        used -= used.mean(0)
        slopes = downtime @ used / np.maximum((used**2).sum(0), _NO_VARIANCE)
        longest = [action_times(part).max() for part in self.problem.components]
        return slopes.clip(0, longest).astype(np.float32)
