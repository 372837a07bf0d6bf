"""What a MIP solver returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class MipSolution:
    """A solver's answer. The objective and the bound are those of the model, so without wear."""

    status: str
    """`optimal` if the bound meets the objective; else `feasible`, `infeasible` or `unknown`."""
    sequence: Sequence[str] | None = None
    objective: float | None = None
    bound: float | None = None
    timed_out: bool = False
    """Whether it was the time limit that stopped the solver."""
    machines: Mapping[str, str] = field(default_factory=dict)
    """Each job's machine, if there are several."""
