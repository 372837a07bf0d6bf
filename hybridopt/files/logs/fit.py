"""From an inspection log to a fitted model of wear."""

from pathlib import Path

import numpy as np

from hybridopt.errors import InputError, prefixed
from hybridopt.files.logs.layout import LogSource
from hybridopt.files.logs.reading import read_log
from hybridopt.files.tables.options import TableSettings
from hybridopt.fitting.findings import Request, findings_of
from hybridopt.fitting.gamma import require_surpyval
from hybridopt.fitting.readings import Readings, clean
from hybridopt.fitting.result import Fit, fit_of


def fit_log(
    path: Path,
    source: LogSource,
    prefix: str,
    failure: float | None = None,
    life: float | None = None,
    needs_time_unit: bool = False,
) -> Fit:
    """`failure` is a reading; `life`, in its place, is the wear from new to failure."""
    require_surpyval()
    request = Request(failure, life, source.new, source.gauge, source.model)
    with prefixed(f"{path}: "):
        readings = read_log(path, source, prefix, needs_time_unit)
        readings = _with_intervals(readings, source.new, TableSettings(source, prefix))
        return fit_readings(readings, source, request, path.stem)


def fit_readings(readings: Readings, source: LogSource, request: Request, name: str) -> Fit:
    histories = clean(readings, source.direction, source.repair_drop)
    return fit_of(findings_of(histories, request), name)


def _with_intervals(readings: Readings, new: float | None, reading: TableSettings) -> Readings:
    """Units that are each read once, as when measuring destroys them, need a known start."""
    units = readings.unit[~np.isnan(readings.wear)]
    if len(units) < 2 or len(np.unique(units)) < len(units):
        return readings
    if new is None or readings.clock.on_calendar:
        raise InputError(
            f"each of its {len(units):,} units was read only once, so none shows wear growing. If "
            f"each was new at time 0, give the reading then, as {reading.remedy('new', '0')}. "
            "If the rows are all of one part, remove the column that numbers them."
        )
    return Readings(
        unit=np.tile(readings.unit, 2),
        time=np.append(np.zeros(len(readings.time)), readings.time),
        wear=np.append(np.full(len(readings.wear), new), readings.wear),
        clock=readings.clock,
    )
