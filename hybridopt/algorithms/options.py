"""The further keys of `[algorithm]`, per built-in algorithm."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from hybridopt.model.base import Count, Frozen, Positive, Share, Whole, as_list

_Population = Annotated[Count, Field(ge=2, le=10_000)]
Part = Literal["mip", "inflation", "evolution", "rebuild", "local_search", "polish"]


def _one_value(value: Any) -> Any:
    if isinstance(value, list | tuple | dict):
        raise ValueError(f"{value!r} is not allowed. Give one number, word or truth value.")
    return value


class NoOptions(Frozen):
    """For `rule` and `exact`."""


class GaOptions(Frozen):
    """The defaults are the paper's."""

    population: _Population = 25
    generations: Whole = 100
    crossover: Share = 0.8
    mutation: Share = 0.1
    generation_gap: Annotated[Share, Field(gt=0)] = 0.8
    """The share of the population that each generation replaces."""


class HybridOptions(Frozen):
    population: _Population | None = None
    """By default it follows from the kind of problem, its size and the time limit."""
    generations: Whole | None = None
    patience: Count | None = None
    """Stop after this many generations without gain; with a time limit, by default never."""
    without: Annotated[Sequence[Part], BeforeValidator(as_list)] = ()
    """Parts to switch off, to measure what they earn."""


class AnnealOptions(Frozen):
    sweeps: Count = 40
    """Passes over the order in one cooling."""
    cycles: Count | None = None
    """Coolings: by default one per basin of thresholds, or as many as the time limit allows."""
    temperature: Positive = 0.15
    """At the start, relative to the median move."""


class MipOptions(Frozen):
    solver: str = "highs"
    formulation: Literal["auto", "ordering", "positional", "time_indexed", "disjunctive"] = "auto"
    solver_options: dict[str, Annotated[Any, AfterValidator(_one_value)]] = Field(
        default_factory=dict
    )
