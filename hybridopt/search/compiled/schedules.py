"""How hot and how long a search's annealings are, by the kind of problem."""

from dataclasses import dataclass, replace

from hybridopt.model import Problem
from hybridopt.model.capabilities import is_routed
from hybridopt.search.compiled.annealing import only_wear_is_rugged
from hybridopt.search.cooling import Cooling, Ramp


@dataclass(frozen=True)
class AnnealingSchedule:
    """The annealings of one search, and the size of its population."""

    founding: Cooling
    """For a plan that is built anew."""
    breeding: Cooling
    """For a child, or for a plan that is good already."""
    deepening: Cooling | None = None
    finishing: Cooling | None = None
    """These two are for the best plan, at the end."""
    scouts: int = 0
    """A founder starts from the best of so many brief annealings."""
    share_to_explore: float = 1.0
    """Of a time limit. The rest is for deepening and finishing."""
    population: int = 6
    seconds_per_founder: float = 0.0
    """A rough guess, by which a short time limit shrinks the population."""

    def longer(self, factor: float) -> "AnnealingSchedule":
        """Return the course with so many times the sweeps for founders and children."""
        return replace(
            self,
            founding=replace(self.founding, sweeps=factor * self.founding.sweeps),
            breeding=replace(self.breeding, sweeps=factor * self.breeding.sweeps),
            seconds_per_founder=factor * self.seconds_per_founder,
        )


SCOUTING = Cooling(
    sweeps=14,
    temperature=Ramp(0.4, 0.02),
    moves_per_job=20,
    scenarios=Ramp(64, 256),
    horizon=5,
    probe=Ramp(0.07, 0.035),
    damping=Ramp(0.7, 0.5),
    limits_from=0.5,
)
"""Just enough to tell one basin from another."""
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
_GENTLE = AnnealingSchedule(
    founding=_EXPLORING,
    breeding=replace(_EXPLORING, temperature=Ramp(0.16, 0.008)),
    deepening=Cooling(
        sweeps=50,
        temperature=Ramp(0.22, 0.02),
        moves_per_job=22,
        horizon=6,
        scenarios=Ramp(384, 1536),
        tolerance=Ramp(1, 0.02),
        probe=Ramp(0.035, 0.02),
    ),
    finishing=Cooling(
        sweeps=16,
        temperature=Ramp(0.012, 0.002),
        moves_per_job=12,
        scenarios=Ramp(1024, 4096),
        tolerance=Ramp(0.012, 0.002),
        horizon=16,
        probe=Ramp(0.025, 0.012),
        damping=Ramp(0.5, 0.25),
    ),
    scouts=3,
    share_to_explore=0.65,
)

_HOT, _WARM, _COLD = 1.2, 0.35, 0.04
_FINISHING_AFTER_HEAT = Cooling(
    sweeps=16,
    temperature=Ramp(0.03, 0.002),
    moves_per_job=30,
    scenarios=Ramp(768, 3072),
    horizon=16,
    probe=Ramp(0.025, 0.012),
    damping=Ramp(0.45, 0.2),
    limits_from=0,
)
_LEAST_SWEEPS = 100
_MOST_MOVES_IN_ROUTINGS, _LEAST_MOVES_PER_JOB = 20_000, 2
"""In one sweep. Moves are slow there, and the first sweeps must reach every job in good time."""


def schedule_on_samples(problem: Problem, has_time_limit: bool = False) -> AnnealingSchedule:
    """Choose the course for annealing on samples. If timed, coolings grow with the shop."""
    if only_wear_is_rugged(problem):
        return _GENTLE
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
    """Choose the course for routings without wear. Many short annealings beat a few long ones."""
    jobs = len(problem.jobs)
    sweeps = max(0.7 * jobs, _LEAST_SWEEPS)
    return AnnealingSchedule(
        founding=Cooling(sweeps, Ramp(4, 0.25)),
        breeding=Cooling(sweeps / 2, Ramp(1.2, 0.25)),
        population=20,
        seconds_per_founder=sweeps * jobs * max(4e-6, 1.5e-8 * jobs),
    )


def course_without_annealing(seconds_per_founder: float) -> AnnealingSchedule:
    """Return the course for a search that sets its own effort."""
    unused = Cooling(0, None)
    return AnnealingSchedule(unused, unused, seconds_per_founder=seconds_per_founder)
