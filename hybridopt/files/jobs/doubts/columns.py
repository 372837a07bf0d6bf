"""Questions about columns that are not used though they may matter, or used in place of a rival."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from hybridopt.errors import listed
from hybridopt.files.jobs.evidence.measures import is_unexplained, says, share_varying, subdivides
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import CYCLES
from hybridopt.files.jobs.source import ModelOutline
from hybridopt.files.matching.matcher import Match
from hybridopt.files.matching.phrases import phrase_of
from hybridopt.files.matching.roles import JOB_ROLES, LIKELY, PLAIN, POSSIBLE
from hybridopt.files.tables.questions import MOST_CHOICES, Choice, Urgency
from hybridopt.files.tables.table import Column

_IF_UNUSED = {
    **dict.fromkeys(("machines", "due", "finished", "status", "wait", "setup"), Urgency.DOUBT),
    **dict.fromkeys(("release", "weight", "load", "family", "order_status"), Urgency.CHECK),
}
"""How much it matters that a column which may hold one of these fields is not used."""
_PARTIAL_QUANTITIES = {"open_quantity": " is still to make", "done_quantity": " is made already"}
_LINKS = {"after": " lists what comes before", "before": " lists what comes after"}
_OFTEN_MISSPELT = ("name", "weight", "priority", "release", "after", "load", "setup", "status")
_MOST_USUAL_WEIGHT = 10
_OTHER_DATES = (
    *("created", "start", "started", "previous", "actual", "order", "release", "released"),
    "purchase",
)
"""The concepts that mark a date as unlikely to be a due date."""


def ask_about_unused_columns(jobs: FieldTable, products: FieldTable | None) -> None:
    """Ask about the likely columns of each field that neither table has."""
    tables = [jobs] if products is None else [jobs, products]
    filled = _filled_fields(tables)
    if any(table.of_kind(*CYCLES) for table in tables):
        doubt = "Each order is planned whole, though {} may say how much of it is left."
        _ask_about_either(jobs, _PARTIAL_QUANTITIES, doubt)
    _ask_about_either(jobs, _LINKS, "The links between jobs that {} may give are not used.")
    for field in [field for field in _IF_UNUSED if field not in filled]:
        _ask_about_unused(jobs, field)
    if products is not None and "machines" not in filled:
        _ask_about_unused(products, "machines")
    for table in tables:
        _ask_about_misspellings(table)


def _filled_fields(tables: Sequence[FieldTable]) -> set[str]:
    """Return the fields that hold something. A time for each machine counts as the machines."""
    columns = (pair for table in tables for pair in table.columns.items())
    filled = {field for field, column in columns if not column.is_empty}
    is_by_machine = any("." in field and not field.startswith("load") for field in filled)
    return filled | {"machines"} if is_by_machine else filled


def _ask_about_unused(table: FieldTable, field: str) -> None:
    """Ask about the columns that may hold a field for which none was found."""
    match = table.match
    is_asked = any(each.topic == match.prefix + field for each in match.questions)
    if field in match.settled or is_asked:
        return
    usable = match.free_columns()
    if field == "machines" and "operation" in match.columns:
        usable.append(match.columns["operation"])
    claims = [each for each in match.claims_to(field) if each.column in usable]
    urgency = _IF_UNUSED[field]
    if field == "finished":  # An end that every row has is asked about as a due date.
        claims = [each for each in claims if match.values(each.column).filled_share < 1]
        urgency = Urgency.CHECK if "status" in match.columns else urgency
    columns = [claim.column for claim in claims]
    if not any(claim.score > POSSIBLE for claim in claims):
        alike = [each for each in match.free_columns() if _looks_like(match, each, field)]
        columns += sorted(alike, key=lambda each: not is_unexplained(each))
        is_likely = any(_is_likely(match, each, field) for each in columns)
        urgency = urgency if is_likely else Urgency.CHECK
    if columns := list(dict.fromkeys(columns)):
        match.ask(field, _unused(match, columns, field), columns, urgency)


def _ask_about_either(jobs: FieldTable, meanings: Mapping[str, str], doubt: str) -> None:
    """Ask about the unused columns that may hold one of two opposite fields, if neither is used."""
    match = jobs.match
    claims = [each for each in match.claims_to(*meanings) if each.column in match.free_columns()]
    if not claims or any(not column.is_empty for column in jobs.of_kind(*meanings).values()):
        return
    labels = listed(dict.fromkeys(match.label(each.column) for each in claims))
    choices = [match.choice(each.role, each.column, meanings[each.role]) for each in claims]
    neither = Choice("no such column", {match.prefix + field: False for field in meanings})
    choices = [*choices[:MOST_CHOICES], neither]
    jobs.ask(f"columns.{claims[0].role}", doubt.format(labels), choices, Urgency.DOUBT)


def _is_likely(match: Match, column: Column, field: str) -> bool:
    """Tell whether a column that only its values speak for is worth stopping for."""
    if field == "due":
        return not says(column, *_OTHER_DATES)
    names = match.columns.get("name")
    moves_on = names is not None and share_varying(names, column) > 0.5
    is_named = is_unexplained(column) and match.values(column).are_words
    return field == "machines" and (moves_on or is_named)


def _looks_like(match: Match, column: Column, field: str) -> bool:
    """Tell whether a column's values would suit a field, though its header does not name it."""
    values = match.values(column)
    if field == "machines":
        are_few = 1 < len(values.counts) < len(column.cells) / 4
        is_coded = values.are_whole and is_unexplained(column) and are_few
        is_other = says(column, "product", "material", "component", "status")
        return (values.are_few_names or is_coded) and not is_other
    if field == "setup":
        is_unknown = phrase_of(column.header).unknown > 0 and says(column, "time", "duration")
        has_times = is_unknown and values.are_times and not values.are_zero
        return has_times and not match.best("duration")
    return field == "due" and values.are_dates


