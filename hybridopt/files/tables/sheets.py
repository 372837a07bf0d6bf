"""A file's cells, whatever its format."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from hybridopt.errors import InputError
from hybridopt.files.tables.options import TableSettings

MAX_CELLS = 15_000_000
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1251": "Cyrillic",
    "gb18030": "Chinese",
    "cp950": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}


@dataclass(frozen=True)
class MaximumSize:
    """The largest table of one kind that is accepted."""

    rows: int
    megabytes: int
    what: str
    """The maximum in words, such as "20,000 jobs"."""

    def refusal(self) -> InputError:
        return InputError(f"the table is past the limit of {self.what}. Use fewer rows or columns.")


@dataclass
class Sheet:
    """The rows that hold anything. An empty cell is ""."""

    name: str | None = None
    rows: list[Sequence[Any]] = field(default_factory=list)
    row_numbers: list[int] = field(default_factory=list)
    separator: str | None = None
    """The mark between the cells of a text file, or None for a workbook."""
    guessed_encoding: str | None = None
    encoding_doubt: str | None = None
    siblings: Sequence[str] = ()
    """The names of the workbook's other sheets, hidden ones too."""

    def encoding_error(self, settings: TableSettings) -> InputError:
        doubt = f"{self.encoding_doubt}. Saving the file as UTF-8 would settle it."
        pages = dict.fromkeys([str(self.guessed_encoding), *_CODE_PAGES])
        choices = {page: _CODE_PAGES.get(page, page) for page in pages}
        return settings.asking(doubt, "encoding", choices)

    def notes_on_encoding(self, names: Iterable[str], settings: TableSettings) -> list[str]:
        """Note a guessed encoding if these names depend on it, or raise if it is in doubt."""
        if not self.guessed_encoding or all(map(str.isascii, names)):
            return []
        if self.encoding_doubt:
            raise self.encoding_error(settings)
        key = settings.key_name("encoding")
        return [f"read the text as {self.guessed_encoding} (else set {key})"]

    def fill(
        self, numbered_rows: Iterable[tuple[int, Sequence[Any]]], limits: MaximumSize
    ) -> "Sheet":
        cells = 0
        for number, row in numbered_rows:
            if row.count("") < len(row):
                self.rows.append(row)
                self.row_numbers.append(number)
                cells += len(row)
                if len(self.rows) > limits.rows or cells > MAX_CELLS:
                    raise limits.refusal()
        return self
