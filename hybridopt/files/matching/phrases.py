"""Reading a header, or a cell that holds a word, by the vocabulary."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from hybridopt.files.matching.vocabulary import FILLERS, PRIORITIES, STATES, STATUS_CODES, WORDS
from hybridopt.files.tables.headers import TIME_UNIT_OF, Header, words_of

_LONGEST_WORD = 40
_LONGEST_ENDING = 4
_LONG_ENOUGH = 5
"""A word of this many letters is seldom inside another by chance."""
_SHORT_WORDS = {"id", "no", "nr", "op", "wo", "mo", "at", "by", "on", "dt"}
"""The only two-letter words looked for inside longer ones, where others turn up by chance."""
_ENDINGS = ("s", "n", "e", "en", "es")
"""The endings that make a word plural, or join it to the next in a compound."""
_IN_BRACKETS = {"actual", "planned", "estimated", "remaining", "start", "end"}
"""The concepts that still count when they stand in brackets, where a unit is expected."""
_SELDOM_LENGTHS = {"day", "week", "wk", "hour", "second", "min", "std", "日", "周", "ontime"}
"""A header that is only one of these words seldom means a length of time."""
_PREPOSITIONS = {"on", "in", "at", "by"}
"""The words that change what follows them: "on time" is not a time."""
_LABELS = {"a", "d", "l", "w", "z"}
"""The letters that are only labels at the end of a header, as in "time A"."""
_FIRST_EAST_ASIAN = "\u3040"
_SCRIPT_RUNS = re.compile(r"\d+|[\u3040-\u9fff\uac00-\ud7af]+|[^\d\u3040-\u9fff\uac00-\ud7af]+")
_PLAIN_LETTERS = str.maketrans("ıłøđ", "ilod")
_SPELT_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})

Concepts = frozenset[str]


class Phrase(NamedTuple):
    """What a header says, as the vocabulary's concepts that its words stand for."""

    concepts: Concepts = frozenset()
    unknown: int = 0
    """How many of its words are not in the vocabulary."""
    has_unit: bool = False
    """Whether it names a unit of time."""
    has_fillers: bool = False
    """Whether it has words that say nothing, such as "of"."""

    def joined(self, other: "Phrase") -> "Phrase":
        return Phrase(self.concepts | other.concepts, self.unknown + other.unknown, self.has_unit)


def folded(word: str) -> str:
    """Return a word in lower case and without accents."""
    if word.isascii():
        return word.lower()
    letters = unicodedata.normalize("NFKD", word.casefold())
    bare = re.sub("[\u0300-\u036f]", "", letters).translate(_PLAIN_LETTERS)
    return unicodedata.normalize("NFC", bare)


@lru_cache(maxsize=4096)
def phrase_of(header: Header) -> Phrase:
    """Return the concepts that a header names. A unit of time counts as the concept "time"."""
    phrase = Phrase(frozenset(["time"] if header.time_unit else []), 0, bool(header.time_unit))
    if not header.unit and header.key in _SELDOM_LENGTHS:
        return phrase._replace(unknown=1)
    if len(header.words) > 1 and (header.words[0] in _PREPOSITIONS or header.words[-1] in _LABELS):
        phrase = phrase._replace(unknown=1)
    for word in _rejoined(header.words):
        is_unit = word in TIME_UNIT_OF and TIME_UNIT_OF[word] == header.time_unit
        if not is_unit or word == "std":  # German for hours, but also short for "standard".
            phrase = phrase.joined(phrase_of_word(word))
    for word in words_of(header.unit):
        phrase = phrase.joined(Phrase(phrase_of_word(word).concepts & _IN_BRACKETS))
    if re.search("[%$€£¥]", header.text) or header.unit in ("eur", "usd", "percent", "pct"):
        is_share = "%" in header.text or header.unit.startswith("p")
        phrase = phrase.joined(Phrase(frozenset(["share" if is_share else "money"])))
    return phrase._replace(has_fillers=Phrase() in map(phrase_of_word, header.words))


def _rejoined(words: tuple[str, ...]) -> list[str]:
    """Join the halves of a word that was written as two, such as "set-up" or "lot size"."""
    joined: list[str] = []
    for word in words:
        if joined and _lexicon().get(folded(joined[-1] + word)):
            joined[-1] += word
        else:
            joined.append(word)
    return joined


