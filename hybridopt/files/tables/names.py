"""Names in cells, as people type them."""

import re
from collections.abc import Collection, Iterable, Sequence

from hybridopt.files.tables.numbers import normalised


def names_in(text: str, known: Collection[str]) -> list[str]:
    """Split a cell into the names that it lists. A known name may itself hold a separator."""
    if text in known:
        return [text]
    names: list[str] = []
    for item in re.split("[,;|、，；\n]", text):
        name, words = item.strip(), item.split()
        names += words if name not in known and all(word in known for word in words) else [name]
    return [name for name in names if name in known or name not in "-–"]


class Spellings:
    """Known names, whatever their capitals. Two that differ only in those must be typed exactly."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_folded: dict[str, set[str]] = {}
        for name in names:
            self._by_folded.setdefault(_folded(name), set()).add(name)

    def mended(self, name: str) -> str:
        """Return the known name that this one means, or else this one as it is."""
        alike = self._by_folded.get(_folded(name), ())
        return next(iter(alike)) if len(alike) == 1 else name


def _folded(name: str) -> str:
    return normalised(name).casefold()


def unmangled(sequence: Sequence[str], known: Collection[str]) -> list[str]:
    """Restore the names that a spreadsheet took for numbers: 007 from 7, and 1.50 from 1.5."""
    by_value: dict[float | None, list[str]] = {}
    for name in set(known) - set(sequence):
        by_value.setdefault(_value_of(name), []).append(name)
    by_value.pop(None, None)

    def mend(name: str) -> str:
        originals = by_value.get(_value_of(name), [])
        return originals[0] if name not in known and len(originals) == 1 else name

    return [mend(name) for name in sequence]


def _value_of(name: str) -> float | None:
    try:
        return float(name.replace(",", "."))
    except ValueError:
        return None
