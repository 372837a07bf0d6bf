"""The study file."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, field_validator

from hybridopt.files.overrides import dotted
from hybridopt.model import MAX_JOBS
from hybridopt.model.base import Count, Frozen, Whole

MAX_RUNS = 100_000


def _one_or_more(value: Any) -> Any:
    values = value if isinstance(value, list | tuple) else [value]
    if not values:
        raise ValueError("the list is empty. Give at least one value.")
    if len(set(map(repr, values))) < len(values):
        raise ValueError("a value is listed twice. List each once.")
    return values


_OneOrMore = BeforeValidator(_one_or_more)


class Instances(Frozen):
    """Jobs drawn as in the paper, in place of the model's."""

    jobs: Annotated[Sequence[Annotated[Count, Field(le=MAX_JOBS)]], _OneOrMore]
    count: Count = 1
    """Instances of each size."""
    seed: Whole = 0


class StudySpec(Frozen):
    model: Annotated[Sequence[str], _OneOrMore]
    algorithms: Annotated[Sequence[Any], _OneOrMore] | None = None
    """Names, or `[algorithm]` tables with an optional `label`. By default the model's own."""
    seeds: Annotated[Sequence[Whole], _OneOrMore] = (0,)
    """A list, or how many to take from 0."""
    set: Mapping[str, Any] = Field(default_factory=dict)
    grid: Mapping[str, Annotated[Sequence[Any], _OneOrMore]] = Field(default_factory=dict)
    instances: Instances | None = None

    @field_validator("seeds", mode="before")
    @classmethod
    def _count_to_list(cls, seeds: Any) -> Any:
        if isinstance(seeds, list | tuple):
            return seeds
        count = re.fullmatch(r"\s*(\d{1,9})(\.0*)?\s*", str(seeds))
        if not count or not 1 <= int(count[1]) <= MAX_RUNS:
            raise ValueError(f"give a count from 1 to {MAX_RUNS:,}, or a list such as [0, 1].")
        return list(range(int(count[1])))

    @field_validator("set", "grid", mode="before")
    @classmethod
    def _flatten(cls, table: Any) -> Any:
        return dotted(table) if isinstance(table, Mapping) else table
