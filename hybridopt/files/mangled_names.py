"""Names that a spreadsheet has taken for numbers."""

from collections.abc import Collection, Sequence


def unmangled(sequence: Sequence[str], known: Collection[str]) -> list[str]:
    """Opening a CSV file turns 007 into 7, and 1.50 into 1.5."""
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