def _unused(match: Match, columns: list[Column], field: str) -> str:
    names, noun = listed(map(match.label, columns), 4), match.roles[field].noun
    if len(columns) == 1:
        return f"The column {names} is not used, and may hold {noun}."
    return f"The columns {names} are not used, and one of them may hold {noun}."


def _ask_about_misspellings(table: FieldTable) -> None:
    match = table.match
    for column in match.free_columns():
        close = get_close_matches(column.header.key, _OFTEN_MISSPELT, 1, cutoff=0.8)
        field = "weight" if close == ["priority"] else next(iter(close), "")
        if field and is_unexplained(column) and field not in {*match.columns, *match.settled}:
            match.ask(field, _unused(match, [column], field), [column], Urgency.CHECK)


def ask_about_rivals(jobs: FieldTable, model: ModelOutline) -> None:
    """Ask whether the columns of machines, weights and waits are the right ones."""
    if "machines" in jobs.columns.keys() - jobs.match.settled:
        _doubt_gaps_in_machines(jobs, jobs.columns["machines"])
        if model.is_draft:
            _doubt_departments(jobs, jobs.columns["machines"])
    _doubt_weights(jobs)
    _ask_about_second_wait(jobs)


def _doubt_gaps_in_machines(jobs: FieldTable, column: Column) -> None:
    """Ask about a fuller column of machines, since a job that names none could run anywhere."""
    match = jobs.match
    least_share = max(match.values(column).filled_share, 0.9)
    rivals = match.candidates("machines", least=LIKELY)
    if fuller := [each for each in rivals if match.values(each).filled_share > least_share]:
        text = (
            f"The column {match.label(column)!r} leaves some jobs without a machine, so they can "
            f"run anywhere, while {match.label(fuller[0])!r} is filled in."
        )
        jobs.ask_which("machines", text, [*fuller, column])


def _doubt_departments(jobs: FieldTable, column: Column) -> None:
    """Ask whether another column names the machines of what may be only a department."""
    match = jobs.match
    if not says(column, "place", "group", "type"):
        return
    few = [each for each in match.free_columns() if _looks_like(match, each, "machines")]
    few = [each for each in few if is_unexplained(each) or says(each, "machine", "place")]
    if finer := [each for each in few if subdivides(each, column)]:
        text = (
            f"The column {match.label(column)!r} is taken as the machines, though "
            f"{match.label(finer[0])!r} divides each of them further."
        )
        jobs.ask_which("machines", text, [*finer, column])


def _doubt_weights(jobs: FieldTable) -> None:
    """Ask whether a weight is a mass, as it often is in an export that counts pieces."""
    match, column = jobs.match, jobs.columns.get("weight")
    if column is None or "weight" in match.settled or not says(column, "weight"):
        return
    is_physical = any(says(each, "size", "quantity", "material") for each in match.all_columns)
    values = match.values(column)
    is_usual = values.are_whole and max(values.figures) <= _MOST_USUAL_WEIGHT
    if is_physical and values.are_numbers and not is_usual:
        label = match.label(column)
        text = f"The column {label!r} is taken as how much a job counts. It may be a mass."
        choices = [match.choice("weight", each) for each in match.candidates("weight", least=PLAIN)]
        jobs.ask("columns.weight", text, [match.no_column("weight"), *choices[::-1]], Urgency.DOUBT)


def _ask_about_second_wait(jobs: FieldTable) -> None:
    """Ask about a further wait, such as days at a supplier beside a time for drying."""
    match = jobs.match
    if "wait" not in jobs.columns or "second_wait" in match.settled:
        return

    def score(column: Column) -> int:
        return JOB_ROLES["wait"].score(column.header.key, phrase_of(column.header))

    free = [each for each in match.free_columns() if not match.values(each).are_zero]
    free = [each for each in free if match.values(each).are_times]
    if waits := [each for each in free if score(each) >= POSSIBLE]:
        text = f"The column {match.label(waits[0])!r} is not used, and may hold a further wait."
        match.ask("second_wait", text, waits, Urgency.DOUBT)
