"""What the annealer and the oracle ask of a kernel: the lone machine's, or the shop's."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from hybridopt.kernel.layout import Acceptance, Singles
from hybridopt.problem import Floats, Ints, Problem
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock


class AnySample(Protocol):
    """Scenarios on which many plans can be compared."""

    @property
    def blocks(self) -> int: ...

    @property
    def size(self) -> int: ...

    def first(self, blocks: int) -> Self: ...


class Outcomes(NamedTuple):
    cell_costs: Floats
    """[plan, cell, scenario]: the objective with its tie-break. Cells do not affect each other."""
    sure_cost: Floats
    """[plan]: the part of it that says nothing of what a move can change."""

    @property
    def cost(self) -> Floats:
        """[plan, scenario]."""
        return self.cell_costs.sum(1)


CompareLimits = Callable[[Ints, Singles], Floats]
"""Takes `[trial] = (next job, component)` and `[trial, side, D_O | D_P]`, and gives the tallies of
what the second side costs more."""


class Workbench(Protocol):
    """The memory of one annealing."""

    def sample(self, scenarios: float) -> Any:
        """New scenarios, which last until the next call."""

    def prepare(self, plan: Candidate) -> None:
        """Before a cooling."""

    def sweep(
        self, plan: Candidate, sample: Any, horizon: int, rule: Acceptance, clock: Clock
    ) -> Candidate:
        """The plan after one pass of moves."""

    def comparing(self, plan: Candidate, sample: Any, horizon: int) -> CompareLimits: ...


class AnySimulator(Protocol):
    problem: Problem
    cost_unit: float
    """The kernel's costs count in this: one typical job, delayed by another."""
    cell_of_part: Ints

    def example_calls(self) -> dict[Any, tuple[Any, ...]]: ...

    def blocks_for(self, scenarios: float) -> int:
        """Enough for this many, or as many as memory allows."""

    def fixed_sample(self, rng: np.random.Generator) -> Any:
        """As large as is affordable for valuing whole plans."""

    def play(self, plans: Sequence[Candidate], sample: Any) -> Outcomes: ...

    def objective_and_downtime(self, plan: Candidate, sample: Any) -> tuple[Floats, Floats]:
        """[scenario]."""
