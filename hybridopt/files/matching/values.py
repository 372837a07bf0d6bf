"""What a column's values look like, whatever its header says."""

import re
from collections import Counter
from collections.abc import Callable
from datetime import datetime, time
from functools import cached_property
from itertools import islice
from typing import Any

from hybridopt.files.matching.phrases import state_of
from hybridopt.files.tables.answers import NO, YES
from hybridopt.files.tables.dates import LIKELY_SERIAL_DATES, is_compact_date, is_date, is_no_date
from hybridopt.files.tables.headers import TIME_UNIT_OF, as_text
from hybridopt.files.tables.numbers import NO_VALUE, is_number, rough_number
from hybridopt.files.tables.table import Column
from hybridopt.files.tables.times import is_length_of_time
from hybridopt.model import MAX_MACHINES

_MOST_ROWS = 25_000
_MOST_TESTED = 100
"""How many of a column's different values a test looks at."""
_MOST_SHOWN, _WIDEST_SHOWN = 3, 24
_MOST_NAMES, _LONGEST_NAME = 80, 40
_ROWS_PER_NAME = 5
"""A long table may have more names than `_MOST_NAMES`, if each comes this often."""
_LETTER = re.compile(r"[^\W\d]")
_CODE = re.compile(r"\d+([-/_.]\d+)*|[^\W\d].*")
"""A code such as 12, 12-3 or M12. One column may mix these forms."""


class Values:
    """A summary of one column's cells. Most tests allow for a few stray cells."""

    def __init__(self, column: Column) -> None:
        self._cells = column.cells[:_MOST_ROWS]

    @cached_property
    def counts(self) -> Counter[Any]:
        """How often each value stands in the column, without the cells that say nothing."""
        counts = Counter(self._cells)
        for cell in [cell for cell in counts if isinstance(cell, str) and len(cell) < 5]:
            if cell.casefold() in NO_VALUE:
                del counts[cell]
        return counts

    @property
    def filled_share(self) -> float:
        return self.counts.total() / max(len(self._cells), 1)

    @property
    def is_unique(self) -> bool:
        """Whether each row has a value of its own."""
        return len(self.counts) == len(self._cells)

    @property
    def samples(self) -> list[str]:
        """The first few different values, short enough to show."""
        texts = (" ".join(as_text(cell).split()) for cell in islice(self.counts, _MOST_SHOWN))
        cut = _WIDEST_SHOWN - len("...")
        return [f"{text[:cut]}..." if len(text) > _WIDEST_SHOWN else text for text in texts]

    @cached_property
    def figures(self) -> list[float]:
        """The plain numbers among the cells, in rising order. Thousands may be misread."""
        numbers = ((rough_number(cell), count) for cell, count in self.counts.items())
        return sorted(each for each, count in numbers if each is not None for _ in range(count))

    def mostly(self, test: Callable[[Any], object], share: float = 0.75) -> bool:
        """Tell whether at least `share` of the filled cells pass a test."""
        sample = list(islice(self.counts.items(), _MOST_TESTED))
        passed = sum(count for cell, count in sample if test(cell))
        return bool(sample) and passed >= share * sum(count for _, count in sample)

    @cached_property
    def are_numbers(self) -> bool:
        return self.mostly(is_number)

    @cached_property
    def are_whole(self) -> bool:
        return self.mostly(lambda cell: re.fullmatch(r"\d+([.,]0)?", as_text(cell)), share=1)

    @cached_property
    def are_zero(self) -> bool:
        return self.mostly(lambda cell: re.fullmatch("[0.,:]+", as_text(cell)), share=1)

    @cached_property
    def are_dates(self) -> bool:
        def is_dated(cell: Any) -> bool:
            return (is_date(cell) and not is_length_of_time(cell)) or is_compact_date(cell)

        is_any = self.mostly(is_dated, share=1e-9)
        return is_any and self.mostly(lambda cell: is_dated(cell) or is_no_date(cell))

    @cached_property
    def are_moments(self) -> bool:
        """Whether they are dates, or the day numbers by which a spreadsheet keeps dates."""
        low, high = LIKELY_SERIAL_DATES.start, LIKELY_SERIAL_DATES.stop
        return self.are_dates or self.mostly(lambda cell: low < (rough_number(cell) or 0) < high)

    @cached_property
    def have_times_of_day(self) -> bool:
        def is_timed(cell: Any) -> bool:
            if isinstance(cell, datetime | time):
                return bool(cell.hour or cell.minute)
            return bool(re.search(r"(?<![\d:+-])(?!0?0:00)\d?\d:\d\d", str(cell)))

        return self.mostly(is_timed, share=0.5)

    @cached_property
    def are_times(self) -> bool:
        """Whether they could be lengths of time."""
        fit = self.mostly(lambda cell: is_number(cell) or is_length_of_time(cell))
        return fit and not self.are_dates

    @cached_property
    def are_answers(self) -> bool:
        return self.mostly(lambda cell: as_text(cell).casefold() in YES | NO, share=1)

    @cached_property
    def are_words(self) -> bool:
        has_letters = self.mostly(lambda cell: isinstance(cell, str) and _LETTER.search(cell))
        return has_letters and not (self.are_dates or self.are_times or self.are_answers)

    @cached_property
    def are_labels(self) -> bool:
        """Whether they could be names or numbers that tell things apart."""
        has_fractions = self.mostly(lambda cell: (rough_number(cell) or 0) % 1, share=1e-9)
        is_coded = self.mostly(lambda cell: _CODE.fullmatch(as_text(cell)))
        is_coded &= not self.are_dates and not (has_fractions and self.are_numbers)
        return self.are_words or self.are_whole or is_coded

    @cached_property
    def are_few_names(self) -> bool:
        """Whether a few short names fill the column, as those of machines would."""
        cells = self.counts.total()
        most = max(min(_MOST_NAMES, 0.7 * cells), min(MAX_MACHINES, cells / _ROWS_PER_NAME))
        is_few = 1 < len(self.counts) <= most
        is_short = self.mostly(lambda cell: len(str(cell)) <= _LONGEST_NAME)
        are_names = self.are_lists or (is_short and self.are_words)
        return is_few and are_names and self.filled_share > 0.7

    @cached_property
    def are_lists(self) -> bool:
        """Whether they list things as a script does, such as [4, 5]."""
        return self.mostly(lambda cell: re.fullmatch(r"\[.*]", str(cell)))

    @cached_property
    def are_states(self) -> bool:
        return self.are_words and self.mostly(lambda cell: state_of(as_text(cell)), share=0.6)

    @cached_property
    def are_time_units(self) -> bool:
        return self.mostly(lambda cell: unit_in(cell) is not None, share=1)


def unit_in(cell: Any) -> str | None:
    """Return the unit of time that a cell names, as "MIN" does."""
    return TIME_UNIT_OF.get(as_text(cell).casefold().strip(" ."))
