"""What the values say about quantities, durations, statuses, dates and waits."""

import re
from collections.abc import Sequence
from itertools import chain, product
from math import isclose
from statistics import mean

from hybridopt.files.jobs.evidence.measures import (
    MOSTLY,
    inferred,
    is_bare,
    is_unexplained,
    says,
    share_varying,
    unclaimed,
)
from hybridopt.files.jobs.headers import AMOUNTS, CYCLES
from hybridopt.files.jobs.source import ModelOutline
from hybridopt.files.matching.matcher import Claim, Match
from hybridopt.files.matching.phrases import phrase_of, state_of
from hybridopt.files.matching.roles import GIVEN, LIKELY, PLAIN, POSSIBLE, SUPPORTED, UNSURE
from hybridopt.files.tables.dates import is_real_date
from hybridopt.files.tables.headers import as_text, with_unit_from_words
from hybridopt.files.tables.numbers import rough_number
from hybridopt.files.tables.table import Column

_OTHER_THINGS = (
    *("component", "material", "scrap", "basic", "per", "money", "person", "time", "limit"),
    *("available", "plant", "machine", "period"),
)
"""The concepts that mark a quantity as counting something other than what a job makes."""
_PARTIAL_QUANTITIES = {
    "open_quantity": ("remaining",),
    "done_quantity": ("produced", "done", "actual", "confirmed"),
}
"""The concepts that mark a quantity as only some of what was ordered, by its role."""
_ROWS_SAMPLED = 200


def weigh_quantities(match: Match) -> None:
    """Take any quantity if there is no other, but "Open" or "Done" only beside one."""
    others = [*_OTHER_THINGS, *chain(*_PARTIAL_QUANTITIES.values())]
    counts = [each for each in unclaimed(match) if says(each, "quantity")]
    counts = [each for each in counts if not says(each, *others)]
    counts = [each for each in counts if match.values(each).are_numbers]
    for column in counts if match.best("quantity") is None else ():
        score = LIKELY if len(counts) == 1 or match.best("duration") else UNSURE
        match.claim_of(column, "quantity").revise(score, "no other column counts the pieces")
    for column, (role, concepts) in product(unclaimed(match), _PARTIAL_QUANTITIES.items()):
        is_hinted = says(column, "quantity") and says(column, *concepts)
        if is_hinted and not says(column, *_OTHER_THINGS) and match.values(column).are_numbers:
            match.claim_of(column, role).revise(UNSURE, "it counts some of the pieces")
    if (ordered := match.best("quantity")) is not None:
        for column in (each for each in counts if _is_part_of(each, ordered.column)):
            for role in _PARTIAL_QUANTITIES:
                match.claim_of(column, role).revise(UNSURE, "it is never above the quantity")
    for claim in match.claims_to("open_quantity", "done_quantity"):
        is_vague = claim.score < PLAIN and not says(claim.column, "quantity")
        if is_vague and (not match.best("quantity") or match.values(claim.column).are_answers):
            claim.revise(0, "it counts no pieces")


def _is_part_of(part: Column, whole: Column) -> bool:
    rows = zip(part.cells[:_ROWS_SAMPLED], whole.cells, strict=False)
    pairs = [(rough_number(some) or 0, rough_number(total) or 0) for some, total in rows]
    is_ever_less = any(0 < some < total for some, total in pairs)
    return is_ever_less and all(some <= total for some, total in pairs)


def weigh_durations(match: Match) -> None:
    """Revise the claims to the time of a whole job, and to its setup."""
    claims = [each for each in match.claims_to("duration") if each.role == "duration"]
    for claim in claims:
        if claim.score < GIVEN:
            _weigh_duration(match, claim, claims)
    for claim in match.claims_to("setup"):
        has_figures = any(re.match(r"[-.,]?\d", str(cell)) for cell in claim.column.cells)
        if claim.score < GIVEN and not has_figures:
            claim.revise(0, "it holds no times")


