"""Telling the planner how an export was read, and what may have been misread."""

import logging

from hybridopt.errors import listed
from hybridopt.files.jobs.export import Export
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import AMOUNTS, CYCLES, is_cycle
from hybridopt.files.jobs.machines import machines_named
from hybridopt.files.jobs.priorities import warn_of_blank_weights
from hybridopt.files.jobs.status import is_partly_made
from hybridopt.files.jobs.times import is_time
from hybridopt.files.tables.cycle_times import cycle_unit_of
from hybridopt.files.tables.questions import Urgency
from hybridopt.files.tables.table import Column

_log = logging.getLogger(__name__)

_CAVEAT_TOPICS = ("columns.machines", "columns.due", "jobs.orders")


def uses_of(table: FieldTable, time_unit: str | None) -> dict[Column, str]:
    """Describe each column's use, such as "duration (converted from minutes to hours)"."""
    uses: dict[Column, str] = {}
    for field, column in table.columns.items():
        use = field
        if is_time(field) or field == "setup":
            use += column.header.conversion_to(time_unit)
        elif is_cycle(field) and (cycle := cycle_unit_of(column.header)).time_unit:
            shown = cycle if field.startswith("rate") else cycle._replace(field="cycle_time")
            use += f" ({shown})"
        uses[column] = f"{uses[column]} and {use}" if column in uses else use
    return uses | {column: f"unit of {field}" for column, field in table.unit_columns.items()}


def announce(export: Export, time_unit: str | None) -> None:
    """Log how each table was read, and warn of each question that is still open."""
    for table in export.tables:
        table.table.announce(table.path, uses_of(table, time_unit))
    for question in export.questions:
        _log.warning("%s", question)
    for sentence in _one_queue(export):
        _log.warning("%s To plan them side by side, add [[machines]] with those names.", sentence)


def caveats_of(export: Export) -> list[str]:
    """Return a sentence for each likely column of machines or due dates that is not used."""
    doubts = [each for each in export.questions if each.urgency is Urgency.DOUBT]
    unused = [each.text for each in doubts if each.topic.endswith(_CAVEAT_TOPICS)]
    return unused + _one_queue(export)


def _one_queue(export: Export) -> list[str]:
    machines = export.model.machines
    return [
        f"The column {column.header.text!r} names {listed(named, 4)}, but the model has one "
        "machine, so all jobs share it."
        for column in (export.machine_columns() if len(machines) < 2 else ())
        if len(named := machines_named([column], export.model.places[:1])) > 1
    ]


def remark_on(export: Export, unused: list[set[str]]) -> None:
    """Drop each table's `unused` fields, and note or warn of what is in doubt."""
    jobs, model = export.jobs, export.model
    if "quantity" in unused[0]:
        _remark_on_unused_quantity(export)
    else:
        _note_quantity(jobs)
    for table, fields in zip(export.tables, unused, strict=True):
        for field in fields:
            table.columns.pop(field, None)
    if export.products is None or "routing" not in export.products.columns:
        jobs.columns.pop("routing", None)
    if "weight" in jobs.columns:
        warn_of_blank_weights(jobs.columns["weight"].only(export.states.open))
    for table in export.tables:
        _remark_on_setups(table, model.has_setups)
    if "end" in jobs.columns:
        _log.warning(
            "Each duration is %r less %r, so it includes any time for which the machine "
            "was closed.",
            *(jobs.columns["end"].header.text, jobs.columns["start"].header.text),
        )
    start = jobs.match.best("start")
    if model.is_draft and start and not jobs.of_kind("release", "start"):
        remedy = jobs.match.choice("release", start.column)
        jobs.note(f"let jobs begin before {remedy.label!r} (to hold them back, set {remedy})")
    if sheets := export.unread_sheets:
        jobs.note(f"read no jobs from the other sheets, {listed(sheets, len(sheets))}")


def _remark_on_setups(table: FieldTable, has_setups: bool) -> None:
    if "setup" not in table.columns:
        return
    table.note("added each setup to its job's duration, with no wear during it")
    if has_setups:
        _log.warning(
            "The jobs have setup times, and the model's [setups] come on top of them. "
            'If they are the same thing, set %signore = ["%s"].',
            *(table.prefix, table.columns["setup"].header.text),
        )


def _note_quantity(jobs: FieldTable) -> None:
    texts = {field: repr(column.header.text) for field, column in jobs.columns.items()}
    if {"quantity", "open_quantity"} <= texts.keys():
        jobs.note(f"planned {texts['open_quantity']} rather than {texts['quantity']}")
    elif {"quantity", "done_quantity"} <= texts.keys():
        jobs.note(f"planned {texts['quantity']} less {texts['done_quantity']}")


def _remark_on_unused_quantity(export: Export) -> None:
    jobs = export.jobs
    if partly := [row for row in export.states.open if is_partly_made(jobs, row)]:
        jobs.note(
            f"planned the whole duration of {len(partly):,} that are partly made "
            f"({jobs.places(partly)})"
        )
    durations, quantities = jobs.of_kind("duration"), export.columns(*AMOUNTS)
    if not durations or not quantities or durations.keys() & jobs.options.columns.keys():
        return
    column = next(iter(durations.values()))
    if export.columns(*CYCLES):
        jobs.note(f"took {column.header.text!r} as it is (to work it out, list it in jobs.ignore)")
