"""The answer of `advise`."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """One choice for now, and the expected objective if all later choices are made well."""

    maintain: Sequence[str]
    """Every component worked on, replaced ones included."""
    next_job: str | None
    objective: float
    standard_error: float | None = None


@dataclass(frozen=True, kw_only=True)
class Advice(Alternative):
    """The best choice. Its objective covers the remaining jobs, with time counted from now."""

    replace: Sequence[str]
    """The failed components."""
    method: str
    """`adaptive`, `fixed_order`, `simulation` or `no_wear`."""
    sequence: Sequence[str] | None
    """The order assumed for the remaining jobs, unless the method chooses as it goes."""
    alternatives: Sequence[Alternative]
    """Best first: other things to maintain and, if adaptive, other jobs to run next."""
    notes: Sequence[str]

    def to_dict(self) -> dict[str, Any]:
        """The JSON document of `advise --json`."""
        return {"format": 1, **asdict(self)}
