"""The wear levels at which a component is maintained."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import model_validator

from hybridopt.errors import InputError
from hybridopt.model.base import Frozen, Positive
from hybridopt.model.component import Component

_IN_ORDER = "Keep 0 < opportunistic <= preventive <= failure."


class Thresholds(Frozen):
    """The wear levels at which one component is maintained, in the units of its gauge.

    Parameters
    ----------
    opportunistic
        D_O: maintain from here if the machine stops anyway. Defaults to `preventive`.
    preventive
        D_P: stop the machine from here.

    Raises
    ------
    InputError
        Unless 0 < `opportunistic` <= `preventive`.
    """

    opportunistic: Positive
    preventive: Positive

    def applied(self, part: Component, strategy: str) -> tuple[float, float]:
        """(D_O, D_P) as the strategy allows them. Raises `InputError` above the failure level."""
        if self.preventive > part.failure:
            raise InputError(
                f"preventive ({self.preventive:g}) is above failure ({part.failure:g}). {_IN_ORDER}"
            )
        preventive = part.failure if strategy == "corrective" else self.preventive
        opportunistic = self.opportunistic if strategy == "opportunistic" else preventive
        return opportunistic, preventive

    @model_validator(mode="before")
    @classmethod
    def _default_opportunistic(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and data.get("opportunistic") is None and "preventive" in data:
            return {**data, "opportunistic": data["preventive"]}
        return data

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.opportunistic > self.preventive:
            raise ValueError(
                f"opportunistic ({self.opportunistic:g}) is above preventive "
                f"({self.preventive:g}). {_IN_ORDER}"
            )
        return self
