"""The names in a job table: each row's own, and those that it waits for."""

from collections.abc import Collection, Mapping, Sequence

from hybridopt.errors import suggest
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.operations import Step
from hybridopt.files.tables.names import names_in


def order_names(jobs: FieldTable, wanted: Sequence[int]) -> list[str]:
    """Of all rows. Only those `wanted` must have one."""
    column = jobs.columns.get("name")
    if column is None or column.is_empty:
        jobs.note("numbered the jobs from 1, as they have no names")
        return [str(number + 1) for number in range(len(jobs))]
    names = column.texts()
    for index in wanted:
        if not names[index]:
            raise column.error(index, "needs a name. Fill it in, or delete the row.")
    return names


def set_predecessors(
    chains: Mapping[str, Sequence[Step]], jobs: FieldTable, left_out: Collection[str]
) -> None:
    """Waiting for an order is waiting for its last operation. A job that is left out is no wait."""
    if (column := jobs.columns.get("after")) is None:
        return
    steps = [step for chain in chains.values() for step in chain]
    meant = {order: chain[-1].name for order, chain in chains.items()}
    meant |= {step.name: step.name for step in steps}
    known, texts = {*meant, *left_out}, column.texts()
    for step in steps:
        names = names_in(texts[step.line], known)
        for name in names:
            if name not in known:
                raise column.error(
                    step.line, f"cannot be met: there is no job {name!r}. {suggest(name, meant)}"
                )
        step.row["after"] = [meant[name] for name in names if name in meant]
