"""How a component degrades: the one interface through which the rules and the searches see it."""

from typing import Protocol

from numpy.random import Generator
from numpy.typing import ArrayLike

from hybridopt.model.base import Bools, Floats

ALL_BUT_FAILED = 1 - 1e-9
"""The most of its life that a part starts with, since only an inspection finds a failure."""


class Degradation(Protocol):
    """What can be observed of a component and, apart from that, what makes it fail.

    A job gives the component an *exposure*: its running time × load × `exposure_rate`. The exposure
    adds *wear*, which thresholds and limits act on. The numerical code holds wear on the *steady
    scale*, on which it grows evenly, whereas users see the *readings* of a gauge.

    `GammaWear` is the paper's implementation, and `Component.degradation` is where one is chosen.
    """

    # What is observed

    @property
    def exposure_rate(self) -> float:
        """The exposure per unit of running time, at load 1."""

    @property
    def life_per_exposure(self) -> float:
        """The share of a life that a unit of exposure uses, on average."""

    @property
    def has_random_effect(self) -> bool:
        """Whether each part wears at a rate of its own."""

    def to_steady(self, readings: ArrayLike) -> Floats:
        """Convert readings to wear on the steady scale."""

    def to_readings(self, wear: ArrayLike) -> Floats:
        """Convert wear on the steady scale to readings."""

    def mean_wear_now(self) -> float:
        """Estimate the wear now, which is exact unless some of it is unmeasured."""

    def draw_wear_now(self, count: int, rng: Generator) -> tuple[Floats, Floats]:
        """Draw the wear now and the fitted part's random effect, for each of `count` scenarios."""

    def draw_wear(self, exposure: float, count: int, rng: Generator) -> Floats:
        """Draw the wear that this exposure adds to an average part, for each scenario."""

    def draw_random_effects(self, count: int, rng: Generator) -> Floats:
        """Draw a new part's own factor on its wear, for each scenario."""

    # What makes it fail

    @property
    def end_of_life(self) -> float:
        """The wear at which a life is used up. It is the same on both scales."""

    def has_failed(self, wear: ArrayLike) -> Bools:
        """Tell whether an inspection that finds this wear finds a failure."""

    def chance_to_fail(self, exposure: float) -> float:
        """Return the chance that a new part fails within this exposure."""

    def life_at_risk(self, mean_life_used: Floats, risk: Floats) -> Floats:
        """Return the share of a life that a job exceeds with this risk, given its mean share."""
