"""What the data classes share: field types, a frozen base class, and the wording of refusals."""

import re
import reprlib
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Set
from datetime import date
from inspect import Parameter, Signature
from numbers import Integral
from typing import Annotated, Any, ClassVar, NoReturn, Self, get_args

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, WrapValidator

from hybridopt.errors import InputError, suggest

Floats = NDArray[np.floating]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

LARGEST = 1e12
"""The largest number that is accepted, so that sums of products stay far from overflow."""
_MOST_SHOWN = 8
_NEEDED = {
    "greater_than": "a number above {gt:g}",
    "greater_than_equal": "a number of at least {ge:g}",
    "less_than": "a number below {lt:g}",
    "less_than_equal": "a number of at most {le:g}",
    "finite_number": "a finite number",
    "float_parsing": "a number, such as 4.5",
    "float_type": "a number, such as 4.5",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "int_from_float": "a whole number",
    "string_type": "text in quotes",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "model_type": "a table of keys and values",
    "dict_type": "a table of keys and values",
}


def _refuse_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not allowed. Give a number.")
    return value


def plain_text(text: str) -> str:
    """Give one spelling to what looks the same: composed accents, and no no-break spaces."""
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
    """Let one name stand for a list of one."""
    return (value,) if isinstance(value, str | int) else as_list(value)


def check_count(count: int, maximum: int, what: str, place: str = "") -> None:
    if count > maximum:
        raise ValueError(f"{place}{count:,} {what} is past the limit of {maximum:,}. Use fewer.")


def check_names(place: str, kind: str, names: Iterable[str], known: Collection[str]) -> None:
    """Refuse the first of `names` that is not `known`, and suggest what may have been meant."""
    for name in names:
        if name not in known:
            raise InputError(f"{place}: there is no {kind} {name!r}. {suggest(name, known)}")


def at_most(maximum: int, what: str) -> BeforeValidator:
    """Make a validator that checks a list's length before its items, so that it refuses quickly."""

    def check(value: Any) -> Any:
        check_count(len(items := as_list(value)), maximum, what)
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
"""Lets a date stand for a time. The problem converts it, since only it knows the start."""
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
    """The metaclass that turns pydantic's errors into `InputError`."""

    # Not in __init__, which pydantic would call for nested models too, losing the key's path.
    def __call__(self, /, **data: Any) -> Any:
        try:
            return super().__call__(**data)
        except ValidationError as error:
            raise InputError(_explain(error, self, data)) from None

    def __dir__(self) -> list[str]:
        """List our own members, so that `help` and completion are not buried under pydantic's."""
        classes = [kind for kind in self.__mro__ if isinstance(kind, _RaisesInputError)]
        ours = {name for kind in classes for name in vars(kind)}
        return sorted(name for name in ours if not name.startswith(("_", "model_", "other_keys")))


_METACLASS: Any = _RaisesInputError  # A type checker cannot see that it extends pydantic's.


class Frozen(BaseModel, metaclass=_METACLASS):
    """The base of the data classes: validated and immutable. Bad values raise `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid")
    other_keys: ClassVar[tuple[str, ...]] = ()
    """Keys that are accepted but not stored, offered when a key is misspelt."""

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        """Give `help` the keys and their defaults, without the validators in their types."""
        keys = []
        for key, field in cls.model_fields.items():
            default = Parameter.empty if field.is_required() else field.default
            keys.append(Parameter(key, Parameter.KEYWORD_ONLY, default=default))
        if cls.model_config.get("extra") == "allow":
            keys.append(Parameter("options", Parameter.VAR_KEYWORD))
        cls.__signature__ = Signature(keys)

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some fields changed. Raises `InputError` if that is not valid."""
        fields = {key: getattr(self, key) for key in type(self).model_fields}
        return type(self)(**{**fields, **(self.model_extra or {}), **changes})

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Do as `replace` does. Pydantic's own would skip validation and keep stale caches."""
        return self.replace(**(update or {}))


def _explain(error: ValidationError, model: type[BaseModel], data: Any) -> str:
    """Word each fault as key, cause and remedy. Misspelt keys go first: they cause other faults."""
    faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    lines = []
    for fault in faults[:_MOST_SHOWN]:
        place, cause = _place(fault["loc"], data), _cause(fault, model)
        lines.append(f"{place}: {cause}" if place else cause)
    if len(faults) > _MOST_SHOWN:
        lines.append(f"... and {len(faults) - _MOST_SHOWN} more.")
    return "\n".join(lines)


def _place(location: tuple[int | str, ...], data: Any) -> str:
    """Name a key: `jobs['A'].duration`, or `jobs[3].duration` if the third job has no name."""
    text = ""
    for step in location:
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        if isinstance(step, str):
            text += f".{step}"
        elif isinstance(data, Mapping) and data.get("name"):
            text += f"[{str(data['name'])!r}]"
        else:
            text += f"[{step + 1}]"
    return text.removeprefix(".")


def _cause(fault: Mapping[str, Any], model: type[BaseModel]) -> str:
    kind, context = fault["type"], fault.get("ctx", {})
    given = reprlib.repr(fault["input"])
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        return "this key is required. Add it."
    if kind == "extra_forbidden":
        return "unknown key. " + suggest(fault["loc"][-1], _keys_at(fault["loc"][:-1], model))
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"])
        return f"{given} is not a choice. " + suggest(str(fault["input"]), choices)
    if kind in _NEEDED:
        return f"{given} is not allowed. Give {_NEEDED[kind].format(**context)}."
    return f"{given} is not allowed. {fault['msg']}."


def _keys_at(location: tuple[int | str, ...], model: type[BaseModel]) -> list[str]:
    for step in location:
        if step in model.model_fields:
            model = _model_within(model.model_fields[str(step)].annotation) or model
    return [*model.model_fields, *getattr(model, "other_keys", ())]


def _model_within(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_within, get_args(annotation))), None)
