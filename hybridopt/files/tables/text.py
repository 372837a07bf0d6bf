"""Opening a user's file, and decoding it."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from hybridopt.errors import InputError
from hybridopt.files.matching.phrases import is_spelt_as_known
from hybridopt.files.tables.headers import words_of

MEGABYTE = 1_000_000

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_FOREIGN = re.compile(r"[^\x00-\x7f]+")
_OTHER_PAGES = ("cp1250", "cp1254", "cp950")
"""Code pages that only known words can give away."""
_HEAD = 2000


@dataclass(frozen=True)
class Text:
    """A file's content, decoded."""

    content: str
    guessed: str | None = None
    """The code page, if the file did not mark one."""
    doubt: str | None = None
    """Why its non-ASCII characters cannot be trusted, if they cannot."""


def check_input(path: Path, most_bytes: int) -> None:
    """Refuse a file that is missing, unreadable, empty or too large."""
    try:
        if path.is_dir():
            raise InputError("this is a folder. Give a file.")
        if not path.is_file():
            raise InputError("there is no such file. Check the name and the folder.")
        size = path.stat().st_size
        path.open("rb").close()
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror}).") from None
    if size > most_bytes:
        raise InputError(
            f"{size / MEGABYTE:,.0f} MB is past the limit of {most_bytes // MEGABYTE} MB. "
            "Remove what is not needed."
        )
    if not size:
        raise InputError("the file is empty. Save or export it again.")


def decode(data: bytes, encoding: str | None = None) -> Text:
    """Decode a file, make its line ends plain, and drop any code fence copied from a web page."""
    text = _decode(data, encoding)
    content = text.content.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
    if content.startswith("```"):
        content = re.sub(r"(?m)^```.*$", "", content)
    return Text(content, text.guessed, text.doubt)


def _decode(data: bytes, encoding: str | None) -> Text:
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = next(marked, encoding) or _unmarked_utf16(data[:200])
    try:
        return Text(data.decode(encoding or "utf-8"))
    except LookupError:
        raise InputError(f"encoding {encoding!r} is unknown. Try gbk, cp1252 or utf-8.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if encoding:
        raise InputError(f"line {line} is not valid in the encoding {encoding}. Save it as UTF-8.")
    return _guess_code_page(data, line)


def _unmarked_utf16(head: bytes) -> str | None:
    for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 5 > 4 * head[1 - offset :: 2].count(0):
            return name
    return None


def _is_western(text: str) -> bool:
    """Tell whether accents come only singly or in pairs, inside words of plain letters."""
    for run in _FOREIGN.finditer(text):
        beside = text[max(run.start() - 1, 0) : run.start()] + text[run.end() : run.end() + 1]
        if any(character.isalpha() for character in beside):
            # An à may also stand alone; Ã and Â are the marks of UTF-8 misread.
            fits = re.fullmatch("[ÀÁÄ-ÖØ-öø-ÿŒœŠšŽž°µ²³’–\xa0]{1,3}", run[0])
        else:
            fits = re.fullmatch("[àéèÀØø°µ²³€£§±×–—“”’«»\xa0]{1,2}", run[0])
        if not fits:
            return False
    return True


def _is_cyrillic(text: str) -> bool:
    words = re.findall(r"[^\W\d_]*[^\x00-\x7f№°«»–—\xa0]+[^\W\d_]*", text)
    are_cyrillic = all(re.fullmatch("[А-ЯЁІЇЄ]?[а-яёіїє]*|[А-ЯЁІЇЄ]+", word) for word in words)
    return are_cyrillic and any(len(word) > 2 for word in words)


def _is_chinese(text: str) -> bool:
    """Tell whether nearly all of it is the common characters and punctuation of GB 2312."""
    foreign = "".join(_FOREIGN.findall(text))
    codes = (character.encode("gb2312", "ignore") for character in foreign)
    return sum(bool(code) and code[0] <= 0xD7 for code in codes) >= 0.9 * len(foreign)


def _is_japanese(text: str) -> bool:
    return bool(re.search("[ぁ-ヶ]", text)) and not re.search("[｡-ﾟ]", text)


def _is_korean(text: str) -> bool:
    foreign = "".join(_FOREIGN.findall(text))
    is_hangul = bool(re.fullmatch("[가-힣]+", foreign))
    return is_hangul and len(foreign.encode("euc_kr")) == 2 * len(foreign)


# General detectors name a code page with confidence from a few short words, often wrongly.
_CODE_PAGES: dict[str, Callable[[str], bool]] = {
    "gb18030": _is_chinese,
    "cp1252": _is_western,
    "cp1251": _is_cyrillic,
    "cp932": _is_japanese,
    "cp949": _is_korean,
}


def _page_of_known_words(data: bytes) -> str | None:
    """Return the one code page, if any, in which the first lines have the most known words."""
    head = data[:_HEAD].rpartition(b"\n")[0] or data[:_HEAD]
    counts = {}
    for page in (*_CODE_PAGES, *_OTHER_PAGES):
        with suppress(UnicodeDecodeError):
            data.decode(page)
            words = {word for word in words_of(head.decode(page, "ignore")) if not word.isascii()}
            counts[page] = sum(len(word) > 1 and is_spelt_as_known(word) for word in words)
    best = [page for page, count in counts.items() if count == max(counts.values()) > 0]
    return best[0] if len(best) == 1 else None


def _guess_code_page(data: bytes, line: int) -> Text:
    """Guess the code page, and record a doubt unless it alone makes sense of the text."""
    if (page := _page_of_known_words(data)) is not None:
        return Text(data.decode(page), guessed=page)
    sample = b"\n".join(row for row in data[:MEGABYTE].splitlines()[:5000] if not row.isascii())
    sensible = {}
    for name, makes_sense in _CODE_PAGES.items():
        text = sample.decode(name, "replace")
        if "\ufffd" not in text and makes_sense(text):
            sensible[name] = text
    name = next(iter(sensible), "cp1252")
    content = data.decode(name, "replace")
    if len(sensible) == 1 and "\ufffd" not in content:
        return Text(content, guessed=name)
    offers = [f"{page} ({_FOREIGN.findall(text)[:1]})" for page, text in sensible.items()]
    doubt = f"line {line} is not UTF-8, and its encoding is unclear"
    return Text(content, name, f"{doubt}: it could be {' or '.join(offers)}" if offers else doubt)
