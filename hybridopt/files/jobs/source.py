"""What a model says about its job table."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field, field_validator

from hybridopt.files.overrides import dotted
from hybridopt.files.tables.options import HeaderOrNone, TableOptions
from hybridopt.model.base import FrozenDict, Name, NonNegative, as_names


class ModelOutline(NamedTuple):
    """The few facts about a model that affect how its job table is read."""

    components: Sequence[str] = ()
    machines: Sequence[str] = ()
    has_setups: bool = False
    has_calendars: bool = False
    machine_of: Mapping[str, str] = FrozenDict()
    """The machine that each component is on."""
    groups: Mapping[str, Sequence[str]] = FrozenDict()
    """The machines of each group."""
    has_start: bool = True
    is_draft: bool = False
    """Whether the model is still to be written, so that it will follow the table."""

    @property
    def places(self) -> list[str]:
        """What a table may call a machine: the names of the machines and of their groups."""
        return list(dict.fromkeys([*self.machines, *self.groups]))


class ColumnOptions(TableOptions):
    """The keys that a job table shares with a table of products."""

    columns: Mapping[str, HeaderOrNone] = Field(default_factory=dict)
    """The header of each field's column, where the user names it."""
    units: Mapping[str, str] = Field(default_factory=dict)
    """The unit of each field, in place of what its header says."""
    ignore: Annotated[Sequence[Name], BeforeValidator(as_names)] = ()

    @field_validator("columns", "units", mode="before")
    @classmethod
    def _flatten(cls, by_field: Any) -> Any:
        if not isinstance(by_field, Mapping):
            return by_field
        pairs = dotted(by_field).items()
        return {"machines" if key == "machine" else key: each for key, each in pairs}


class ProductSource(ColumnOptions):
    """The `products` key of a model's `[jobs]`."""

    file: str | None = None
    """The file of products; by default, the jobs' own workbook."""
    routing: Annotated[Sequence[Name], BeforeValidator(as_names)] = ()
    """The preferred routings. A product that has several uses the first of these that it has."""


class JobSource(ColumnOptions):
    """The `[jobs]` table of a model."""

    file: str
    products: ProductSource | None = None
    priorities: Mapping[Name, NonNegative] = Field(default_factory=dict)
    """The weight that each word in the priority column stands for."""
    ranks: bool | None = None
    """Whether priority 1 is the most important."""
    statuses: Mapping[Name, Literal["open", "finished", "cancelled"]] = Field(default_factory=dict)
    """What the words in the status column mean."""
    plan_finished: bool = False
    """Whether rows that are finished are planned too, as when history is replayed."""
    repeats: Literal["merge", "steps", "jobs", "machines"] | None = None
    """What it means when rows share a name and an operation."""
    untimed: Literal["skip", "zero"] | None = None
    """What becomes of rows that have no duration."""
    steps: Annotated[Sequence[Name], BeforeValidator(as_names)] = ()
    """The columns that each hold the time of one operation, in the order in which they run."""
    orders: Annotated[Sequence[Name], BeforeValidator(as_names)] | None = None
    """Other sheets of the workbook, on which each order's due date and the like are looked up."""
    suppliers: Annotated[Sequence[Name], BeforeValidator(as_names)] | None = None
    """Names in the machine column whose durations are time away, and take no machine."""

    @field_validator("products", mode="before")
    @classmethod
    def _file_alone(cls, products: Any) -> Any:
        return {"file": products} if isinstance(products, str) else products
