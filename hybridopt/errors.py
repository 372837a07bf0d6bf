"""The error raised for bad input, and help with wording it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import islice


class InputError(ValueError):
    """The user's input is wrong. The message names the place, the cause and the remedy.

    It writes a keyword of the call in backticks, as does a notice. The command line shows that as
    the flag of the same name.
    """


def listed(names: Iterable[str], most: int = 12) -> str:
    """Quote names for a message, cutting a long list short."""
    names = list(names)
    shown = ", ".join(repr(name) for name in islice(names, most))
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def suggest(word: str, choices: Iterable[str]) -> str:
    """Offer the nearest choice to a mistyped word, or else all of them, in a sentence."""
    by_folded = {choice.casefold(): choice for choice in choices}
    if close := get_close_matches(word.casefold(), by_folded, n=1):
        return f"Did you mean {by_folded[close[0]]!r}?"
    return f"Choose from {listed(by_folded.values())}." if by_folded else "Remove it."


@contextmanager
def prefixed(place: str) -> Iterator[None]:
    """Say where the input came from, such as "model.toml: ", on each line of an `InputError`."""
    try:
        yield
    except InputError as error:
        error.args = ("\n".join(place + line for line in str(error).splitlines()),)
        raise error from None


def missing_extra(work: str, package: str, extra: str) -> InputError:
    """Return the error for work that needs an optional package, with the way to install it."""
    return InputError(
        f'{work} needs {package}. In hybridopt\'s source folder, run: pip install ".[{extra}]" '
        f"(or anywhere: pip install {package})"
    )
