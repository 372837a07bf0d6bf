"""Questions about which columns tell how long a job takes."""

from statistics import correlation, mean

from hybridopt.errors import listed
from hybridopt.files.jobs.evidence.measures import grouped, says
from hybridopt.files.jobs.evidence.times import find_span, follows_from_quantity
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import AMOUNTS, CYCLES
from hybridopt.files.jobs.reshaping import choices_of_step_columns
from hybridopt.files.jobs.source import ModelOutline
from hybridopt.files.matching.matcher import Match
from hybridopt.files.matching.phrases import phrase_of
from hybridopt.files.matching.roles import POSSIBLE
from hybridopt.files.tables.numbers import rough_number
from hybridopt.files.tables.questions import MOST_CHOICES, Choice, Urgency
from hybridopt.files.tables.table import Column
from hybridopt.notices import warn

_NO_AMOUNT = (
    *("money", "id", "number", "share", "period", "version", "size", "priority", "quantity"),
    *("sales", "position", "sequence", "tool", "person"),
)
"""The concepts that keep a column from being offered as a time or a quantity."""
_LARGEST_AMOUNT = 100_000
_ENOUGH_ROWS = 8


def ask_about_times(jobs: FieldTable, products: FieldTable | None, model: ModelOutline) -> None:
    """Ask for the durations if no column gives them, or about the one that does."""
    tables = [jobs] if products is None else [jobs, products]
    cycles = [column for table in tables for column in table.of_kind(*CYCLES).values()]
    if products is not None and jobs.of_kind(*AMOUNTS):
        _ask_about_times_of_products(products)
    if not any(table.of_kind("duration", "end") for table in tables):
        _ask_for_times(jobs, cycles)
    elif "duration" in jobs.columns.keys() - jobs.match.settled:
        _doubt_duration(jobs, bool(cycles), model)


def _ask_about_times_of_products(products: FieldTable) -> None:
    match = products.match
    for field, column in products.of_kind("duration").items():
        if field not in match.settled:
            text = (
                f"The products' column {match.label(column)!r} could be the time of one piece, "
                "or of a whole job."
            )
            choices = [
                match.choice(field.replace("duration", "cycle_time", 1), column, ", for one piece"),
                match.choice(field, column, ", for a whole job"),
            ]
            products.ask(f"columns.{field}", text, choices, Urgency.NEEDED)


def _ask_for_times(jobs: FieldTable, cycles: list[Column]) -> None:
    """Ask for what is missing: durations, or else quantities with cycle times or rates."""
    match = jobs.match
    has_quantities = bool(jobs.of_kind(*AMOUNTS))
    if cycles and has_quantities:
        return
    if cycles:
        text = f"The column {cycles[0].header.text!r} needs quantities, and no column holds them."
        choices = [match.choice("quantity", each) for each in _candidates(match, "quantity")]
        if cycles[0] in jobs.of_kind("cycle_time").values():
            choices.append(match.choice("duration", cycles[0], " is the time of a whole job"))
        choices += _span_as_duration(match)
        remedy = 'Name them with jobs.columns.quantity = "its header".'
        jobs.ask("columns.quantity", f"{text} {remedy}", choices, Urgency.NEEDED)
        return
    choices = [*choices_of_step_columns(match), *_ways_to_time(match, has_quantities)]
    text = "It is unclear which column holds the durations. If none does, the table needs one."
    if has_quantities:
        text = (
            "It has quantities, but no durations, cycle times or rates that are clear. If they are "
            'in a table of products, name that with jobs.products = "its file".'
        )
    if "duration" in match.settled:  # The user has said that there is no such column.
        choices = [each for each in choices if not each.settings.get(match.prefix + "duration")]
    if not choices:
        text += (
            f" The headers are {listed(jobs.table.headers())}. Add a column 'duration', or name "
            'one with jobs.columns.duration = "its header".'
        )
    if not choices and not has_quantities:
        text += (
            " If the times follow from a quantity, name it with jobs.columns.quantity, and a table "
            "of cycle times or rates with jobs.products."
        )
    if (row := _first_broken_row(jobs)) is not None:
        text += (
            f" Many rows end early, as {jobs.place(row)} does. If a cell has a line break, put "
            "quotation marks around it."
        )
    choices += _other_sheets(jobs)
    jobs.ask("columns.duration", text, choices, Urgency.NEEDED)


