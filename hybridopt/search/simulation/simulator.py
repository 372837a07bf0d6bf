"""Plans put to the lone machine's kernel."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hybridopt.kernel import layout
from hybridopt.kernel.examples import example_calls
from hybridopt.kernel.layout import ALL_BUT_FAILED, LANES, Schedule, Shop, Singles, part_records
from hybridopt.kernel.play import play_plans
from hybridopt.problem import Floats, PlanArrays, Problem
from hybridopt.rules.maintenance import action_times
from hybridopt.rules.play import Play
from hybridopt.search.candidate import Candidate
from hybridopt.search.lookahead import failure_levels, limits_by_next_job
from hybridopt.search.simulation.protocols import Outcomes
from hybridopt.search.simulation.scenarios import Sample, affordable_blocks, aligned, in_blocks
from hybridopt.search.ties import downtime_weight, typical_cost

_MOST_SCENARIOS, _MOST_DRAWS = 16_384, 2e6
_NO_VARIANCE = 1e-12


class Played(NamedTuple):
    """[plan, scenario]."""

    objective: Floats
    downtime: Floats
    sure_cost: Floats
    """[plan]: the objective without wear."""


class Simulator:
    """Holds the problem as the kernel takes it."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        arrays, parts = problem.arrays, problem.components
        self.time_unit = float(arrays.duration.mean())
        self.cost_unit = typical_cost(problem)
        self.cell_of_part = np.zeros(len(parts), np.intp)
        self.fields = layout.WEAR + layout.fields_per_part(problem) * len(parts)
        """Of a state."""
        jobs = np.zeros(len(problem.jobs), layout.JOB)
        jobs["duration"], jobs["release"] = arrays.duration, arrays.release
        jobs["due"] = arrays.due
        jobs["completion_weight"] = arrays.completion_weight / self.cost_unit
        jobs["tardiness_weight"] = arrays.tardiness_weight / self.cost_unit
        self.shop = Shop(
            jobs=jobs,
            parts=part_records(problem),
            makespan_weight=problem.weights.makespan / self.cost_unit,
            downtime_weight=downtime_weight(problem) / self.cost_unit,
            stop_delays_own_job=problem.stop_delays_own_job,
        )

    def example_calls(self) -> dict[Any, tuple[Any, ...]]:
        return example_calls()

    def blocks_for(self, scenarios: float) -> int:
        return affordable_blocks(self.problem, scenarios)

    def fixed_sample(self, rng: np.random.Generator) -> Sample:
        blocks = affordable_blocks(self.problem, _MOST_SCENARIOS, _MOST_DRAWS)
        return Sample.drawn(self.problem, blocks, rng)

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
        state = np.zeros((sample.blocks, self.fields, LANES), np.float32)
        state[:, [layout.DELAY, layout.DOWNTIME]] = stop.length[0]
        first_pace = layout.WEAR + len(wear)
        state[:, layout.WEAR : first_pace] = in_blocks(np.minimum(wear, ALL_BUT_FAILED))
        if self.problem.parts_differ:
            state[:, first_pace:] = sample.draws[:, -1, :, layout.PACE]
        return state

    def play(self, plans: Sequence[Candidate], sample: Sample) -> Outcomes:
        objective, downtime, sure_cost = self._played(plans, sample)
        cost = objective + downtime_weight(self.problem) * downtime
        return Outcomes(cost[:, None], sure_cost)

    def objective_and_downtime(self, plan: Candidate, sample: Sample) -> tuple[Floats, Floats]:
        played = self._played([plan], sample)
        return played.objective[0], played.downtime[0]

    def _played(self, plans: Sequence[Candidate], sample: Sample) -> Played:
        orders, limits = map(np.array, zip(*map(self.schedule, plans), strict=True))
        states = aligned(sample.blocks, len(plans), self.fields, LANES)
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
        return Played(objective, field(layout.DOWNTIME), self.cost_unit * sure_costs)

    def prices(self, plan: Candidate, sample: Sample) -> Singles:
        """[component]: the downtime that one more life's worth of wear brings, by regression."""
        downtime = self.objective_and_downtime(plan, sample)[1]
        used = sample.draws[:, :, :, layout.INCREMENT].sum(1, dtype=float)
        used = used.swapaxes(1, 2).reshape(sample.size, -1)
        used -= used.mean(0)
        slopes = downtime @ used / np.maximum((used**2).sum(0), _NO_VARIANCE)
        longest = [action_times(part).max() for part in self.problem.components]
        return slopes.clip(0, longest).astype(np.float32)
