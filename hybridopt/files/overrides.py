"""Overrides, as KEY=VALUE: changing a model's data before it is validated."""

import csv
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from hybridopt.errors import InputError, suggest

_FILE_KEYS = ("jobs", "products", "log", "setups", "progress")
"""The keys that take either a file's name, or a table with that name and options."""
_REPLACES = {"scale": ("rate",), "rate": ("scale",), "log": ("shape", "scale", "rate")}


def parse_overrides(settings: Iterable[str]) -> dict[str, Any]:
    """Parse KEY=VALUE pairs. A value that is not TOML is text, so quotes are seldom needed."""
    overrides: dict[str, Any] = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals or not key:
            raise InputError(f"`set` {setting!r}: write KEY=VALUE, such as components.shape=2.5.")
        overrides.pop(key, None)  # The last one given must also be the last one applied.
        try:
            overrides[key] = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            overrides[key] = text
    return overrides


def dotted(data: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Flatten nested tables into dotted keys."""
    flat: dict[str, Any] = {}
    for key, value in data.items():
        if isinstance(value, Mapping):
            flat |= dotted(value, f"{prefix}{key}.")
        else:
            flat[prefix + key] = value
    return flat


def key_path(key: str) -> list[str]:
    """Split a dotted key. A name with a dot in it goes in double quotes."""
    return next(csv.reader([key], delimiter=".")) or [key]


def apply_override(data: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key in a model's data. In a list, it sets the named item or else every one."""
    try:
        _set(data, key_path(key), value)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def _set(target: Any, path: list[str], value: Any) -> None:
    head, *rest = path
    if isinstance(target, list):
        named = {
            str(item.get("name", number)): item
            for number, item in enumerate(target, 1)
            if isinstance(item, dict)
        }
        if rest and head in named:
            _set(named[head], rest, value)
        elif rest and head not in ("load", "log", "duration"):
            raise InputError(f"nothing there is called {head!r}. {suggest(head, named)}")
        else:
            for item in target:
                _set(item, path, value)
    elif not isinstance(target, dict):
        raise InputError(f"{head!r} cannot be set inside a plain value. Shorten the key.")
    elif not rest:
        for replaced in _REPLACES.get(head, ()):
            target.pop(replaced, None)
        target[head] = value
    else:
        is_list_of_files = head == "progress" and isinstance(target.get(head), list)
        if is_list_of_files or (head in _FILE_KEYS and isinstance(target.get(head), str)):
            target[head] = {"file": target[head]}
        if head == "load" and target.get(head) == 1:
            del target[head]
        _set(target.setdefault(head, [] if head == "components" else {}), rest, value)
