"""What the values say about the columns that name machines, orders and operations."""

from collections.abc import Sequence
from itertools import product
from statistics import mean
from typing import Any

from hybridopt.files.jobs.evidence.measures import (
    MOSTLY,
    counts_steps,
    grouped,
    inferred,
    is_bare,
    is_unexplained,
    says,
    share_varying,
    starts_alike,
    tells_rows_apart,
    unclaimed,
)
from hybridopt.files.jobs.source import ModelOutline
from hybridopt.files.matching.matcher import Claim, Match, key_of_name
from hybridopt.files.matching.phrases import phrase_of
from hybridopt.files.matching.roles import GIVEN, LIKELY, PLAIN, POSSIBLE, SUPPORTED, SURE, UNSURE
from hybridopt.files.tables.headers import as_text
from hybridopt.files.tables.names import names_in
from hybridopt.files.tables.table import Column

_LONGEST_NAME = 25
_MOST_STEPS = 100
_ROWS_SAMPLED = 200
_OF_AN_ORDER = {"order", "job", "case", "lot", "reference"}


def weigh_machines(match: Match, model: ModelOutline) -> None:
    """Favour the column that holds the model's machines, or else a few repeated names."""
    is_known = len(model.places) > 1
    if not match.claims_to("machines", least=PLAIN):
        for column in unclaimed(match):
            _suspect_machines(match, column, model)
    for claim in inferred(match.claims_to("machines")):
        if is_known:
            _compare_with_model(match, claim, model)
        else:
            _weigh_machine_names(match, claim)
    if match.best("machines") is None:
        for step in match.candidates("operation", least=LIKELY):
            if not is_known and match.values(step).are_few_names and not says(step, "description"):
                reason = "it holds a few repeated names, and each may have its own machine"
                match.claim_of(step, "machines").revise(POSSIBLE + 10, reason)


def _suspect_machines(match: Match, column: Column, model: ModelOutline) -> None:
    values, claim = match.values(column), match.claim_of(column, "machines")
    if claim.score >= POSSIBLE or values.are_states:
        return
    if values.are_words and _names_machines(match, column, model):
        claim.revise(POSSIBLE + 10, "it holds names")
    elif values.are_few_names and is_unexplained(column):
        claim.revise(POSSIBLE + 5, "it holds a few repeated names")


def _names_machines(match: Match, column: Column, model: ModelOutline) -> bool:
    known = set(map(key_of_name, model.places))

    def is_known(cell: Any) -> bool:
        text = as_text(cell)
        return not known.isdisjoint(map(key_of_name, [text, *names_in(text, ())]))

    return bool(known) and match.values(column).mostly(is_known, share=0.5)


def _compare_with_model(match: Match, claim: Claim, model: ModelOutline) -> None:
    if not _names_machines(match, claim.column, model):
        claim.revise(min(claim.score, POSSIBLE), "they are not the model's machines")
    elif claim.score > POSSIBLE + 10 and not phrase_of(claim.column.header).unknown:
        claim.revise(max(claim.score, SUPPORTED), "they are the model's machines")
    else:
        claim.revise(UNSURE, "they are the model's machines")


def _weigh_machine_names(match: Match, claim: Claim) -> None:
    column, values = claim.column, match.values(claim.column)
    names_a_machine = says(column, "machine", "resource", "station", "work", "equipment")
    if len(values.counts) == 1 and len(column.cells) > 1 and not names_a_machine:
        claim.revise(0, "it is the same on every row")
    elif values.are_whole and says(column, "line", "cell") and not names_a_machine:
        claim.revise(UNSURE, "its numbers could be the lines of an order")
    elif values.are_few_names and names_a_machine and claim.score > POSSIBLE + 10:
        claim.revise(max(claim.score, LIKELY), "a few names are repeated")
    elif claim.score > POSSIBLE + 10 and _follows_the_operation(match, column):
        claim.revise(max(claim.score, LIKELY), "it changes with the operation")


