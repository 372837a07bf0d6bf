"""Column headers, reduced to their words and unit."""

import re
import unicodedata
from typing import Any, NamedTuple

from hybridopt.problem.base import plain_text

_TIME_UNITS = {
    "seconds": "s sec secs second seconds 秒",
    "minutes": "min mins minute minutes minuten 分 分钟",
    "hours": "h hr hrs hour hours std stunden 时 小时",
    "days": "d day days tage 天 日",
    "weeks": "wk wks week weeks 周",
}
TIME_UNIT_OF = {word: unit for unit, words in _TIME_UNITS.items() for word in words.split()}


class Header(NamedTuple):
    text: str
    """As typed."""
    words: tuple[str, ...]
    unit: str
    """What stood in brackets, or a trailing unit of time; in lower case."""

    @property
    def key(self) -> str:
        return "".join(self.words)

    @property
    def time_unit(self) -> str | None:
        return TIME_UNIT_OF.get(self.unit) or (
            TIME_UNIT_OF.get(self.key) if len(self.key) > 1 else None
        )


def as_text(cell: Any) -> str:
    """A cell as it was typed: 7 rather than 7.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return plain_text(str(cell))


def words_of(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))


def parse_header(cell: Any) -> Header:
    text = as_text(cell)
    plain = unicodedata.normalize("NFKC", text[:200])
    unit = ""
    if brackets := re.fullmatch(r"(?s)(.+?)[(\[【]([^()\[\]]*)[)\]】]\W*", plain):
        plain, unit = brackets[1], brackets[2].strip(" .").casefold().removeprefix("in ")
    words = words_of(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain))
    if not unit and len(words) > 1 and words[-1] in TIME_UNIT_OF and words[-1] != "d":
        words, unit = words[:-1], words[-1]
        words = words[:-1] if len(words) > 1 and words[-1] == "in" else words
    return Header(text, words, unit)
