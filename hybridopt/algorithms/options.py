"""The keys of `[algorithm]` that belong to each built-in algorithm."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from hybridopt.model.base import Count, Frozen, Positive, Share, Whole, as_list

_Population = Annotated[Count, Field(ge=2, le=10_000)]
_Stage = Literal["mip", "inflation", "evolution", "rebuild", "local_search", "polish"]


def _one_value(value: Any) -> Any:
    if isinstance(value, list | tuple | dict):
        raise ValueError(f"{value!r} is not allowed. Give one number, word or truth value.")
    return value


_SolverOption = Annotated[Any, AfterValidator(_one_value)]


class NoOptions(Frozen):
    """The options of `rule` and `exact`, which have none."""


class GaOptions(Frozen):
    """The options of `ga`. The defaults are the paper's."""

    population: _Population = 25
    generations: Whole = 100
    crossover: Share = 0.8
    mutation: Share = 0.1
    generation_gap: Annotated[Share, Field(gt=0)] = 0.8
    """The share of the population that each generation replaces."""


class HybridOptions(Frozen):
    """The options of `hybrid`."""

    population: _Population | None = None
    """How many plans are kept. By default it follows from the problem and the time limit."""
    generations: Whole | None = None
    patience: Count | None = None
    """How many generations without gain end the search. With a time limit, by default none do."""
    without: Annotated[Sequence[_Stage], BeforeValidator(as_list)] = ()
    """The stages to switch off, in order to measure what they gain."""


class AnnealOptions(Frozen):
    """The options of `anneal`."""

    sweeps: Count = 40
    """How many passes over the order one cooling makes."""
    cycles: Count | None = None
    """How many coolings: by default one per basin of thresholds, or as many as time allows."""
    temperature: Positive = 0.15
    """The temperature at the start, relative to the change in cost of the median move."""


class MipOptions(Frozen):
    """The options of `mip`."""

    solver: str = "highs"
    formulation: Literal["auto", "ordering", "positional", "time_indexed", "disjunctive"] = "auto"
    solver_options: dict[str, _SolverOption] = Field(default_factory=dict)
