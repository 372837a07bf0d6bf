"""The annealing schedules: how hot and how long a search anneals, by the kind of problem."""

from dataclasses import dataclass, replace
from math import ceil

from hybridopt.model import Problem
from hybridopt.model.capabilities import is_routed
from hybridopt.search.cooling import Cooling, Ramp


@dataclass(frozen=True)
class AnnealingSchedule:
    """The coolings of one search, and the size of its population.

    A search that does not anneal has no coolings, and only uses the last two fields.
    """

    founding: Cooling | None = None
    """The cooling for a *founder*: a plan that is built anew."""
    breeding: Cooling | None = None
    """The cooling for a child, or for a plan that is good already."""
    deepening: Cooling | None = None
    finishing: Cooling | None = None
    """The slow cooling and then the fine one that the best plan gets at the end."""
    scouts: int = 0
    """A founder starts from the best of so many brief annealings, its *scouts*."""
    share_to_explore: float = 1.0
    """The share of a time limit that goes on the population, before deepening and finishing."""
    population: int = 6
    seconds_per_founder: float = 0.0
    """A rough guess, by which a short time limit shrinks the population."""

    def longer(self, factor: float) -> "AnnealingSchedule":
        """Return the schedule with so many times the sweeps for founders and children."""
        assert self.founding is not None
        assert self.breeding is not None
        return replace(
            self,
            founding=replace(self.founding, sweeps=factor * self.founding.sweeps),
            breeding=replace(self.breeding, sweeps=factor * self.breeding.sweeps),
            seconds_per_founder=factor * self.seconds_per_founder,
        )


_SCOUTING = Cooling(
    sweeps=14,
    temperature=Ramp(0.4, 0.02),
    moves_per_job=20,
    scenarios=Ramp(64, 256),
    horizon=5,
    probe=Ramp(0.07, 0.035),
    damping=Ramp(0.7, 0.5),
    limits_from=0.5,
)
_EXPLORING = Cooling(
    sweeps=24,
    temperature=Ramp(0.22, 0.008),
    moves_per_job=22,
    horizon=6,
    scenarios=Ramp(256, 512),
    tolerance=Ramp(5, 0.02),
    probe=Ramp(0.04, 0.02),
    damping=Ramp(0.6, 0.4),
)
_DEEPENING = Cooling(
    sweeps=50,
    temperature=Ramp(0.22, 0.02),
    moves_per_job=22,
    horizon=6,
    scenarios=Ramp(384, 1536),
    tolerance=Ramp(1, 0.02),
    probe=Ramp(0.035, 0.02),
)
_FINISHING = Cooling(
    sweeps=16,
    temperature=Ramp(0.012, 0.002),
    moves_per_job=12,
    scenarios=Ramp(1024, 4096),
    tolerance=Ramp(0.012, 0.002),
    horizon=16,
    probe=Ramp(0.025, 0.012),
    damping=Ramp(0.5, 0.25),
)

_HOT, _WARM, _COLD = 1.2, 0.35, 0.04
_FINISHING_AFTER_HEAT = Cooling(
    sweeps=16,
    temperature=Ramp(0.03, 0.002),
    scenarios=Ramp(768, 3072),
    horizon=16,
    probe=Ramp(0.025, 0.012),
    damping=Ramp(0.45, 0.2),
    limits_from=0,
)
_LEAST_SWEEPS = 100
_MOST_MOVES_IN_ROUTINGS, _LEAST_MOVES_PER_JOB = 20_000, 2
"""Bounds on one sweep. Moves are slow in routings, and must reach every job in good time."""


def only_wear_is_rugged(problem: Problem) -> bool:
    """Tell whether a good order for the problem without wear needs only gentle annealing.

    Setups and routings put ridges between good plans, which it takes more heat to cross.
    """
    return bool(problem.components) and not (problem.shop.has_setups or is_routed(problem))


def schedule_on_samples(problem: Problem, has_time_limit: bool = False) -> AnnealingSchedule:
    """Choose the schedule for annealing on samples. Under a time limit it grows with the shop."""
    if only_wear_is_rugged(problem):
        exploring = _adapted(_EXPLORING, problem)
        return AnnealingSchedule(
            founding=exploring,
            breeding=replace(exploring, temperature=Ramp(0.16, 0.008)),
            deepening=_adapted(_DEEPENING, problem),
            finishing=_adapted(_FINISHING, problem),
            scouts=3,
            share_to_explore=0.65,
        )
    jobs, moves = len(problem.jobs), 30 if problem.components else 150
    sweeps_per_job, seconds_per_move, share_to_explore = 2.5, 3e-6, 0.8
    scenarios, horizon = Ramp(64, 512), 5
    if is_routed(problem):
        sweeps_per_job, seconds_per_move, share_to_explore = 4, 1e-5, 0.88
        scenarios, horizon = Ramp(32, 256), 6
        moves = min(moves, max(_MOST_MOVES_IN_ROUTINGS // jobs, _LEAST_MOVES_PER_JOB))
    sweeps = max(_LEAST_SWEEPS, has_time_limit * sweeps_per_job * jobs)
    founding = Cooling(sweeps, Ramp(_HOT, _COLD), moves, scenarios, horizon)
    return AnnealingSchedule(
        founding=founding,
        breeding=replace(founding, temperature=Ramp(_WARM, _COLD)),
        finishing=replace(_FINISHING_AFTER_HEAT, moves_per_job=moves),
        share_to_explore=share_to_explore,
        seconds_per_founder=sweeps * jobs * min(moves, 30) * seconds_per_move,
    )


def schedule_on_timetable(problem: Problem) -> AnnealingSchedule:
    """Choose the schedule for routings without wear, where many short annealings do best."""
    jobs = len(problem.jobs)
    sweeps = max(0.7 * jobs, _LEAST_SWEEPS)
    return AnnealingSchedule(
        founding=Cooling(sweeps, Ramp(4, 0.25)),
        breeding=Cooling(sweeps / 2, Ramp(1.2, 0.25)),
        population=20,
        seconds_per_founder=sweeps * jobs * max(4e-6, 1.5e-8 * jobs),
    )


def scouting(problem: Problem) -> Cooling:
    """Return a scout's cooling, which is just enough to tell one basin from another."""
    return _adapted(_SCOUTING, problem)


def _adapted(cooling: Cooling, problem: Problem) -> Cooling:
    """Halve the moves under look-ahead: limits take one step a sweep, and gain more than moves."""
    moves = ceil(cooling.moves_per_job / 2) if problem.looks_ahead else cooling.moves_per_job
    return replace(cooling, moves_per_job=moves)