@lru_cache(maxsize=4096)
def phrase_of_word(word: str) -> Phrase:
    """Return the concepts of one word, which may be several run together."""
    phrase = Phrase()
    for run in _SCRIPT_RUNS.findall(folded(word[:_LONGEST_WORD])):
        phrase = phrase.joined(_split(run))
    return phrase


def is_spelt_as_known(word: str) -> bool:
    """Tell whether a word contains a foreign word of the vocabulary, with exactly its accents."""
    return any(known in word for known in _foreign_words())


@cache
def _foreign_words() -> list[str]:
    words = (word.removesuffix("*") for listed in WORDS.values() for word in listed.split())
    foreign = (word for word in words if not word.isascii())
    return [word for word in foreign if len(word) >= (4 if word < _FIRST_EAST_ASIAN else 2)]


def _split(text: str) -> Phrase:
    """Split a compound into the fewest known words. Letters left over count as an unknown word."""
    if (whole := _lexicon().get(text)) is not None:
        return Phrase(whole)
    if text.isdigit():
        return Phrase(unknown=1)
    is_alphabetic = text[0] < _FIRST_EAST_ASIAN
    # The best split of each prefix, by its length: letters left over, words, and what they say.
    best: dict[int, tuple[int, int, Phrase]] = {0: (0, 0, Phrase())}
    for end in range(1, len(text) + 1):
        ways = []
        for start, (skipped, words, phrase) in reversed(best.items()):
            concepts = _concepts_of(text[start:end], is_alphabetic)
            length = end - start
            # Beside unknown letters, a short word is more likely to be there by chance.
            if concepts is not None and not (is_alphabetic and skipped and length < _LONG_ENOUGH):
                ways.append((skipped, words + 1, phrase.joined(Phrase(concepts))))
            elif not is_alphabetic or (start >= _LONG_ENOUGH * words and length > 2):
                ways.append((skipped + length, words + 1, phrase.joined(Phrase(unknown=1))))
        if ways:
            best[end] = min(ways, key=lambda way: way[:2])
    return best[len(text)][2] if len(text) in best else Phrase(unknown=1)


def _concepts_of(word: str, is_alphabetic: bool) -> Concepts | None:
    lexicon = _lexicon()
    if not is_alphabetic:
        return lexicon.get(word)
    forms = [
        word,
        *(word.removesuffix(ending) for ending in _ENDINGS if len(word) - len(ending) > 3),
    ]
    forms += [word.removesuffix("s"), *(f"{word[:-cut]}*" for cut in range(1, _LONGEST_ENDING + 1))]
    known = (form for form in forms if form in lexicon and (len(form) > 2 or form in _SHORT_WORDS))
    return lexicon.get(next(known, ""))


@cache
def _lexicon() -> dict[str, Concepts]:
    lexicon: dict[str, Concepts] = {}
    units = " ".join(word for word in TIME_UNIT_OF if len(word) > 2 or not word.isascii())
    for concepts, words in (("time", units), ("", FILLERS), *WORDS.items()):
        meaning = frozenset(concepts.split())
        for word in words.split():
            for spelling in {folded(word), folded(word.translate(_SPELT_UMLAUTS))}:
                lexicon[spelling] = meaning
                lexicon.setdefault(spelling.removesuffix("*"), meaning)
    del lexicon["min"]  # Unless it stands where a unit does, it may be a minimum.
    return lexicon


@lru_cache(maxsize=1024)
def state_of(status: str) -> str | None:
    """Return "open", "finished" or "cancelled" for a status, or None if it is not known."""
    if "%" in status:  # As in "50% complete".
        return "finished" if words_of(status)[:1] == ("100",) else "open"
    words = [word for word in words_of(status) if not word.isdigit()]
    coded = (state for state, codes in STATUS_CODES.items() if {*codes.split()} & {*words})
    return _states().get(folded("".join(words))) or next(coded, None)


def weight_of(priority: str) -> float | None:
    """Return the weight of a word such as "urgent", or None if it is not known."""
    return _weights().get(folded(priority))


@cache
def _states() -> dict[str, str]:
    return {folded(word): state for state, words in STATES.items() for word in words.split()}


@cache
def _weights() -> dict[str, float]:
    return {folded(word): weight for weight, words in PRIORITIES.items() for word in words.split()}
