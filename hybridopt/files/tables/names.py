"""Names in cells, as people type them."""

import re
from collections.abc import Collection, Iterable

from hybridopt.files.tables.numbers import normalised


def names_in(text: str, known: Collection[str]) -> list[str]:
    """Those that a cell lists. A known name may itself hold a separator."""
    if text in known:
        return [text]
    names: list[str] = []
    for part in re.split("[,;|、，；\n]", text):
        part = part.strip()
        words = part.split()
        names += words if part not in known and all(word in known for word in words) else [part]
    return [name for name in names if name in known or name not in "-–"]


class Spellings:
    """Known names, whatever their capitals. Two that differ only in those must be typed exactly."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_folded: dict[str, set[str]] = {}
        for name in names:
            self._by_folded.setdefault(_folded(name), set()).add(name)

    def mended(self, name: str) -> str:
        alike = self._by_folded.get(_folded(name), ())
        return next(iter(alike)) if len(alike) == 1 else name


def _folded(name: str) -> str:
    return normalised(name).casefold()