def _weigh_duration(match: Match, claim: Claim, rivals: Sequence[Claim]) -> None:
    column, values, name = claim.column, match.values(claim.column), match.best("name")
    has_unit = with_unit_from_words(column.header).time_unit is not None
    is_a_length = column.header.key == "length" and not has_unit and values.are_numbers
    is_beside_days = any(is_bare(each, "date") for each in match.all_columns)
    is_measured = has_unit and says(column, "actual") and len(rivals) == 1
    if match.best(*AMOUNTS) and match.best(*CYCLES) and (claim.score < PLAIN or is_a_length):
        claim.revise(0, "the quantity and the cycle time give the duration")
    elif values.are_zero or values.are_dates:
        claim.revise(POSSIBLE, "it holds no lengths of time")
    elif is_a_length and len(rivals) > 1:
        claim.revise(UNSURE, "a length need not be a time")
    elif is_beside_days and is_bare(column, "time") and values.have_times_of_day and not has_unit:
        claim.revise(UNSURE, "beside a date, it may be the time of day")
    elif claim.score < LIKELY and follows_from_quantity(match, column):
        claim.revise(SUPPORTED, "it follows from the quantity and another column")
    elif name and _is_total_of_order(name.column, claim, rivals):
        claim.revise(UNSURE, "it is the same on all rows of an order, so it may be their total")
    elif is_measured and min(values.figures, default=0):
        claim.revise(SUPPORTED, "no other column has times")


def follows_from_quantity(match: Match, times: Column) -> bool:
    """Tell whether a time is the quantity times or over another column, and so a whole job's."""
    quantities = match.candidates(*AMOUNTS, least=LIKELY)
    numeric = [each for each in match.all_columns if match.values(each).are_numbers]
    for quantity, other in product(quantities, numeric):
        rows = zip(times.cells[:_ROWS_SAMPLED], quantity.cells, other.cells, strict=False)
        figures = [[rough_number(cell) or 0 for cell in row] for row in rows]
        figures = [row for row in figures if all(row)]
        if other in (times, quantity) or len({count for _, count, _ in figures}) < 3:
            continue
        for power, unit in product((1, -1), (1, 60, 1 / 60, 1 / 3600)):
            worked_out = ((time, unit * count * factor**power) for time, count, factor in figures)
            if mean(isclose(*pair, rel_tol=0.02) for pair in worked_out) >= MOSTLY:
                return True
    return False


def _is_total_of_order(names: Column, claim: Claim, rivals: Sequence[Claim]) -> bool:
    is_constant = share_varying(names, claim.column) == 0
    timed = (each.column for each in rivals if says(each.column, "time", "duration"))
    return is_constant and any(share_varying(names, column) > 0.5 for column in timed)


def weigh_statuses(match: Match) -> None:
    """Find a status by its words, and a second one, as an order and its step may each have one."""
    for column in unclaimed(match) if match.best("status") is None else ():
        if match.values(column).are_states and _has_closed_rows(match, column):
            score = SUPPORTED if is_unexplained(column) else UNSURE
            match.claim_of(column, "status").revise(score, "it holds words such as done and open")
    for column in unclaimed(match) if match.best("status") else ():
        if says(column, "status", "state") and _has_closed_rows(match, column):
            match.claim_of(column, "order_status").revise(UNSURE, "it marks some rows as finished")
    for claim in match.claims_to("status", least=LIKELY)[1:]:
        if _has_closed_rows(match, claim.column):
            second = match.claim_of(claim.column, "order_status")
            second.revise(LIKELY, "it is a second status, which also marks rows as finished")


def _has_closed_rows(match: Match, column: Column) -> bool:
    states = map(state_of, map(as_text, list(match.values(column).counts)[:100]))
    return not {"finished", "cancelled"}.isdisjoint(states)


def find_span(match: Match, filled_share: float = MOSTLY) -> tuple[Column, Column] | None:
    """Return the start and end that could stand in for a duration: as planned, or else as run."""

    def filled(*roles: str) -> list[Column]:
        columns = match.candidates(*roles, least=UNSURE)
        return [each for each in columns if match.values(each).filled_share > filled_share]

    pairs = list(product(filled("start", "started"), filled("end", "finished")))
    pairs = [pair for pair in pairs if says(pair[0], "actual") == says(pair[1], "actual")]
    pairs = [pair for pair in pairs if not match.values(pair[1]).are_numbers]
    return min(pairs, key=lambda pair: says(pair[0], "actual"), default=None)