def _follows_the_operation(match: Match, column: Column) -> bool:
    step = match.best("operation")
    if step is None or len(match.values(column).counts) < 2:
        return False
    name = match.best("name")
    if name and share_varying(name.column, column) > 0.5:
        return True
    groups = grouped(step.column.cells, column.cells)
    return len(groups) > 1 and all(len(set(cells)) == 1 for cells in groups)


def weigh_names(match: Match, model: ModelOutline) -> None:
    """Favour as the jobs' names what the predecessors refer to, or what has the operations."""
    if "name" in match.settled:
        return
    claims = [each for each in match.claims_to("name") if match.values(each.column).counts]
    orders = [each for each in claims if says(each.column, *_OF_AN_ORDER) and each.score >= LIKELY]
    for claim in claims:
        if says(claim.column, "product", "material"):
            _weigh_product_as_name(match, claim, bool(orders), model)
        elif claim not in orders:
            _weigh_other_name(match, claim, bool(orders), model)
    if (referred := _referred_to(match, claims)) is not None:
        referred.revise(SURE, "the predecessors are named by it")
        return
    if (stepped := _order_with_steps(match, claims, orders)) is not None:
        stepped.revise(SURE, "it stands on a row for each operation")
        for claim in match.claims_to("operation", "sequence"):
            if claim.column is stepped.column and claim.score < GIVEN:
                claim.revise(0, "it names the orders")


def _weigh_product_as_name(
    match: Match, claim: Claim, has_orders: bool, model: ModelOutline
) -> None:
    is_unique, has_steps = match.values(claim.column).is_unique, bool(match.best("operation"))
    is_worked_out = not match.best("duration")
    if has_orders and (is_worked_out or model.is_draft or not is_unique):
        claim.revise(0, "another column names the order")
    elif not is_unique and not has_steps and is_worked_out:
        claim.revise(0, "it names the product, which several jobs share")
    elif claim.score < LIKELY and (model.is_draft if is_unique else has_steps):
        claim.revise(LIKELY, "it tells the jobs apart")


def _weigh_other_name(match: Match, claim: Claim, has_orders: bool, model: ModelOutline) -> None:
    # Only a new model gets better names, since an old one's progress uses those that it has.
    values = match.values(claim.column)
    is_long = values.mostly(lambda cell: len(str(cell)) > _LONGEST_NAME)
    if has_orders and is_long and model.is_draft:
        claim.revise(min(claim.score, LIKELY), "its names are long")
    elif has_orders and not values.is_unique and not match.best("operation"):
        claim.revise(min(claim.score, LIKELY), "it repeats, and another column names the order")
    elif claim.score < LIKELY and values.is_unique and model.is_draft:
        claim.revise(LIKELY, "each row has its own")


def _order_with_steps(
    match: Match, claims: Sequence[Claim], orders: Sequence[Claim]
) -> Claim | None:
    """Return the claim of the column within whose values another column tells the steps apart."""
    steps = match.candidates("operation", least=LIKELY)
    for claim in orders:
        is_stepped = any(tells_rows_apart(claim.column, step) for step in steps)
        if is_stepped and not (says(claim.column, "sales") and len(orders) > 1):
            return claim
    for claim, task in product(orders, match.claims_to("operation")):
        is_task = is_bare(task.column, "job") and match.values(task.column).are_few_names
        values = match.values(claim.column)
        may_count_steps = values.are_whole and values.figures[-1] <= _MOST_STEPS
        is_order = says(claim.column, "order") and not may_count_steps
        if is_task and is_order and tells_rows_apart(claim.column, task.column):
            task.revise(SUPPORTED, "its names come back in one order after another")
            return claim
    if orders:
        return None
    others = [claim.column for claim in claims if not says(claim.column, "product", "material")]
    others += [each for each in unclaimed(match) if is_unexplained(each)]
    for column, step in product(others, steps):
        is_counted = counts_steps(match, column, step) and starts_alike(column, step)
        if is_counted and match.values(column).are_labels:
            return match.claim_of(column, "name")
    return None


