"""Dates in jobs and machines, turned into times since the start."""

from collections.abc import Sequence
from datetime import date, datetime, time
from typing import Any

from hybridopt.model.timeline import Timeline, time_of

_DATED = {"jobs": ("due", "release"), "machines": ("available",)}


def without_dates(kind: str, items: Sequence[Any], timeline: Timeline | None) -> tuple[Any, ...]:
    def converted(item: Any) -> Any:
        times = {}
        for key in _DATED[kind]:
            if isinstance(moment := getattr(item, key), date):
                moment = (
                    moment if isinstance(moment, datetime) else datetime.combine(moment, time())
                )
                since_start = time_of(f"{kind}[{item.name!r}].{key}", moment, timeline)
                # What is ready before the start is simply ready.
                times[key] = since_start if key == "due" else max(since_start, 0.0)
        return item.replace(**times) if times else item

    return tuple(map(converted, items))