def weigh_spans(match: Match) -> None:
    """Let a start and an end give the duration, if they have times of day and nothing else can."""
    span = find_span(match)
    is_given = {"start", "end"} <= match.columns.keys()
    has_times = match.claims_to("duration", *CYCLES, least=POSSIBLE + 15)
    is_exact = span is not None and all(match.values(each).have_times_of_day for each in span)
    for claim in match.claims_to("end"):
        if claim.score < GIVEN:
            claim.revise(LIKELY - 1, "the durations are found otherwise")
    if span is None or not (is_given or (is_exact and not has_times)):
        return
    for role, column in zip(("start", "end"), span, strict=True):
        if not is_given:
            match.claim_of(column, role).revise(SUPPORTED + 10, "no column gives durations")
    for claim in match.claims_to("due", "finished"):
        if claim.column is span[1] and claim.score < LIKELY:
            claim.revise(0, "it gives the duration")


def weigh_dates(match: Match, model: ModelOutline) -> None:
    """Take an end that every row has as a due date. If only some have it, it may be actual."""
    status, start = match.best("status"), match.best("start")
    for claim in inferred(match.claims_to("finished", least=LIKELY)):
        is_timed = match.values(claim.column).have_times_of_day
        is_everywhere = _share_dated(claim.column) == 1 and not is_timed
        if not says(claim.column, "actual") and (is_everywhere or _is_on_open_rows(claim, status)):
            claim.revise(UNSURE - 3, "rows that may be open have it too")
            match.claim_of(claim.column, "due").revise(UNSURE, "its header names an end")
    for claim in match.claims_to("due") if match.best("due") is None else ():
        is_bare_end = not phrase_of(claim.column.header).unknown
        follows_start = start is not None and _share_dated(claim.column) == 1
        if is_bare_end and (follows_start or _is_on_open_rows(claim, status)):
            reason = "it follows a start" if follows_start else "rows that are open have it"
            claim.revise(SUPPORTED, reason)
    for column in unclaimed(match) if match.best("due") is None else ():
        claim = match.claim_of(column, "due")
        is_unknown = is_unexplained(column) or phrase_of(column.header).unknown
        if not claim.score and is_unknown and match.values(column).are_dates:
            claim.revise(POSSIBLE + 5 * is_unexplained(column), "it holds dates")
        elif not claim.score and _may_count_until_due(match, column):
            claim.revise(POSSIBLE + 5, "its header hints at the due dates")
    for claim in () if model.has_start else inferred(match.claims_to("due", "release")):
        if match.values(claim.column).counts:
            claim.revise(min(claim.score, UNSURE), "the model has no start to count dates from")


def _may_count_until_due(match: Match, column: Column) -> bool:
    is_delivery = says(column, "delivery") and says(column, "time", "date", "period")
    is_hinted = is_delivery or says(column, "due", "deadline", "term")
    is_other = says(column, "actual", "start", "quantity", "money")
    return is_hinted and not is_other and not match.values(column).are_answers


def _share_dated(column: Column) -> float:
    return mean(map(is_real_date, column.cells[:1000]))


def _is_on_open_rows(claim: Claim, status: Claim | None) -> bool:
    if status is None:
        return False
    rows = zip(status.column.cells[:1000], claim.column.cells, strict=False)
    dated = [is_real_date(cell) for word, cell in rows if state_of(as_text(word)) == "open"]
    return bool(dated) and mean(dated) >= MOSTLY


def weigh_waits(match: Match) -> None:
    """Favour as the waits a time that stands on the rows of no duration: it is their time away."""
    for claim in inferred(match.claims_to("wait", least=1)):
        if match.values(claim.column).are_zero:
            claim.revise(0, "it is 0 throughout")
    if (duration := match.best("duration")) is None or match.best("wait"):
        return
    is_away = [cell == "" or rough_number(cell) == 0 for cell in duration.column.cells]
    for column in unclaimed(match) if any(is_away) and not all(is_away) else ():
        claim, values = match.claim_of(column, "wait"), match.values(column)
        if not (claim.score or says(column, "time", "duration")) or not values.are_times:
            continue
        away = [is_away[row] for row, cell in enumerate(column.cells) if rough_number(cell)]
        if away and mean(away) >= MOSTLY:
            reason = "it stands on the rows of no duration"
            claim.revise(SUPPORTED if claim.score else UNSURE, reason)
        elif any(away) and claim.score:
            claim.revise(UNSURE, "some rows of no duration have it")
