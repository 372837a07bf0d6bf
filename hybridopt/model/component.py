"""A component: the thing on a machine that wears."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from math import isclose
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import (
    Field,
    TypeAdapter,
    ValidationError,
    field_validator,
    model_validator,
)

from hybridopt.model.base import (
    Floats,
    Frozen,
    Name,
    NonNegative,
    Positive,
    Share,
    as_list,
    check_count,
)
from hybridopt.model.degradation import Degradation
from hybridopt.model.gamma_process import GammaWear

MAX_VARIATION = 3.0
"""A larger variation is most likely a percentage."""
MAX_CURVE_POINTS = 1_000

_RATE = TypeAdapter(Positive)
_FORM = "Give points of [reading, share of life used], such as [[0, 0], [0.1, 0.2], [0.3, 1]]."


class Component(Frozen):
    """Something that wears as the machine runs, and is inspected after every job.

    During a job its wear grows by Gamma(`shape` × load × duration, `scale`). With a `curve`, that
    holds on the *steady scale*, `failure` × the share of life used.

    Parameters
    ----------
    name
        Defaults to c1, c2, ...
    shape
        The gamma shape per unit of running time, α.
    scale, rate
        The gamma scale in units of wear, or its inverse. Give one of the two.
    failure
        The wear at which it has failed, D_F.
    initial
        The wear now, below `failure`.
    unmeasured
        If `initial` is an old reading: the running time × load since, split at each maintenance.
    repair
        The range of the repair factor η, the share of wear that preventive maintenance leaves.
    preventive_time, corrective_time
        How long maintenance and a replacement take, t_PM and t_CM.
    opportunity_penalty
        Time charged per unit of D_P − D_O when maintained opportunistically, t_d (eq. 9).
    machine
        The name of its machine, if there are several.
    preventive_cost, corrective_cost
        The price of maintenance, opportunistic or not, and of a replacement.
    curve
        For wear that runs in or speeds up: points of (reading, share of life used), from (0, 0) to
        (`failure`, 1). `initial` and a plan's limits are readings.
    variation
        For parts that differ: the coefficient of variation of a part's random effect, a lognormal
        factor with mean 1 on `scale`. It is drawn anew after each maintenance or replacement.

    Raises
    ------
    InputError
        If a key is unknown or a value is not allowed.
    """

    other_keys: ClassVar[tuple[str, ...]] = ("rate", "log")

    name: Name = ""
    shape: Positive
    scale: Positive
    failure: Positive
    initial: NonNegative = 0.0
    repair: tuple[Share, Share] = (0.0, 0.5)
    preventive_time: NonNegative
    corrective_time: NonNegative
    opportunity_penalty: NonNegative = 0.0
    machine: Name | None = None
    preventive_cost: NonNegative = 0.0
    corrective_cost: NonNegative = 0.0
    curve: tuple[tuple[NonNegative, NonNegative], ...] | None = None
    variation: Annotated[NonNegative, Field(le=MAX_VARIATION)] = 0.0
    unmeasured: tuple[NonNegative, ...] = ()

    @property
    def rate(self) -> float:
        """The gamma rate, 1 / `scale`."""
        return 1 / self.scale

    @property
    def degradation(self) -> Degradation:
        """How it wears and fails, for the numerical code."""
        return self._degradation

    @cached_property
    def _degradation(self) -> Degradation:
        # Private, since pydantic would list a public one among the keys in `dict(component)`.
        return gamma_wear(self)

    @property
    def end_of_life(self) -> float:
        """The wear at which a part's life is used up, whatever its `degradation`."""
        return self.degradation.end_of_life

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some fields changed. Raises `InputError` if that is not valid."""
        return super().replace(**({"scale": None} if "rate" in changes else {}) | changes)

    def wears_like(self, other: "Component") -> bool:
        """Tell whether the two differ in nothing but name and initial wear."""
        keys = Component.model_fields.keys() - {"name", "initial", "unmeasured"}
        return all(getattr(self, key) == getattr(other, key) for key in keys)

    @model_validator(mode="before")
    @classmethod
    def _scale_from_rate(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and "log" in data:
            raise ValueError("log works in a model file. In Python, pass on what fit(log) returns.")
        if not isinstance(data, Mapping) or "rate" not in data:
            return data
        data = dict(data)
        if (rate := data.pop("rate")) is None:
            return data
        if data.get("scale") is not None:
            raise ValueError("both scale and rate are given. Keep one: rate is 1 / scale.")
        try:
            return {**data, "scale": 1 / _RATE.validate_python(rate)}
        except ValidationError:
            raise ValueError(f"rate {rate!r} is not allowed. Give a number above 0.") from None

    @field_validator("repair", mode="before")
    @classmethod
    def _is_pair(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise ValueError("give the lowest and highest share of wear left, such as [0, 0.5].")
        return value

    @field_validator("unmeasured", mode="before")
    @classmethod
    def _as_times(cls, value: Any) -> Any:
        return (value,) if isinstance(value, int | float) else as_list(value)

    @field_validator("curve", mode="before")
    @classmethod
    def _is_points(cls, curve: Any) -> Any:
        if curve is None:
            return None
        curve = curve.tolist() if isinstance(curve, np.ndarray) else curve
        if not isinstance(curve, list | tuple) or len(curve) < 2:
            raise ValueError(f"it needs at least two points. {_FORM}")
        check_count(len(curve), MAX_CURVE_POINTS, "points")
        for number, point in enumerate(curve, 1):
            if not isinstance(point, list | tuple) or len(point) != 2:
                raise ValueError(f"point {number} is not a pair. {_FORM}")
        return curve

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        low, high = self.repair
        if low > high:
            raise ValueError(f"repair is out of order. Write [{high:g}, {low:g}].")
        if self.initial >= self.failure:
            raise ValueError(
                f"initial ({self.initial:g}) must be below failure ({self.failure:g}). "
                "For a part that has failed, replace it and set initial = 0."
            )
        if self.curve is not None:
            _check_spans_a_life(self.curve, self.failure)
        return self


def gamma_wear(component: Component) -> GammaWear:
    """Return the component's gamma process, for a method that knows no other degradation."""
    law = component.shape, component.scale, component.failure, component.curve, component.variation
    return GammaWear(*law, component.initial, component.unmeasured, component.repair)


