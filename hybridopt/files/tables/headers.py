"""Column headers, reduced to their words and unit."""

import re
import unicodedata
from typing import Any, NamedTuple

from hybridopt.model.base import plain_text

_TIME_UNITS = {
    "seconds": "s sec secs second seconds sek sekunde sekunden secondes segundos secondi saniye "
    "сек 秒 초",
    "minutes": "min mins minute minutes minuten minutos minuti menit minuty minut dk "
    "dakika мин минут "
    "分 分钟 分鐘 분",
    "hours": "h hr hrs hour hours std stunde stunden heures horas ore uren godz godziny hod saat ч "
    "час часов часы 时 小时 小時",
    "days": "d day days tage jours días dias giorni dagen dni gün дней дни 天 日",
    "weeks": "wk wks week weeks wochen semaines semanas settimane 周",
}
_ONLY_IN_BRACKETS = {
    "h": "時間 시간 hora heure ora hs",
    "d": "일 tag jour día dia gg",
    "s": "seg sn",
    "min": "minuto mn",
}
"""Words that are units only in brackets. Elsewhere in a header they may mean a time or a date."""
_SHORT_FOR = {word: unit for unit, words in _ONLY_IN_BRACKETS.items() for word in words.split()}
TIME_UNIT_OF = {word: unit for unit, words in _TIME_UNITS.items() for word in words.split()}
_MULTIPLE_WORDS = {
    0.01: "hundredths",
    0.1: "tenths",
    10: "tens",
    100: "hundreds hundred",
    1e3: "thousands thousand tausend tsd kilo k 千",
    1e4: "万",
    1e6: "millions million mio",
}
_MULTIPLES = {word: by for by, words in _MULTIPLE_WORDS.items() for word in words.split()}
_UNIT_WORD = "|".join(sorted(TIME_UNIT_OF.keys() - {"s", "d"}, key=len, reverse=True))
_POWER = r"1/10+|0\.0*1|10 ?(?:\^|\*\*) ?\d|1e\d|1[, ]?000|10+"
_IN_WORDS = rf"(?!k )(?:{'|'.join(_MULTIPLES)})(?: of(?: an?)?)? ?"
_SCALED_UNITS = [
    re.compile(rf"(?<![^\W_])(?:in )?(?P<by>{_IN_WORDS})(?P<unit>{_UNIT_WORD})(?![^\W_])"),
    re.compile(
        rf"(?:[(\[]|\bin |/ ?(?=10)|\b[x*] ?)[x*]? ?(?P<by>{_POWER})(?:'?s(?: of)? |[ *x]*)"
        rf"(?P<unit>{_UNIT_WORD})\b[)\]]?"
    ),
    re.compile(
        rf"\b(?P<unit>{_UNIT_WORD}) ?(?:[(\[,] ?(?:in |[x*] ?)?|in |[x*] ?)"
        rf"(?P<by>{_POWER}|{_IN_WORDS})(?:'?s)?[)\]]?$"
    ),
]
"""Units with a multiple, such as "thousands of hours", "(1000 h)" and "hours x 1000"."""
STEP_OF_TIME = re.compile(
    rf"(?<![\w.,:/-])(?:x ?)?(?P<by>1/[1-9]\d*|0,\d+|\d+(?:\.\d+)?)[ -]?(?P<unit>{_UNIT_WORD}|s)\b"
)
"""A step such as "15 min", which is a unit only where one is expected."""
CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{3})")
"""Where one word ends and the next begins, in "dueDate" or "WOQuantity"."""
_ALSO_WORDS = {"std", "s", "d", "day", "week", "wk", "second"}
_UNIT_AT_THE_END = re.compile(
    "(stunden|minuten|sekunden|tage|hours|hrs|小时|小時|分钟|分鐘|天)数?$"
)


