"""Weights from a column of priorities: words, letters or ranks."""

import re
from collections.abc import Collection, Mapping, Sequence

from hybridopt.errors import listed
from hybridopt.files.jobs.evidence.measures import says
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.source import JobSource
from hybridopt.files.matching.phrases import weight_of
from hybridopt.files.tables.headers import words_of
from hybridopt.files.tables.numbers import NO_VALUE, is_number, rough_number
from hybridopt.files.tables.questions import Urgency
from hybridopt.files.tables.table import Column
from hybridopt.notices import warn

_FILLERS = re.compile(r"p?\d+|prio|priority|priorität")
_RANK = re.compile(r"(?:p|prio|priority) ?-?(\d+)|([a-e])")
_LOWEST_USUAL_RANK = 10


def priority_weights(
    jobs: FieldTable, source: JobSource, wanted: Sequence[int]
) -> dict[str, float] | None:
    """Return the weight of each text in the rows `wanted`, or None if the cells are weights."""
    if (column := jobs.columns.get("weight")) is None:
        return None
    texts = column.texts()
    rows = {texts[index]: index for index in reversed(wanted)}
    rows = {text: index for text, index in rows.items() if text.casefold() not in NO_VALUE}
    chosen = {label.casefold(): weight for label, weight in source.priorities.items()}
    weights = {text: weight for text in rows if (weight := _weight_of(text, chosen)) is not None}
    others = {text: index for text, index in rows.items() if text not in weights}
    ranked = ((text, _rank_of(text, source.ranks)) for text in set(texts))
    ranks = {text: rank for text, rank in ranked if rank is not None}
    is_priority = says(column, "priority", "level")

    if not weights and not ranks and (not is_priority or all(map(is_number, others))):
        if is_priority and others:
            _explain_numbers(jobs, source, others)
        return None
    has_words = any(_weight_of(text, {}) is not None for text in weights)
    for text, index in sorted(others.items(), key=lambda pair: pair[1]):
        if text in ranks and not has_words:
            # The least important counts 1, and each rank above it one more.
            weights[text] = len({rank for rank in ranks.values() if rank >= ranks[text]})
        elif is_number(text) and chosen and not has_words:
            weights[text] = jobs.numbers.cell(column, index)
        else:
            raise column.error(
                index,
                "is not a priority that can be set beside the others. Give its weight, such as "
                f'jobs.priorities = {{ "{text}" = 2 }}, or list the column in jobs.ignore.',
            )
    jobs.note(f"took the weights {_spelt(weights)} (change with jobs.priorities)")
    return weights


def warn_of_blank_weights(column: Column) -> None:
    if blanks := [row for row, cell in enumerate(column.cells) if str(cell).casefold() in NO_VALUE]:
        places = listed(map(column.place, blanks), 5)
        warn("The weight is empty in %s, and is taken as 1.", places.replace("'", ""))


def _weight_of(text: str, chosen: Mapping[str, float]) -> float | None:
    """Return the weight of a priority's word, if it is known. In "1 - High" the word decides."""
    word = "".join(word for word in words_of(text) if not _FILLERS.fullmatch(word))
    given = (chosen[key] for key in (text.casefold(), word) if key in chosen)
    return next(given, weight_of(word))


def _rank_of(text: str, are_ranks: bool | None) -> float | None:
    if are_ranks and is_number(text):
        return float(re.sub(r"[^-\d.]", "", text.replace(",", ".", 1)))
    if match := _RANK.fullmatch(text.casefold()):
        return int(match[1]) if match[1] else ord(match[2]) - ord("a") + 1
    return None


def _explain_numbers(jobs: FieldTable, source: JobSource, texts: Collection[str]) -> None:
    jobs.note("took a higher priority as more important")
    levels = [re.sub(r"[.,]0$", "", text) for text in texts]
    figures = {text: rough_number(text) or 0 for text in texts}
    if source.ranks is None and 0 in figures.values():
        _ask_about_zero(jobs, figures)
    elif source.ranks is not None or len(levels) < 2 or not all(map(str.isdecimal, levels)):
        return
    elif max(map(int, levels)) <= max(_LOWEST_USUAL_RANK, len(jobs)):
        header = jobs.columns["weight"].header.text
        text = (
            f"The column {header!r} looks like ranks, but a higher number is taken to count more."
        )
        choices = [
            jobs.choice("a higher number counts more", "ranks", False),
            jobs.choice("1 is the most important", "ranks", True),
        ]
        jobs.ask("ranks", text, choices, Urgency.CHECK)


def _ask_about_zero(jobs: FieldTable, figures: Mapping[str, float]) -> None:
    header = jobs.columns["weight"].header.text
    text = f"Jobs with 0 under {header!r} are taken to count for nothing, however late they are."
    one_more = {label: figure + 1 for label, figure in figures.items()}
    choices = [
        jobs.choice("0 is the usual priority, and higher counts more", "priorities", one_more),
        jobs.choice("0 is the most important", "ranks", True),
        jobs.choice("they do count for nothing", "ranks", False),
    ]
    jobs.ask("ranks", text, choices, Urgency.DOUBT)


def _spelt(weights: Mapping[str, float], most: int = 12) -> str:
    ordered = sorted(weights, key=lambda text: -weights[text])
    pairs = [f"{text} = {weights[text]:g}" for text in ordered]
    return ", ".join(pairs if len(pairs) <= most else [*pairs[:3], "...", pairs[-1]])