def sure_wear(component: Component) -> float:
    """Return the wear now that is the same in every scenario, and so is not drawn."""
    return 0.0 if component.unmeasured else component.degradation.mean_wear_now()


def mean_reading_now(component: Component) -> float:
    """Estimate what the component's gauge would read now."""
    return float(component.degradation.to_readings(component.degradation.mean_wear_now()))


def life_used_now(component: Component) -> float:
    """Return the share of its life that the component has used, on average."""
    return component.degradation.mean_wear_now() / component.end_of_life


def steady_thresholds(components: Sequence[Component], thresholds: Floats) -> Floats:
    """Convert each component's (D_O, D_P) from readings to the steady scale."""
    pairs = zip(components, thresholds, strict=True)
    return np.reshape([component.degradation.to_steady(own) for component, own in pairs], (-1, 2))


def _check_spans_a_life(curve: Sequence[tuple[float, float]], failure: float) -> None:
    if curve[0] != (0, 0):
        raise ValueError(f"curve starts at {_shown(curve[0])}. Start it at [0, 0], a new part.")
    reading, share = curve[-1]
    if not (isclose(reading, failure) and isclose(share, 1)):
        raise ValueError(
            f"curve ends at {_shown(curve[-1])}, and must end at [{failure:g}, 1], the failure "
            "level. For another failure level, fit the log again."
        )
    for earlier, later in pairwise(curve):
        if later[0] <= earlier[0] or later[1] <= earlier[1]:
            raise ValueError(
                f"curve goes from {_shown(earlier)} to {_shown(later)}. "
                "Both the reading and the share must rise from point to point."
            )


def _shown(point: tuple[float, float]) -> str:
    return f"[{point[0]:g}, {point[1]:g}]"
