"""How hot and how long one annealing is."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

_TO_CONFIRM = 4  # times the scenarios
_SWEEPS_TO_SETTLE = 100


class Ramp(NamedTuple):
    """A setting that changes geometrically from the start of a cooling to its end."""

    first: float
    last: float

    def at(self, progress: float) -> float:
        """Return the value when this share of the cooling is done."""
        return float(self.first * (self.last / self.first) ** progress)


_ONE_SCENARIO, _USUAL_PROBE, _USUAL_DAMPING = Ramp(1, 1), Ramp(0.05, 0.02), Ramp(0.5, 0.3)


@dataclass(frozen=True)
class Cooling:
    """The settings of one annealing. It cools faster if that is the only way to end in time."""

    sweeps: float
    temperature: Ramp | None
    """The temperature, in units of `temperature_scale`. With None, no job is moved."""
    moves_per_job: int = 1
    """The moves that one sweep tries around each job."""
    scenarios: Ramp = _ONE_SCENARIO
    horizon: int = 10
    """For how many jobs past a change the wear is simulated again."""
    probe: Ramp = _USUAL_PROBE
    """How far either side of a threshold costs are compared, as a share of the failure level."""
    damping: Ramp = _USUAL_DAMPING
    """The share of each estimated step that is taken."""
    tolerance: Ramp | None = None
    """The standard error above which a win must be confirmed on more scenarios, as a temperature.

    While it is large, noise heats the far moves most, and those are what change the basin.
    """
    limits_from: float = 0.3
    """With look-ahead, the share of the way from which each job's own limits are refined."""
    holds_maintenance: bool = False

    def all_scenarios(self, progress: float) -> float:
        """Return the number of scenarios, with those that only confirm moves."""
        return self.scenarios.at(progress) * (1 if self.tolerance is None else _TO_CONFIRM)

    def heat(self, progress: float, affordable_sweeps: float) -> float:
        """Return the temperature. With time for too few sweeps to settle again, it stays cooler."""
        assert self.temperature is not None
        leisure = min(affordable_sweeps / min(self.sweeps, _SWEEPS_TO_SETTLE), 1)
        return self.temperature.at(1 - (1 - progress) * leisure**0.5)

    def without(self, techniques: Collection[str]) -> "Cooling":
        """Return the cooling with these techniques of the hybrid switched off."""
        temperature = None if "local_search" in techniques else self.temperature
        return replace(self, temperature=temperature, holds_maintenance="polish" in techniques)


def temperature_scale(cost_per_job: float) -> float:
    """Return the unit of temperature for a plan that costs so much, in the kernel's units."""
    # Where one delay holds up many jobs, most of the cost is beyond the reach of any move.
    return min(cost_per_job, max(cost_per_job, 0.0) ** 0.5)
