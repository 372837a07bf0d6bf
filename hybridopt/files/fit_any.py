"""`fit`: of an inspection log, or of a model's progress."""

from os import PathLike, fspath
from pathlib import Path
from typing import Any

from hybridopt.errors import InputError
from hybridopt.files.logs.fit import fit_log
from hybridopt.files.logs.layout import LogSource
from hybridopt.files.progress.fitting import fit_progress, model_naming
from hybridopt.fitting.result import Fit
from hybridopt.notices import with_notices


@with_notices
def fit(log: str | PathLike[str], *, failure: float | None = None, **options: Any) -> Fit:
    """Find the simplest model of wear that an inspection log supports. Needs the `fit` extra.

    Parameters
    ----------
    log
        A CSV file or a workbook. Or a model, or the progress table beside it: `wear` then names
        the component.
    failure
        The reading at which a part has failed.
    **options
        The flags of `hybridopt fit`, with underscores: `unit`, `time` and `wear` name columns, and
        docs/files.md has the rest.

    Returns
    -------
    Fit
        The model, why it was chosen, and notes on how the log was read.

    Raises
    ------
    InputError
        If the log cannot be read, is ambiguous or is too short to fit, or the extra is missing.
    """
    return fit_file(Path(log), LogSource(file=fspath(log), **options), "", failure)


def fit_file(
    path: Path, source: LogSource, prefix: str, failure: float | None, log: Path | None = None
) -> Fit:
    model = path if path.suffix.lower() == ".toml" else None
    if model is None and source.time is None:
        model = model_naming(path)
    if model is None and log is not None:
        raise InputError("--log adds to a model's progress. Give the model too, or the log alone.")
    if model is None:
        return fit_log(path, source, prefix, failure)
    return fit_progress(model, source, prefix, failure, log)
