"""Monte Carlo evaluation: any objective, any number of components."""

from hybridopt.errors import InputError
from hybridopt.evaluation.result import Evaluation
from hybridopt.evaluation.summary import evaluation_of
from hybridopt.model import PlanArrays, Problem
from hybridopt.model.capabilities import SIMULATION
from hybridopt.simulation.scenarios import seeded_scenarios

MAX_RUNS_TIMES_COMPONENTS = 20_000_000
_CALENDAR_WORK = 3


def draws_per_run(problem: Problem) -> float:
    """Measure one run's work: a draw per job and component of its machine, and some for timing."""
    timing = _CALENDAR_WORK if problem.shop.ever_closes else 1
    return len(problem.jobs) * (len(problem.components) / len(problem.shop.index) + timing)


def default_runs(problem: Problem, draws: float = 2e7) -> int:
    """Return 100,000, or a round number of runs that `draws` allow, but at least 200."""
    affordable = draws / draws_per_run(problem)
    return int(min(100_000, max(200, float(f"{affordable:.1g}"))))


class MonteCarlo:
    """The evaluator that simulates. Two plans evaluated with one seed meet the same scenarios."""

    name = "simulation"

    def __init__(self, runs: int | None = None, seed: int = 0) -> None:
        self._runs, self._seed = runs, seed

    def obstacle(self, problem: Problem, plan: PlanArrays | None = None) -> str | None:
        return SIMULATION.obstacle(problem, plan)

    def evaluate(self, problem: Problem, plan: PlanArrays) -> Evaluation:
        held = max(2, len(problem.components), len(problem.shop.index))
        most = MAX_RUNS_TIMES_COMPONENTS // held
        runs = min(default_runs(problem), most) if self._runs is None else self._runs
        if not 2 <= runs <= most:
            raise InputError(f"runs: {runs:,} is not allowed. Give a number from 2 to {most:,}.")
        return evaluation_of(problem, plan, seeded_scenarios(problem, runs, self._seed), self.name)
