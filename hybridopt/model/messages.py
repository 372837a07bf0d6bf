"""Validation failures reworded as key, cause and remedy."""

import re
import reprlib
from collections.abc import Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from hybridopt.errors import suggest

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


def explain(error: ValidationError, model: type[BaseModel], data: Any) -> str:
    """One line per fault in `data`, misspelt keys first since they often cause the others."""
    faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    lines = []
    for fault in faults[:_MOST_SHOWN]:
        place, cause = _place(fault["loc"], data), _cause(fault, model)
        lines.append(f"{place}: {cause}" if place else cause)
    if len(faults) > _MOST_SHOWN:
        lines.append(f"... and {len(faults) - _MOST_SHOWN} more.")
    return "\n".join(lines)


def _place(location: tuple[int | str, ...], data: Any) -> str:
    """Such as `jobs['A'].duration`, or `jobs[3].duration` for the third job if it has no name."""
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