class Header(NamedTuple):
    """A column's header: its `text` as typed, its words in lower case, and its unit."""

    text: str
    words: tuple[str, ...]
    unit: str
    """What stood in brackets, or a trailing unit of time; in lower case."""
    multiple: float = 1.0
    """How many of that unit of time a cell counts in."""

    @property
    def key(self) -> str:
        """The words run together, so that spellings of one header compare equal."""
        return "".join(self.words)

    @property
    def time_unit(self) -> str | None:
        if self.unit in TIME_UNIT_OF or len(self.key) <= 1:
            return TIME_UNIT_OF.get(self.unit)
        return TIME_UNIT_OF.get(self.key)

    def conversion_to(self, time_unit: str | None) -> str:
        """Describe any conversion, as in " (converted from 1,000 hours to hours)"."""
        stated = self.time_unit if self.multiple == 1 else f"{self.multiple:,.7g} {self.time_unit}"
        return "" if stated in (None, time_unit) else f" (converted from {stated} to {time_unit})"


def as_text(cell: Any) -> str:
    """Return a cell as it was typed: 7 rather than 7.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return plain_text(str(cell))


def words_of(text: str) -> tuple[str, ...]:
    plain = unicodedata.normalize("NFKC", text).replace("İ", "I")
    return tuple(re.findall(r"[^\W_]+", plain.casefold()))


def parse_header(cell: Any) -> Header:
    """Split a header's cell into its words and its unit."""
    text = as_text(cell)
    plain = unicodedata.normalize("NFKC", re.sub("(?<=10)(?=[²³⁴⁵⁶])", "^", text[:200]))
    if scaled := _with_scaled_unit(text, plain):
        return scaled
    unit = ""
    if brackets := re.fullmatch(r"(?s)(.+?)[(\[【]([^()\[\]]*)[)\]】]\W*", plain):
        plain, unit = brackets[1], brackets[2].strip(" .").casefold().removeprefix("in ")
    words = words_of(CAMEL_HUMP.sub(" ", plain))
    if not unit and _ends_in_unit(words):
        words, unit = words[:-1], words[-1]
        words = words[:-1] if len(words) > 1 and words[-1] == "in" else words
    return Header(text, words, _SHORT_FOR.get(unit, unit))


def _ends_in_unit(words: tuple[str, ...]) -> bool:
    """Tell whether the last word is a unit. The "s" of "hours o/s" is not, since "hours" is."""
    if len(words) < 2 or words[-1] not in TIME_UNIT_OF or words[-1] == "d":
        return False
    return len(words[-1]) > 1 or not any(len(word) > 2 and word in TIME_UNIT_OF for word in words)


def with_unit_from_words(header: Header) -> Header:
    """Return the header of a column of times with the unit that it names, as in "hours left"."""
    named = [word for word in header.words if word in TIME_UNIT_OF and word not in _ALSO_WORDS]
    named = [] if header.words[:1] == ("min",) else named  # As in "min duration".
    if not named:  # Chinese and Japanese have no spaces, and German joins its words.
        named = _UNIT_AT_THE_END.findall(header.key)
    if len(named) != 1 or header.time_unit:
        return header
    words = tuple(word for word in header.words if word != named[0])
    return header._replace(words=words, unit=named[0])


def in_unit(header: Header, unit: str) -> Header:
    """Return the header as if it had stated this unit: "min", say, or "1/100 h" or "15 min"."""
    stated = with_steps(parse_header(f"unit ({unit})"))
    return header._replace(unit=stated.unit, multiple=stated.multiple)


def with_steps(header: Header) -> Header:
    """Take a unit such as "(15 min)" as the step in which a column of times counts."""
    if step := STEP_OF_TIME.fullmatch(header.unit):
        return header._replace(unit=step["unit"], multiple=_multiple(step["by"]))
    return header


def _with_scaled_unit(text: str, plain: str) -> Header | None:
    plain = plain.casefold().replace("×", "x").replace("_", " ").strip()
    for pattern in _SCALED_UNITS:
        if match := pattern.search(plain):
            words = words_of(f"{plain[: match.start()]} {plain[match.end() :]}")
            return Header(text, words or (match["unit"],), match["unit"], _multiple(match["by"]))
    return None


def _multiple(text: str) -> float:
    if (word := text.split()[0]) in _MULTIPLES:
        return _MULTIPLES[word]
    figures = re.sub(r"[, ]", "", re.sub("^0,", "0.", text))
    if figures.startswith("1/"):
        return 1 / float(figures[2:])
    return float(re.sub(r"10(\^|\*\*)", "1e", figures))
