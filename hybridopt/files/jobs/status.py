"""Which rows of a job table are still to do."""

from typing import NamedTuple

from hybridopt.errors import InputError, listed
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.quantities import is_all_made, is_for_nothing
from hybridopt.files.tables.answers import YES
from hybridopt.files.tables.headers import words_of

_WORDS = {
    "finished": "finished done complete completed closed shipped delivered invoiced ended "
    "technicallycompleted reportedasfinished fertig erledigt abgeschlossen beendet geliefert "
    "fertiggemeldet technischabgeschlossen 完成 已完成 完工 已完工 关闭 已关闭 已发货 已结案",
    "cancelled": "cancelled canceled cancel void voided deleted withdrawn aborted storniert "
    "abgebrochen gelöscht 取消 已取消 作废 已作废",
    "open": "open new created planned firm firmplanned released scheduled confirmed approved "
    "pending queued waiting ready todo notstarted started running active inprogress inprocess "
    "inproduction wip late overdue delayed rel crtd offen neu geplant freigegeben frei inarbeit "
    "inbearbeitung 未开始 待生产 已下达 进行中 生产中 未完成 计划",
}
_STATE_OF = {word: state for state, words in _WORDS.items() for word in words.split()}
# SAP lists several codes in one cell, as in "REL CNF TECO".
_CODES = {"dlfl": "cancelled", "lövm": "cancelled"} | dict.fromkeys(
    ("teco", "clsd", "cnf", "dlv", "tabg", "abgs"), "finished"
)


class States(NamedTuple):
    """The table's rows, by their index."""

    open: list[int]
    finished: list[int]
    cancelled: list[int]


def states_of(jobs: FieldTable) -> States:
    """Notes what is left out, and the words that are not known."""
    blank = [""] * len(jobs)
    statuses = jobs.columns["status"].texts() if "status" in jobs.columns else blank
    marks = jobs.columns["done"].texts() if "done" in jobs.columns else blank
    states, unknown = States([], [], []), []
    for index, (status, mark) in enumerate(zip(statuses, marks, strict=True)):
        state = _state_of(status)
        if state == "cancelled":
            states.cancelled.append(index)
        elif state == "finished" or mark.casefold() in YES or is_all_made(jobs, index):
            states.finished.append(index)
        elif is_for_nothing(jobs, index):
            states.cancelled.append(index)
        else:
            states.open.append(index)
            unknown += [status] if status and state is None else []
    if not states.open:
        raise InputError(
            "every row is finished or cancelled, so there is nothing to plan. Export the open "
            "orders, or list the column that says so in jobs.ignore."
        )
    for indices, why in ((states.finished, "finished"), (states.cancelled, "cancelled or empty")):
        if indices:
            places = listed(map(jobs.place, indices), 5).replace("'", "")
            jobs.note(f"left out {len(indices):,} as {why} ({places})")
    if unknown:
        jobs.note(f"kept the rows of unknown status {listed(dict.fromkeys(unknown))}")
    return states


def _state_of(status: str) -> str | None:
    words = [word for word in words_of(status) if not word.isdigit()]
    if "%" in status:  # As in "50% complete".
        return "finished" if words_of(status)[:1] == ("100",) else "open"
    coded = (state for code, state in _CODES.items() if code in words)
    return _STATE_OF.get("".join(words)) or next(coded, None)
