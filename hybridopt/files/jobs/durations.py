"""How long a row takes on each machine: its running time, and a setup in which nothing wears."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from hybridopt.files.jobs.source import ModelOutline

Row = dict[str, Any]
"""A row as it is being read: the keys of a `Job`, with others such as `setup` and `quantity`."""
RUN_KEYS = ("duration", "piece_time", "cycle_time")
"""The keys that give the running time. A row's first one counts; a cycle makes `per` pieces."""


def gather_by_machine(
    row: Row, key: str, with_column: Collection[str], model: ModelOutline
) -> None:
    """Make the row's `KEY.MACHINE` fields its table of times.

    A machine with no column of its own takes the plain time, and so do all if their cells are
    all empty. Otherwise an empty cell means that the job cannot run there.
    """
    own = {name: row.pop(f"{key}.{name}") for name in model.places if f"{key}.{name}" in row}
    if not own:
        return
    if not any(own.values()):
        row[key] = 0.0
        return
    # Beside a time, 0 means what an empty cell does.
    own = {name: time for name, time in own.items() if time}
    if key in row:
        members = (name for group in with_column for name in model.groups.get(group, ()))
        covered = {*with_column, *members}
        own |= dict.fromkeys((name for name in model.machines if name not in covered), row[key])
    row[key] = own


def with_running_time(row: Row, by_component: bool, model: ModelOutline) -> Row:
    """Return a complete row with one `load`, and a `duration` in place of its pieces."""
    row = dict(row)
    pieces, per = row.pop("quantity", 0.0), row.pop("per", 1.0)
    counts = {"duration": 1.0, "piece_time": pieces, "cycle_time": pieces / per}
    times = {key: row.pop(key) for key in RUN_KEYS if key in row}
    key = next(iter(times))
    row["duration"] = _scaled(times[key], counts[key])
    if by_component:
        usual = row.pop("load", 1.0)
        row["load"] = {
            component: row.pop(f"load.{component}", usual) for component in model.components
        }
    return row


def as_alternatives(rows: Sequence[Row]) -> Row:
    """Merge a job's rows for different machines, keeping each one's time, setup and load."""
    if len(rows) == 1:
        return rows[0]
    job: Row = {key: value for row in reversed(rows) for key, value in row.items()}
    job.update(machines=(), duration={}, by_machine={})
    for row in rows:
        durations = durations_by_machine(row)
        job["duration"] |= durations
        job["by_machine"] |= row.get("by_machine") or dict.fromkeys(durations, row)
    return job


def durations_by_machine(row: Row) -> dict[str, float]:
    """Return a row's duration on each machine that it names; none if it can run anywhere."""
    if isinstance(row["duration"], Mapping):
        return dict(row["duration"])
    return dict.fromkeys(row.get("machines", ()), float(row["duration"]))


def with_setup(row: Row, model: ModelOutline) -> Row:
    """Return the keys of a `Job`, with the setup added to the duration.

    Nothing wears in a setup, so the load shrinks as the job lengthens, and its wear stays the same.
    """
    job = {key: value for key, value in row.items() if key not in ("setup", "by_machine")}
    if "by_machine" not in row and not row.get("setup"):
        return job
    runs = row["duration"] if isinstance(row["duration"], Mapping) else {None: row["duration"]}
    durations, loads = {}, {}
    for machine, run in runs.items():
        own = row.get("by_machine", {}).get(machine, row)
        durations[machine] = run + own.get("setup", 0.0)
        running_share = run / durations[machine] if durations[machine] > 0 else 1.0
        loads[machine] = _scaled(own.get("load", 1.0), running_share)
    job["duration"] = durations.get(None, durations)
    if model.components:
        job["load"] = _one_load(loads, model)
    return job


def _one_load(by_machine: Mapping[Any, Any], model: ModelOutline) -> Any:
    """Give each component the load on its own machine, or the heaviest if that is not known."""
    first, *others = by_machine.values()
    if all(load == first for load in others):
        return first

    def load_on(component: str) -> float:
        machine = model.machine_of.get(component)
        loads = [by_machine[machine]] if machine in by_machine else by_machine.values()
        return max(load[component] if isinstance(load, Mapping) else load for load in loads)

    return {component: load_on(component) for component in model.components}


def _scaled(value: Any, factor: float) -> Any:
    """Multiply a number, or each number in a table."""
    if isinstance(value, Mapping):
        return {name: each * factor for name, each in value.items()}
    return value * factor
