"""Writing a model's data as TOML, with remarks."""

import json
import re
from collections.abc import Mapping
from datetime import date, time
from textwrap import wrap
from typing import Any

from hybridopt.files.overrides import parse_overrides

_WIDTH = 80


def as_toml(data: Mapping[str, Any], remarks: Mapping[str, str]) -> str:
    """Write data as TOML, with remarks by dotted key. A table's remark goes above it."""
    tables = {key: value for key, value in data.items() if _is_table(value)}
    blocks = [_assignments({k: v for k, v in data.items() if k not in tables}, remarks, "")]
    for key, value in tables.items():
        is_one = isinstance(value, Mapping)
        heading = f"[{_key(key)}]" if is_one else f"[[{_key(key)}]]"
        items = [
            f"{heading}\n{_assignments(item, remarks, f'{key}.')}"
            for item in ([value] if is_one else value)
        ]
        above = "".join(f"# {line}\n" for line in wrap(remarks.get(key, ""), _WIDTH + 18))
        blocks.append(above + "\n".join(items))
    return "\n".join(blocks)


def as_override(key: str, value: Any) -> str:
    """Return the KEY=VALUE that `--set` reads as this value, with quotes only if needed."""
    bare = f"{key}={value}"
    if isinstance(value, str) and value.isprintable() and parse_overrides([bare])[key] == value:
        return bare
    return f"{key}={as_value(value)}"


def _is_table(value: Any) -> bool:
    items = value if isinstance(value, list) and value else [value]
    return all(isinstance(item, Mapping) for item in items)


def _assignments(table: Mapping[str, Any], remarks: Mapping[str, str], prefix: str) -> str:
    lines = []
    for key, value in table.items():
        line, remark = f"{_key(key)} = {as_value(value)}", remarks.get(prefix + key)
        if key == "columns" and isinstance(value, Mapping) and len(line) > _WIDTH:
            pairs = value.items()
            line = "\n".join(f"columns.{_key(field)} = {as_value(each)}" for field, each in pairs)
        elif isinstance(value, list) and len(line) > _WIDTH:
            line = f"{_key(key)} = [\n" + "".join(f"  {as_value(each)},\n" for each in value) + "]"
        lines.append(f"{line}  # {remark}\n" if remark else f"{line}\n")
    return "".join(lines)


def _key(key: str) -> str:
    return key if re.fullmatch(r"[\w-]+", key, re.ASCII) else as_value(key)


def as_value(value: Any) -> str:
    """Return a value as TOML on one line."""
    if isinstance(value, Mapping):
        pairs = (f"{_key(key)} = {as_value(each)}" for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_value, value))}]"
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, float):
        return repr(float(value))
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