def _ways_to_time(match: Match, has_quantities: bool) -> list[Choice]:
    remarks = {
        "duration": ", for a whole job" if has_quantities else "",
        "cycle_time": ", for one piece",
        "rate": ", as pieces in a time",
    }
    claims = match.claims_to("duration", *(CYCLES if has_quantities else ()))
    claims = [each for each in claims if each.column in match.free_columns()]
    claims = [each for each in claims if not match.values(each.column).are_zero]
    ways = [(each.role, each.column) for each in claims if each.role in remarks]
    figures = _candidates(match, "duration")
    others = [("rate", each) for each in figures if has_quantities and says(each, "rate", "output")]
    others += [("duration", each) for each in figures]
    ways = list(dict.fromkeys([*ways, *others]))[:MOST_CHOICES]
    if has_quantities:
        ways += [("cycle_time", column) for role, column in ways if role == "duration"][:2]
    choices = [match.choice(role, column, remarks[role]) for role, column in dict.fromkeys(ways)]
    return [*choices[: len(claims)], *_span_as_duration(match), *choices[len(claims) :]]


def _span_as_duration(match: Match) -> list[Choice]:
    """Return the answer that a job lasts from its start to its end, if the table has both."""
    if (span := find_span(match, filled_share=0.5)) is None:
        return []
    start, end = match.choice("start", span[0]), match.choice("end", span[1])
    label = f"{end.label} less {start.label}, closed time included"
    return [Choice(label, {**start.settings, **end.settings}, end.samples)]


