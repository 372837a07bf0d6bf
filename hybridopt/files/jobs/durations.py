"""How long a row takes on each machine: its running time, and a setup in which nothing wears."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from hybridopt.files.jobs.source import ModelOutline

Row = dict[str, Any]
"""The keys of a `Job`, and on the way there `setup`, `quantity`, `by_machine` and the like."""
RUN_KEYS = ("duration", "piece_time", "cycle_time")
"""Each gives the running time, the first that a row has. A cycle makes `per` pieces."""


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
    if any(own.values()):  # Beside a time, 0 says as an empty cell does that it cannot run there.
        own = {name: time for name, time in own.items() if time}
    else:
        row[key] = 0.0
        return
    if key in row:
        covered = {
            *with_column,
            *(name for group in with_column for name in model.groups.get(group, ())),
        }
        own |= dict.fromkeys((name for name in model.machines if name not in covered), row[key])
    row[key] = own


def with_running_time(row: Row, by_component: bool, model: ModelOutline) -> Row:
    """With a `duration` in place of pieces, and one `load`. The row must have enough for it."""
    row = dict(row)
    pieces, per = row.pop("quantity", 0.0), row.pop("per", 1.0)
    counts = {"duration": 1.0, "piece_time": pieces, "cycle_time": pieces / per}
    times = {key: row.pop(key) for key in RUN_KEYS if key in row}
    key = next(iter(times))
    row["duration"] = _times(times[key], counts[key])
    if by_component:
        usual = row.pop("load", 1.0)
        row["load"] = {
            component: row.pop(f"load.{component}", usual) for component in model.components
        }
    return row


def as_alternatives(rows: Sequence[Row]) -> Row:
    """One job from its rows for different machines, each with its own time, setup and load."""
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
    """Empty for a row that can run anywhere."""
    if isinstance(row["duration"], Mapping):
        return dict(row["duration"])
    return dict.fromkeys(row.get("machines", ()), float(row["duration"]))


def with_setup(row: Row, model: ModelOutline) -> Row:
    """The keys of a `Job`. Its load shrinks as the setup lengthens it, so its wear is the same."""
    job = {key: value for key, value in row.items() if key not in ("setup", "by_machine")}
    if "by_machine" not in row and not row.get("setup"):
        return job
    runs = row["duration"] if isinstance(row["duration"], Mapping) else {None: row["duration"]}
    durations, loads = {}, {}
    for machine, run in runs.items():
        own = row.get("by_machine", {}).get(machine, row)
        durations[machine] = run + own.get("setup", 0.0)
        running_share = run / durations[machine] if durations[machine] > 0 else 1.0
        loads[machine] = _times(own.get("load", 1.0), running_share)
    job["duration"] = durations.get(None, durations)
    if model.components:
        job["load"] = _one_load(loads, model)
    return job


def _one_load(by_machine: Mapping[Any, Any], model: ModelOutline) -> Any:
    """A component bears the load of its own machine; the heaviest, if that is not known."""
    first, *others = by_machine.values()
    if all(load == first for load in others):
        return first

    def load_on(component: str) -> float:
        machine = model.machine_of.get(component)
        loads = [by_machine[machine]] if machine in by_machine else by_machine.values()
        return max(load[component] if isinstance(load, Mapping) else load for load in loads)

    return {component: load_on(component) for component in model.components}


def _times(value: Any, factor: float) -> Any:
    """Of a number, or of a table of numbers."""
    if isinstance(value, Mapping):
        return {name: each * factor for name, each in value.items()}
    return value * factor
