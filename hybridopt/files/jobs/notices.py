"""Telling the planner how an export was read, and what may have been misread."""

import logging

from hybridopt.files.jobs.doubts import warn_of_near_misses
from hybridopt.files.jobs.export import Export
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import AMOUNTS, PACES, is_pace
from hybridopt.files.jobs.machines import warn_of_one_queue
from hybridopt.files.jobs.pace import pace_of
from hybridopt.files.jobs.priorities import warn_of_blank_weights
from hybridopt.files.jobs.times import is_time
from hybridopt.files.tables.table import Column

_log = logging.getLogger(__name__)

_WORTH_A_HINT = {"name", "duration", "weight", "due", "release", "after", "load", "family", "pause"}


def uses_of(table: FieldTable, time_unit: str | None) -> dict[Column, str]:
    """Such as "duration (converted from minutes to hours)"."""
    uses: dict[Column, str] = {}
    for field, column in table.columns.items():
        use = field
        if is_time(field) or field == "setup":
            use += column.header.conversion_to(time_unit)
        elif is_pace(field) and (pace := pace_of(column.header)).time_unit:
            use += f" ({pace if field.startswith('rate') else pace._replace(field='cycle_time')})"
        uses[column] = f"{uses[column]} and {use}" if column in uses else use
    return uses


def remark_on(export: Export, unused: list[set[str]]) -> None:
    """Drops the fields that were `unused`, and notes or warns of what is in doubt."""
    jobs, model = export.jobs, export.model
    if "quantity" in unused[0]:
        _remark_on_unused_quantity(export)
    else:
        _note_quantity(jobs)
    for table, fields in zip(export.tables, unused, strict=True):
        for field in fields:
            table.columns.pop(field, None)
    if "weight" in jobs.columns:
        warn_of_blank_weights(jobs.columns["weight"].only(export.states.open))
    for column in export.machine_columns():
        warn_of_one_queue(column, model.machines)
    for table in export.tables:
        _remark_on_setups(table, model.has_setups)
    kinds = _WORTH_A_HINT | ({"machines"} if len(model.machines) > 1 else set())
    kinds |= {"setup", "status"} | ({"open_quantity"} if "quantity" in jobs.columns else set())
    warn_of_near_misses(jobs, kinds)
    if export.products is not None:
        warn_of_near_misses(export.products, {"setup", "load", "family"})


def _remark_on_setups(table: FieldTable, has_changeovers: bool) -> None:
    if "setup" not in table.columns:
        return
    table.note("added each setup to its job's duration, with no wear during it")
    if has_changeovers:
        _log.warning(
            "The jobs have setup times, and the model's changeovers come on top of them. "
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
    durations, quantities = jobs.of_kind("duration"), export.columns(*AMOUNTS)
    if not durations or not quantities or durations.keys() & jobs.options.columns.keys():
        return
    field, column = next(iter(durations.items()))
    if export.columns(*PACES):
        jobs.note(f"took {column.header.text!r} as it is (to work it out, list it in jobs.ignore)")
        return
    _log.warning(
        "The column %r is taken as the time of a whole job, whatever its %r. If it is the time "
        'of one piece, set jobs.columns.%s = "%s"; if not, jobs.columns.%s.',
        *(column.header.text, quantities[0].header.text),
        *(field.replace("duration", "cycle_time", 1), column.header.text, field),
    )
