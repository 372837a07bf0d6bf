"""Which machines each row of a job table names, and which rows take no machine."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from hybridopt.errors import listed, suggest
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import CYCLES, WAITS
from hybridopt.files.jobs.source import JobSource
from hybridopt.files.matching.phrases import phrase_of_word
from hybridopt.files.tables.headers import as_text, words_of
from hybridopt.files.tables.names import Spellings, names_in
from hybridopt.files.tables.questions import Urgency
from hybridopt.files.tables.table import Column

_ANYWHERE = {"any", "all", "*", "anywhere", "alle"}
_NOTHING = re.compile(r"([0.,:]+([eE][-+]?\d+)?( ?[a-z]+)?)?")


def machine_column(table: FieldTable, source: JobSource) -> Column:
    """Return a table's column of machines, emptied in the rows that take no machine."""
    column = table.columns["machines"]
    away = rows_at_suppliers(table, source) | _rows_of_no_duration(table, source)
    cells = ["" if row in away else cell for row, cell in enumerate(column.cells)]
    return replace(column, cells=cells)


def rows_at_suppliers(table: FieldTable, source: JobSource) -> set[int]:
    """Return the rows whose machine is one of the model's `suppliers`."""
    suppliers = {name.casefold() for name in source.suppliers or ()}
    names = table.texts("machines") if suppliers else ()
    return {row for row, name in enumerate(names) if name.casefold() in suppliers}


def _rows_of_no_duration(table: FieldTable, source: JobSource) -> set[int]:
    runs = [column.cells for column in table.of_kind("duration", *CYCLES).values()]
    if not runs:
        return set()
    times = [*runs, *(column.cells for column in table.of_kind("setup").values())]
    zeros = {cell for cells in times for cell in set(cells) if _NOTHING.fullmatch(as_text(cell))}
    rows = [row for row, cells in enumerate(zip(*times, strict=True)) if zeros.issuperset(cells)]
    waits = [column.cells for column in table.of_kind(*WAITS).values()]
    is_own = "product" not in table.columns or table.options is not source

    def is_stated(row: int) -> bool:
        # An empty cell may be left to the product, or be a mistake.
        is_meant = is_own and (any(cells[row] != "" for cells in waits) or source.untimed == "zero")
        return is_meant or any(cells[row] != "" for cells in runs)

    return set(filter(is_stated, rows))


def ask_about_suppliers(jobs: FieldTable, columns: Iterable[Column]) -> None:
    """Ask about machines that may be suppliers, which can work on many lots at once."""

    def is_outside(name: str) -> bool:
        return any("supplier" in phrase_of_word(word).concepts for word in words_of(name))

    if names := [name for name in machines_named(columns) if is_outside(name)]:
        text = f"Among the machines, {listed(names)} may stand for work that is sent out."
        sent_out = "it is sent out: its duration is time away, with no queue"
        choices = [
            jobs.choice(sent_out, "suppliers", names),
            jobs.choice("it is done here, one job at a time", "suppliers", []),
        ]
        jobs.ask("suppliers", text, choices, Urgency.DOUBT)


def machines_by_row(column: Column, machines: Sequence[str]) -> list[list[str] | None]:
    """Return the machines that each row names. An empty list is anywhere, and None an empty cell.

    If there are several `machines`, each name must be one of them.
    """
    spellings, texts = Spellings(machines), column.texts()
    folded = {name.casefold() for name in machines}
    lists_machines = _lists_machines(set(texts))
    named: dict[str, list[str] | None] = {}
    for index, text in enumerate(texts):
        if text in named:
            continue
        if text.casefold() in folded:
            typed = [text]
        elif text.casefold() in _ANYWHERE:
            named[text] = []
            continue
        else:
            typed = _listed_in(text, {*machines, *folded}) if machines or lists_machines else [text]
        named[text] = [spellings.mended(name) for name in typed if name] or None
        for name in named[text] or ():
            if name not in machines and len(machines) > 1:
                cause = f"cannot be met: there is no machine {name!r}. {suggest(name, machines)}"
                raise column.error(index, cause)
    return [named[text] for text in texts]


def _listed_in(text: str, known: Collection[str]) -> list[str]:
    if text.startswith("[") and text.endswith("]"):  # As a script would write a list.
        text = re.sub(r"""[\[\]'"]""", "", text)
    return names_in(text.replace("/", ","), known)


def _lists_machines(texts: Collection[str]) -> bool:
    """Tell whether cells list several machines. An odd "Cut / bend" is just one machine's name."""
    counts = Counter(name.casefold() for text in texts for name in _listed_in(text, ()))
    lists = [names for text in texts if len(names := _listed_in(text, ())) != 1 and text]
    is_shared = (not names or any(counts[name.casefold()] > 1 for name in names) for names in lists)
    return 2 * len(lists) >= len(texts) or any(is_shared)


def machines_named(columns: Iterable[Column], machines: Sequence[str] = ()) -> list[str]:
    """Return each machine that some columns name, once, as it is first spelt."""
    by_folded: dict[str, str] = {}
    for column in columns:
        for named in machines_by_row(column, machines):
            for name in named or ():
                by_folded.setdefault(name.casefold(), name)
    return list(by_folded.values())
