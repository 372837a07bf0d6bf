"""Finding the progress table in a file, and what each of its columns means."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field

from hybridopt.errors import InputError, listed, suggest
from hybridopt.files.matching.matcher import Match, Matcher, key_of_name
from hybridopt.files.matching.phrases import folded
from hybridopt.files.matching.roles import GIVEN, PROGRESS_ROLES
from hybridopt.files.tables.headers import Header, as_text, parse_header
from hybridopt.files.tables.numbers import is_number
from hybridopt.files.tables.options import HeaderOrNone, TableOptions, TableSettings
from hybridopt.files.tables.sheets import MaximumSize, Sheet
from hybridopt.files.tables.table import (
    ROWS_ABOVE_TABLE,
    Column,
    Table,
    choose_sheet,
    header_index,
    read_sheets,
    table_under,
)
from hybridopt.model import Problem
from hybridopt.model.base import as_names
from hybridopt.notices import warn

MAX_RECORDS = 100_000
_LIMITS = MaximumSize(MAX_RECORDS + ROWS_ABOVE_TABLE, 30, f"{MAX_RECORDS:,} rows of progress")
_ALSO_OF_JOBS = {"job", "operation", "date", "done", "machine", "started", "remaining"}
_ROWS_SAMPLED = 200
_STRICT = ("started", "finished", "machine", "maintained", "replaced", "remaining", "wear")
_WORK_LIST, _PLAN = "plannedstart", "expectedstart"  # The headers by which each is recognised.
_NO_CONTENT = b" \t\r\n\0\xef\xbb\xbf\xff\xfe"  # White space and byte order marks.


class ProgressSource(TableOptions):
    """The `progress` key of a model."""

    file: Annotated[Sequence[str], BeforeValidator(as_names)]
    columns: Mapping[str, HeaderOrNone] = Field(default_factory=dict)
    """The headers that the user has named, by field or by component."""

    @property
    def settings(self) -> TableSettings:
        return TableSettings(self, "progress.")


class ProgressLayout(NamedTuple):
    """Where a progress table stands in its sheet, and which column holds each field."""

    sheet: Sheet
    header_index: int
    table: Table | None
    """The rows, or None while there is only a header."""
    places: dict[str, int]
    """Each field's place in the header row. A component's field is `wear_field(name)`."""
    is_work_list: bool
    """Whether it lists all jobs beforehand, so that only the rows that were filled in count."""
    match: Match

    @property
    def header(self) -> Sequence[Any]:
        return self.sheet.rows[self.header_index]

    @property
    def columns(self) -> dict[str, Column]:
        by_text: dict[str, Column] = {}
        for column in self.table.columns if self.table else ():
            by_text.setdefault(column.header.text, column)
        return {
            field: by_text[as_text(self.header[at])] for field, at in self.places.items() if by_text
        }


def wear_field(component: str) -> str:
    return f"wear.{component}"


def is_blank(path: Path) -> bool:
    """Tell whether a table has not been begun: its file is missing or empty."""
    if not path.is_file():
        return not path.exists()
    return path.stat().st_size < 100 and not path.read_bytes().strip(_NO_CONTENT)


def find_layouts(path: Path, source: ProgressSource, problem: Problem) -> list[ProgressLayout]:
    """Find every work list in a file, or else its one progress table."""
    matcher = _ProgressMatcher([each.name for each in problem.components], source.columns)
    sheets = read_sheets(path, source.settings, _LIMITS)
    header_at, scores = {}, {}
    for sheet in sheets:
        header_at[id(sheet)], scores[id(sheet)] = header_index(sheet, matcher.score)

    def has_header(sheet: Sheet, key: str) -> bool:
        return any(parse_header(cell).key == key for cell in sheet.rows[header_at[id(sheet)]])

    if lists := [sheet for sheet in sheets if has_header(sheet, _WORK_LIST)]:
        return [matcher.layout(each, header_at[id(each)], is_work_list=True) for each in lists]
    best = max(scores.values())
    sheet = choose_sheet(sheets, lambda each: scores[id(each)] == best > 0, source.settings)
    if has_header(sheet, _PLAN):
        raise InputError("this is a plan. Name a table of the jobs that are done, or a work list.")
    return [matcher.layout(sheet, header_at[id(sheet)], is_work_list=False)]


class _ProgressMatcher(Matcher):
    """The matcher for progress, in which a component's name heads the column of its readings."""

    def __init__(self, components: Sequence[str], named: Mapping[str, str]) -> None:
        super().__init__(PROGRESS_ROLES, {"wear": components})
        self._components = components
        fields = [field for field in PROGRESS_ROLES if field != "wear"]
        for key in named.keys() - {*fields, *components}:
            hint = suggest(key, [*fields, *components])
            raise InputError(f"progress.columns.{key}: unknown key. {hint}")
        self._named = {
            key if key in fields else wear_field(key): text for key, text in named.items()
        }

    def _score(self, header: Header) -> dict[str, int]:
        if named := [field for field, text in self._named.items() if text == header.text != ""]:
            return {named[0]: GIVEN}
        scores = super()._score(header)
        if (score := scores.pop("wear", 0)) and len(self._components) == 1:
            scores.setdefault(wear_field(self._components[0]), score)
        if header.text in scores:  # A field's own name, as `record` writes it.
            scores[header.text] = GIVEN - 1
        for name in self._components if header.text not in scores else ():
            if header.text == name:
                scores = {wear_field(name): GIVEN}
                break
            if key_of_name(name) in {folded(header.key), key_of_name(header.text)} - {""}:
                scores[wear_field(name)] = GIVEN - 1
        return {field: score for field, score in scores.items() if field not in self._named}

    def score(self, row: Sequence[Any]) -> float:
        """Return how much a row looks like the header of a progress table."""
        kinds = self.kinds_in(row)
        # A sheet of jobs in the same workbook may have all of the other fields.
        telling = len(kinds - _ALSO_OF_JOBS)
        return len(kinds) + len(_ALSO_OF_JOBS) * telling if "job" in kinds else 0

    def layout(self, sheet: Sheet, index: int, is_work_list: bool) -> ProgressLayout:
        """Lay out the table whose header is the row at `index`."""
        header = sheet.rows[index]
        match = self._match_row(header, sheet.rows[index + 1 : index + 1 + _ROWS_SAMPLED])
        for question in match.questions:
            headers = listed(choice.label for choice in question.choices[:-1])
            field = question.topic.removeprefix(match.prefix).removeprefix("wear.")
            raise InputError(
                f"the columns {headers} could each be {field!r}. Rename all but one, or set "
                f'{match.prefix}{field} = "its header".'
            )
        places = {field: match.all_columns.index(each) for field, each in match.columns.items()}
        if "job" not in places:
            raise InputError(
                f"no column names the job; the headers are {listed(map(as_text, header))}. "
                'Call one "job", or set progress.columns.job = "its header".'
            )
        table = table_under(sheet, index) if len(sheet.rows) > index + 1 else None
        layout = ProgressLayout(sheet, index, table, places, is_work_list, match)
        if table is not None and not is_work_list:
            self._warn_of_unread(table, layout.columns)
        return layout

    def _match_row(self, header: Sequence[Any], rows: Sequence[Sequence[Any]]) -> Match:
        """Match every cell of the header, even one with nothing under it yet."""
        columns = []
        for at, cell in enumerate(header):
            filled = [row[at] for row in rows if at < len(row) and row[at] != ""]
            columns.append(Column(parse_header(cell), filled, str))
        match = self.match(columns, "progress.columns.")
        match.assign(_STRICT)
        for field, text in self._named.items():
            if text and field not in match.columns:
                hint = suggest(text, map(as_text, header))
                raise InputError(f"there is no column {text!r}. {hint}")
        return match

    def _warn_of_unread(self, table: Table, used: Mapping[str, Column]) -> None:
        lacking = [name for name in self._components if wear_field(name) not in used]
        for column in table.columns if lacking else ():
            if column not in used.values() and any(map(is_number, column.cells)):
                text, names = column.header.text, listed(lacking).replace(", ", " or ")
                warn(
                    f"The progress column {text!r} is ignored. If it has readings, call it {names}."
                )
