"""What a model says about its job table."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field, field_validator

from hybridopt.files.overrides import dotted
from hybridopt.files.tables.options import TableOptions
from hybridopt.problem.base import FrozenDict, Name, NonNegative, as_names


class ModelOutline(NamedTuple):
    """What of a model bears on reading its job table."""

    components: Sequence[str] = ()
    machines: Sequence[str] = ()
    has_setups: bool = False
    has_calendars: bool = False
    machine_of: Mapping[str, str] = FrozenDict()
    """By component."""


class ColumnOptions(TableOptions):
    """The keys that a job table shares with a table of products."""

    columns: Mapping[str, Name] = Field(default_factory=dict)
    """Headers by field."""
    units: Mapping[str, str] = Field(default_factory=dict)
    """By field, in place of what its header says."""
    ignore: Annotated[Sequence[Name], BeforeValidator(as_names)] = ()

    @field_validator("columns", "units", mode="before")
    @classmethod
    def _flatten(cls, by_field: Any) -> Any:
        return dotted(by_field) if isinstance(by_field, Mapping) else by_field


class ProductSource(ColumnOptions):
    """The `products` of `[jobs]`."""

    file: str | None = None
    """By default, the jobs' own workbook."""


class JobSource(ColumnOptions):
    """The `[jobs]` table of a model."""

    file: str
    products: ProductSource | None = None
    priorities: Mapping[Name, NonNegative] = Field(default_factory=dict)
    """Weights by the word in the priority column."""
    ranks: bool | None = None
    """Whether priority 1 is the most important."""

    @field_validator("products", mode="before")
    @classmethod
    def _file_alone(cls, products: Any) -> Any:
        return {"file": products} if isinstance(products, str) else products
