"""Reading the unit of a cycle time, a rate or a quantity from its header."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from hybridopt.files.tables.headers import (
    CAMEL_HUMP,
    TIME_UNIT_OF,
    Header,
    parse_header,
    with_steps,
    with_unit_from_words,
)


def _any_of(words: list[str]) -> str:
    return "|".join(sorted(words, key=len, reverse=True))


_PIECES = (
    "pc pcs pce piece pieces unit units part parts item items ea each qty quantity "
    "stk stck st stück teil teile pièce pièces pieza piezas pza pzas pz peça peças pç pçs "
    "pezzo pezzi un und unidad unidade unidades ud uds szt ks adet шт 件 个 只 個 개"
)
_MEASURES = "kg g t lb lbs m mm ft l"
_ABBREVIATIONS = {r"\b[up]ph\b": "pcs/h", r"\bupm\b": "pcs/min", r"(?<=[a-z]) each\b": "/pc"}
_SINGULAR = dict.fromkeys(("hora", "heure", "ora", "時間", "시간"), "hours") | {"minuto": "minutes"}
_START, _END = r"(?<![a-zäöü])", r"(?![a-zäöü])"
_PER = rf" ?(?:/|{_START}(?:per|pro|je|por|par){_END}|每) ?"
_COUNT = r"[1-9]\d{0,2}(?:[,. ]000)+|[1-9]\d*(?:\.\d+)?|hundred|thousand"
_WHAT = _any_of(f"{_PIECES} {_MEASURES}".split())
_TIME = _any_of([*TIME_UNIT_OF, *_SINGULAR, "shift", "schicht", "turno", "tag", "班"])
_PER_PIECES = re.compile(
    rf"{_PER}(?:(?P<count>{_COUNT})(?![\d.,]| ?(?:{_TIME}){_END})|(?=(?:{_WHAT}){_END}))"
    rf" ?(?:(?P<what>{_WHAT}){_END}\.?)?"
)
_PER_TIME = re.compile(
    rf"(?:(?:(?P<count>{_COUNT}) ?)?{_START}(?P<what>{_WHAT})\.?)?"
    rf"{_PER}(?P<span>{_COUNT})? ?(?P<unit>{_TIME}){_END}"
)
_PER_ANYTHING = re.compile(
    rf"(?:{_TIME}){_PER}(?!(?:{_TIME}){_END}|job|order|lot|batch|task|op|run|auftrag)\w+"
)
_THOUSANDS = re.compile(
    r"(?:x ?)?(?:1[,. ]?000s?|'?000s?|k|thousands?|tsd\.?|千)" + rf"(?: ?pcs| (?:{_WHAT}))?"
)
WITH_PIECES = re.compile(rf"(.*\d) ?(?:{_any_of(_PIECES.split())})\.?", re.IGNORECASE)
"""The pattern of a cell such as "200 pcs"."""


class CycleUnit(NamedTuple):
    """The unit of a cycle time or a rate: "min per 100" counts minutes for 100 pieces."""

    field: str | None
    """Either "cycle_time" or "rate"; None if the header has no "per"."""
    key: str
    """The header's key without the unit, such as "run" for "run (min/pc)"."""
    time_unit: str | None
    span: float = 1.0
    """How many time units are meant: 8 in "pcs per 8 h"."""
    pieces: float | None = None
    measure: str = ""
    """What is counted, such as "pcs" or "kg", if the header says."""

    def __str__(self) -> str:
        time = self.time_unit if self.span == 1 else f"{self.span:g} {self.time_unit}"
        pieces = f"{self.pieces or 1:g} {self.measure or 'pcs'}".removeprefix("1 ")
        if self.field == "rate":
            return f"{pieces} per {str(time).removesuffix('s' if self.span == 1 else '')}"
        return f"{time} per {'piece' if pieces == 'pcs' else pieces}"


@lru_cache(maxsize=1024)
def cycle_unit_of(header: Header) -> CycleUnit:
    """Read a unit such as "min per 100" or "pcs/h" from a header."""
    text = _spelt_out(header)
    if per_pieces := list(_PER_PIECES.finditer(text)):
        rest = _header_of(_PER_PIECES.sub(" ", text))
        last = per_pieces[-1]
        if len(rest.words) > 1:  # As in "run hours per unit".
            rest = with_unit_from_words(rest)
        key = "" if rest.key in TIME_UNIT_OF else rest.key
        time_unit = rest.time_unit or TIME_UNIT_OF.get(rest.key)
        pieces, measure = _count(last["count"]), measure_of(last["what"])
        return CycleUnit("cycle_time", key, time_unit, rest.multiple, pieces, measure)
    per_time = list(_PER_TIME.finditer(text))
    if per_time and (header.multiple == 1 or per_time[-1]["what"]):
        last = per_time[-1]
        key = _header_of(_PER_TIME.sub(" ", text)).key
        time_unit = (TIME_UNIT_OF | _SINGULAR).get(last["unit"])
        if _THOUSANDS.fullmatch(header.unit.partition("/")[0]) and not last["count"]:
            time_unit = None  # As in "(k/h)".
        span, pieces = _count(last["span"]), _count(last["count"])
        return CycleUnit("rate", key, time_unit, span, pieces, measure_of(last["what"]))
    if _PER_ANYTHING.fullmatch(header.unit):
        return CycleUnit("cycle_time", header.key, None)
    return CycleUnit(None, header.key, header.time_unit, header.multiple)


def measure_of(unit: str | None) -> str:
    """Return "pcs" for any word for pieces, a known measure such as "kg" as it is, or else ""."""
    if unit in _PIECES.split():
        return "pcs"
    return unit.removesuffix("s") if unit and unit in _MEASURES.split() else ""


def pieces_per_count(quantity: Header) -> float | None:
    """Return 1,000 for "quantity (thousands)", 1 for a plain count, and None if it is unclear."""
    if _THOUSANDS.fullmatch(quantity.unit):
        return 1000.0
    return None if re.search(r"\d|dozen|million|mio|万", quantity.unit) else 1.0


def _spelt_out(header: Header) -> str:
    text = CAMEL_HUMP.sub(" ", header.text[:200])
    if header.unit != with_steps(parse_header(header.text)).unit:  # From a row of units, or a key.
        step = "" if header.multiple == 1 else f"{header.multiple:g} "
        text = f"{text} ({step}{header.unit})"
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())
    for abbreviation, meaning in _ABBREVIATIONS.items():
        text = re.sub(abbreviation, meaning, text)
    return text


def _header_of(rest: str) -> Header:
    return with_steps(parse_header(re.sub(r"[(\[]\s*[)\]]", "", rest).strip()))


def _count(text: str | None) -> float:
    in_words = {None: 1.0, "hundred": 100.0, "thousand": 1000.0}
    return in_words.get(text) or float(re.sub(r"[,. ](?=000)", "", str(text)))