def _referred_to(match: Match, claims: Sequence[Claim]) -> Claim | None:
    after = match.best("after")
    if after is None or not (cells := match.values(after.column)).counts:
        return None

    def is_referred_to(claim: Claim) -> bool:
        known = set(claim.column.texts())
        return cells.mostly(lambda cell: known.issuperset(names_in(as_text(cell), known)))

    return next(filter(is_referred_to, claims), None)


def weigh_links(match: Match) -> None:
    """Suspect a column that names the jobs of other rows of holding predecessors or successors."""
    name = match.best("name")
    if name is None or match.best("after", "before") or not match.values(name.column).is_unique:
        return
    for column in unclaimed(match):
        # Any small figure would pass for a job that is only numbered.
        is_hinted = is_unexplained(column) and not match.values(name.column).are_whole
        if (is_hinted or says(column, "job", "order")) and _names_other_rows(column, name.column):
            for claim in (match.claim_of(column, role) for role in ("after", "before")):
                claim.revise(UNSURE + bool(claim.score), "it names the jobs of other rows")
            match.claim_of(column, "name").revise(0, "it names the jobs of other rows")


def _names_other_rows(column: Column, names: Column) -> bool:
    known = set(own_names := names.texts())
    rows = zip(own_names[:_ROWS_SAMPLED], column.texts(), strict=False)
    named = [(own, names_in(text, known)) for own, text in rows if text]
    is_link = [known.issuperset(others) and own not in others for own, others in named]
    return bool(is_link) and mean(is_link) >= MOSTLY


def weigh_operations(match: Match) -> None:
    """Favour as the operations a column whose numbers begin anew with each order."""
    name = match.best("name")
    if name is None or match.values(name.column).is_unique:
        for claim in inferred(match.claims_to("sequence")):
            claim.revise(0, "no order has several rows")
        return
    names, machine = name.column, match.best("machines")
    moves_on = machine is not None and share_varying(names, machine.column) >= MOSTLY
    for column in unclaimed(match) if moves_on and not match.best("operation") else ():
        claim = match.claim_of(column, "operation")
        is_hinted = claim.score or (is_unexplained(column) and starts_alike(names, column))
        if is_hinted and counts_steps(match, names, column):
            claim.revise(SUPPORTED, "it numbers the rows of each order, as the machine changes")
    steps = match.claims_to("operation", least=LIKELY)
    steps = [each for each in steps if each.column is not names]
    numbered = [each for each in steps if counts_steps(match, names, each.column)]
    if steps and numbered and steps[0].score < GIVEN and _repeats_on(names, steps[0], machine):
        numbered[0].revise(SURE, "it numbers the rows of each order")
    _weigh_sequences(match, names)


def _repeats_on(names: Column, step: Claim, machine: Claim | None) -> bool:
    """Tell whether an order comes to one operation twice on the same machine."""
    places = machine.column.cells if machine else names.cells
    return len(set(zip(names.cells, step.column.cells, places, strict=True))) < len(names.cells)


def _weigh_sequences(match: Match, names: Column) -> None:
    """Look for a second column that orders the operations, if their own does not number them."""
    step = match.best("operation")
    is_unnumbered = step and not match.values(step.column).are_whole and not match.best("sequence")
    for column in filter(is_unexplained, unclaimed(match)) if is_unnumbered else ():
        if counts_steps(match, names, column) and starts_alike(names, column):
            match.claim_of(column, "sequence").revise(UNSURE, "it numbers the rows of each order")
    for claim in inferred(match.claims_to("sequence")):
        if step is None or claim.column is step.column or share_varying(names, claim.column) < 0.5:
            claim.revise(0, "it does not order the operations")
        elif match.values(step.column).are_whole and (
            starts_alike(names, step.column) or not starts_alike(names, claim.column)
        ):
            claim.revise(0, "the operations have their own numbers")
