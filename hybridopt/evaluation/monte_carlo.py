"""Monte Carlo evaluation: any objective, any number of components."""

from hybridopt.errors import InputError
from hybridopt.evaluation.result import (
    Evaluation,
)
from hybridopt.evaluation.summary import evaluation_of
from hybridopt.model import PlanArrays, Problem
from hybridopt.model.capabilities import SIMULATION
from hybridopt.simulation.scenarios import seeded_scenarios

MAX_RUNS_TIMES_COMPONENTS = 20_000_000
_CALENDAR_WORK = 3


def draws_per_run(problem: Problem) -> float:
    """A measure of the work: one per job and component of its machine, and some for its timing."""
    timing = _CALENDAR_WORK if problem.shop.ever_closes else 1
    return len(problem.jobs) * (len(problem.components) / len(problem.shop.index) + timing)


def default_runs(problem: Problem, draws: float = 2e7) -> int:
    """100,000, or as many as `draws` increments allow, rounded, but at least 200."""
    affordable = draws / draws_per_run(problem)
    return int(min(100_000, max(200, float(f"{affordable:.1g}"))))


class MonteCarlo:
    """Seeded; two plans evaluated with one seed meet the same scenarios."""

    name = "simulation"

    def __init__(self, runs: int | None = None, seed: int = 0) -> None:
        self._runs, self._seed = runs, seed

    def obstacle(self, problem: Problem, plan: PlanArrays | None = None) -> str | None:
        return SIMULATION.obstacle(problem, plan)

    def evaluate(self, problem: Problem, plan: PlanArrays) -> Evaluation:
        runs = default_runs(problem) if self._runs is None else self._runs
        held = max(2, len(problem.components), len(problem.shop.index))
        most = MAX_RUNS_TIMES_COMPONENTS // held
        if self._runs is None:
            runs = min(runs, most)
        if not 2 <= runs <= most:
            raise InputError(f"runs: {runs:,} is not allowed. Give a number from 2 to {most:,}.")
        return evaluation_of(problem, plan, seeded_scenarios(problem, runs, self._seed), self.name)
