"""From an inspection log to a fitted gamma process."""

from os import PathLike, fspath
from pathlib import Path
from typing import Any

from hybridopt.errors import prefixed
from hybridopt.files.log_layout import LogSource
from hybridopt.files.logs import read_log
from hybridopt.fitting.gamma import fit_histories, require_surpyval
from hybridopt.fitting.readings import clean
from hybridopt.fitting.result import Fit


def fit(log: str | PathLike[str], *, failure: float | None = None, **options: Any) -> Fit:
    """Fit a gamma process to an inspection log. Needs the `fit` extra.

    Parameters
    ----------
    log
        A CSV file or a workbook.
    failure
        The reading at which a part has failed.
    **options
        The flags of `hybridopt fit`, with underscores: `unit`, `time` and `wear` name columns, and
        docs/files.md has the rest.

    Returns
    -------
    Fit
        The process, with notes on how the log was read.

    Raises
    ------
    InputError
        If the log cannot be read, is ambiguous or is too short to fit, or the extra is missing.
    """
    return fit_log(Path(log), LogSource(file=fspath(log), **options), "", failure)


def fit_log(
    path: Path,
    source: LogSource,
    prefix: str,
    failure: float | None = None,
    needs_time_unit: bool = False,
) -> Fit:
    require_surpyval()
    with prefixed(f"{path}: "):
        readings = read_log(path, source, prefix, needs_time_unit)
        histories = clean(readings, source.direction, source.repair_drop)
        return fit_histories(histories, failure, source.new)
