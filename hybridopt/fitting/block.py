"""A fitted process as a component of a model."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from hybridopt.fitting.findings import Findings
from hybridopt.model.base import LARGEST

_PLACEHOLDERS = {
    "preventive_time": (1, "how long maintenance takes"),
    "corrective_time": (4, "how long a replacement takes"),
}
_DIGITS, _CURVE_DIGITS, _FAILURE_DIGITS = 6, 4, 10
_LEAST_PIECE = 2e-3  # of the readings or of the life, so that rounded points still rise
_POINTS_PER_LINE = 4


def wear_keys(found: Findings) -> dict[str, Any]:
    """Those that the log gives. Wear counts from a new part."""
    process, life = found.choice.process, found.failure - found.new
    steady_life = process.distance(found.new, found.failure)
    shape = min(process.shape, LARGEST)  # Wear with next to no scatter can go beyond it.
    keys: dict[str, Any] = {
        "shape": _rounded(shape, _DIGITS),
        "scale": _rounded(process.pace / shape * life / steady_life, _DIGITS),
        "failure": _rounded(life, _FAILURE_DIGITS if found.request.life else _DIGITS),
    }
    if process.has_curve:
        shares = (process.to_steady(process.knots) - process.to_steady(found.new)) / steady_life
        points = np.column_stack([(process.knots - found.new) / life, shares])[1:-1]
        keys["curve"] = _curve(points.tolist(), keys["failure"])
    if process.variation:
        keys["variation"] = _rounded(process.variation, 3)
    if found.repair is not None:
        keys["repair"] = list(found.repair)
    return keys


def component_keys(found: Findings, name: str) -> dict[str, Any]:
    times = {key: value for key, (value, _) in _PLACEHOLDERS.items()}
    return {"name": name, **wear_keys(found), **times}


def as_toml(found: Findings, component: Mapping[str, Any]) -> str:
    remarks = {key: f"placeholder: {meaning}" for key, (_, meaning) in _PLACEHOLDERS.items()}
    remarks |= {
        "shape": f"per {found.histories.clock.one_unit}",
        "failure": _on_failure(found),
        "curve": "[wear, share of life used]",
        "variation": "of each part's own pace",
        "repair": "the share of wear that maintenance leaves",
    }
    lines = ["[[components]]"]
    for key, value in component.items():
        remark = f"  # {remarks[key]}" if remarks.get(key) else ""
        if key == "curve":
            rows = (
                value[at : at + _POINTS_PER_LINE] for at in range(0, len(value), _POINTS_PER_LINE)
            )
            lines += [f"curve = [{remark}", *(f"  {_toml(row)[1:-1]}," for row in rows), "]"]
        else:
            lines.append(f"{key} = {_toml(value)}{remark}")
    return "\n".join(lines)


def _curve(shares: list[list[float]], failure: float) -> list[list[float]]:
    """From points of (share of the readings, share of the life)."""
    kept = [[0.0, 0.0]]
    for point in shares:
        gaps = np.subtract(point, kept[-1]), np.subtract(1, point)
        if np.min(gaps) >= _LEAST_PIECE:
            kept.append(point)
    inner = [
        [_rounded(reading * failure, _CURVE_DIGITS), _rounded(share, _CURVE_DIGITS)]
        for reading, share in kept[1:]
    ]
    return [[0, 0], *inner, [failure, 1]]


def _on_failure(found: Findings) -> str:
    remarks = ["placeholder: the most wear in the log"] if found.lives is None else []
    if found.histories.falls:
        remarks.append(f"wear = {-found.new:z.6g} - reading")
    elif found.new:
        remarks.append(f"wear = reading {'-' if found.new > 0 else '+'} {abs(found.new):.6g}")
    return "; ".join(remarks)


def _toml(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, str):
        return re.sub("\x7f", " ", json.dumps(value, ensure_ascii=False))
    return f"{value:.{_FAILURE_DIGITS}g}"


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