def _first_broken_row(jobs: FieldTable) -> int | None:
    """Return the first row of a text table whose second half is empty, if many are like it."""
    columns = jobs.table.columns
    rows = enumerate(zip(*(each.cells for each in columns[len(columns) // 2 :]), strict=True))
    broken = [row for row, cells in rows if not any(cells)]
    is_text = jobs.table.sheet.separator is not None
    return broken[0] if is_text and 3 * len(broken) > len(jobs) else None


def _other_sheets(jobs: FieldTable) -> list[Choice]:
    """Return the answers that the jobs are on another sheet, which may be hidden."""
    names = jobs.table.sheet.siblings if jobs.options.sheet is None else ()
    return [jobs.choice(f"read the sheet {name!r}", "sheet", name) for name in names[:MOST_CHOICES]]


def _candidates(match: Match, field: str) -> list[Column]:
    """Return the free columns that could hold a field of figures, the likeliest first."""
    scores = {claim.column: claim.score for claim in match.claims_to(field)}
    filled = [each for each in match.free_columns() if not match.values(each).are_zero]
    # A header in hours is offered even if its cells are unfit, so that the reader can say why.
    figures = [each for each in filled if match.values(each).are_times or each.header.time_unit]
    figures = [each for each in figures if each in scores or _could_be_amounts(match, each)]

    def likelihood(column: Column) -> tuple[int, bool, int]:
        return scores.get(column, 0), says(column, "time"), len(match.values(column).counts)

    return sorted(figures, key=likelihood, reverse=True)[:MOST_CHOICES]


def _could_be_amounts(match: Match, column: Column) -> bool:
    """Tell whether a column's figures vary, and are not codes."""
    values = match.values(column)
    is_code = values.are_whole and min(filter(None, values.figures), default=0) > _LARGEST_AMOUNT
    is_constant = len(values.counts) == 1 and values.counts.total() > _ENOUGH_ROWS
    is_other = says(column, *_NO_AMOUNT) and column.header.time_unit is None
    return not (is_code or is_constant or is_other)


def _doubt_duration(jobs: FieldTable, has_cycles: bool, model: ModelOutline) -> None:
    match, column = jobs.match, jobs.columns["duration"]
    label, own = match.label(column), match.claim_of(column, "duration")
    rivals = match.candidates("duration", least=POSSIBLE + 11)
    rivals = [each for each in rivals if each in match.free_columns() and not says(each, "actual")]
    rivals = [each for each in rivals if each.cells != column.cells]
    choices = [match.choice("duration", each) for each in (column, *rivals)]
    quantity = next(iter(jobs.of_kind(*AMOUNTS).values()), None)
    if column.header.key == "length" and column.header.time_unit is None:
        text = f"The column {label!r} could be how long a job takes, or the size of what it makes."
        choices.append(match.no_column("duration"))
        if match.values(column).are_numbers:
            jobs.ask("columns.duration", text, choices, Urgency.DOUBT)
    elif quantity and not has_cycles and (urgency := _could_be_per_piece(match, column, quantity)):
        text = (
            f"The column {label!r} is taken as the time of a whole job, whatever its "
            f"{match.label(quantity)!r}. It could be the time of one piece."
        )
        choices[0] = match.choice("duration", column, ", for a whole job")
        per_piece = match.choice("cycle_time", column, ", for one piece")
        if rivals:
            settings = {**per_piece.settings, match.prefix + "duration": False}
            per_piece = Choice(per_piece.label, settings, per_piece.samples)
        choices.insert(0 if _is_fixed_by_product(match, column, quantity) else 1, per_piece)
        choices += choices_of_step_columns(match)
        is_contested = model.is_draft and rivals and own.score < 99
        jobs.ask("columns.duration", text, choices, Urgency.DOUBT if is_contested else urgency)
    elif rivals and model.is_draft:
        others = listed(map(match.label, rivals))
        text = (
            f"The column {label!r} is taken as the durations, though there are also "
            f"times in {others}."
        )
        is_clear = own.score >= 99 and not any(says(each, "remaining", "total") for each in rivals)
        choices += choices_of_step_columns(match)
        jobs.ask("columns.duration", text, choices, Urgency.CHECK if is_clear else Urgency.DOUBT)


def _could_be_per_piece(match: Match, times: Column, quantity: Column) -> Urgency | None:
    """Return how much it needs asking whether a time is for one piece; None if not at all."""
    if says(times, "total", "capacity", "workload", "load", "remaining", "per"):
        return None
    if follows_from_quantity(match, times):
        return None
    if (is_fixed := _is_fixed_by_product(match, times, quantity)) is not None:
        return Urgency.DOUBT if is_fixed else None
    pairs = zip(map(rough_number, times.cells), map(rough_number, quantity.cells), strict=True)
    figures = [(time, count) for time, count in pairs if time and count]
    if all(count == 1 for _, count in figures) and figures:
        return None
    lengths, counts = ([pair[side] for pair in figures] for side in (0, 1))
    if len(figures) >= _ENOUGH_ROWS and len(set(lengths)) > 1 and len(set(counts)) > 1:
        grows = correlation(_ranks(lengths), _ranks(counts)) > 0.5
        is_of_a_job = phrase_of(times.header).concepts - {"time"} == {"duration"}
        is_clear = grows or (is_of_a_job and times.header.key.isascii())
        return Urgency.CHECK if is_clear else Urgency.DOUBT
    return Urgency.DOUBT if says(times, "run", "standard") else Urgency.CHECK


def _ranks(figures: list[float]) -> list[int]:
    rank_of = {figure: rank for rank, figure in enumerate(sorted(set(figures)))}
    return [rank_of[figure] for figure in figures]


def _is_fixed_by_product(match: Match, times: Column, quantity: Column) -> bool | None:
    """Tell whether a product's time stays the same as its quantity varies; None if none varies."""
    if (product := match.best("product")) is None:
        return None
    steps = [match.columns[field] for field in ("operation", "machines") if field in match.columns]
    keys = zip(product.column.cells, *(each.cells for each in steps), strict=True)
    groups = grouped(keys, list(zip(quantity.cells, times.cells, strict=True)))
    varied = [rows for rows in groups if len({count for count, _ in rows}) > 1]
    is_fixed = [len({time for _, time in rows}) == 1 for rows in varied]
    return mean(is_fixed) > 0.5 if is_fixed else None


def drop_setup_within_duration(jobs: FieldTable) -> None:
    """Ignore the setups, with a warning, if the durations seem to include them already."""
    duration, setup = jobs.columns.get("duration"), jobs.columns.get("setup")
    if duration is None or setup is None or "setup" in jobs.match.settled:
        return
    is_worked_out = jobs.of_kind(*CYCLES) and "" not in duration.cells
    if says(duration, "total") or (is_worked_out and not says(duration, "run", "process")):
        del jobs.columns["setup"]
        jobs.match.ignored.append(setup)
        warn(
            'The column %r is taken to include the setup. If not, set jobs.columns.setup = "%s".',
            *(duration.header.text, setup.header.text),
        )
