"""The frozen base class and the field types that the data classes share."""

import unicodedata
from collections.abc import Mapping, Set
from datetime import date
from inspect import Parameter, Signature
from numbers import Integral
from typing import Annotated, Any, ClassVar, NoReturn, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, WrapValidator

from hybridopt.errors import InputError
from hybridopt.model.messages import explain

Floats = NDArray[np.floating]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

# Sums of products of such numbers stay far from overflow.
LARGEST = 1e12


def _refuse_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not allowed. Give a number.")
    return value


def plain_text(text: str) -> str:
    """One spelling for what looks the same: composed accents, and no no-break spaces."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def _as_name(value: Any) -> Any:
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(value)
    return plain_text(value.strip()) if isinstance(value, str) else value


def as_list(value: Any) -> Any:
    """Let any ordered collection stand for a list, and name the remedy for anything else."""
    if isinstance(value, str | bytes | Mapping | Set) or not hasattr(value, "__iter__"):
        raise ValueError("a list is needed here, such as [a, b] or [[double-bracket]] tables.")
    return tuple(value)


def as_names(value: Any) -> Any:
    return (value,) if isinstance(value, str | int) else as_list(value)


def check_count(count: int, limit: int, what: str, place: str = "") -> None:
    if count > limit:
        raise ValueError(f"{place}{count:,} {what} is past the limit of {limit:,}. Use fewer.")


def at_most(limit: int, what: str) -> BeforeValidator:
    """For a list. Its length is checked before its items, so that a refusal is quick."""

    def check(value: Any) -> Any:
        check_count(len(items := as_list(value)), limit, what)
        return items

    return BeforeValidator(check)


_NOT_BOOL = BeforeValidator(_refuse_truth_value)
Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST, allow_inf_nan=False), _NOT_BOOL]
Positive = Annotated[float, Field(gt=0, le=LARGEST, allow_inf_nan=False), _NOT_BOOL]
NonNegative = Annotated[float, Field(ge=0, le=LARGEST, allow_inf_nan=False), _NOT_BOOL]
Share = Annotated[float, Field(ge=0, le=1, allow_inf_nan=False), _NOT_BOOL]
Whole = Annotated[int, Field(ge=0), _NOT_BOOL]
Count = Annotated[int, Field(ge=1), _NOT_BOOL]
OR_A_DATE = WrapValidator(lambda value, check: value if isinstance(value, date) else check(value))
"""For a time that the problem converts, since only it knows the start."""
Name = Annotated[str, BeforeValidator(_as_name)]


class FrozenDict(dict[str, Any]):
    """A dict that cannot change, so that the object holding it stays frozen and hashable."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("this mapping is frozen; build a changed copy with replace()")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


class _RaisesInputError(type(BaseModel)):  # type: ignore[misc]
    # Not in __init__, which pydantic would call for nested models too, losing the key's path.
    def __call__(self, /, **data: Any) -> Any:
        try:
            return super().__call__(**data)
        except ValidationError as error:
            raise InputError(explain(error, self, data)) from None

    def __dir__(self) -> list[str]:
        """What is ours, so that `help` and completion are not buried under pydantic's own."""
        ours = (
            name
            for kind in self.__mro__
            if isinstance(kind, _RaisesInputError)
            for name in vars(kind)
        )
        return sorted({name for name in ours if not name.startswith(("_", "model_", "other_keys"))})


_METACLASS: Any = _RaisesInputError  # A type checker cannot see that it extends pydantic's.


class Frozen(BaseModel, metaclass=_METACLASS):
    """Validated on creation and immutable. Bad values raise `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid")
    other_keys: ClassVar[tuple[str, ...]] = ()
    """Keys that are accepted but not stored, offered when a key is misspelt."""

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        """Give `help` the keys and their defaults, without the validators in their types."""
        keys = [
            Parameter(
                key,
                Parameter.KEYWORD_ONLY,
                default=Parameter.empty if field.is_required() else field.default,
            )
            for key, field in cls.model_fields.items()
        ]
        if cls.model_config.get("extra") == "allow":
            keys.append(Parameter("options", Parameter.VAR_KEYWORD))
        cls.__signature__ = Signature(keys)

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed. Raises `InputError` if that is not valid."""
        fields = {key: getattr(self, key) for key in type(self).model_fields}
        return type(self)(**{**fields, **(self.model_extra or {}), **changes})

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """As `replace`: pydantic's own would skip validation and keep stale caches."""
        return self.replace(**(update or {}))
