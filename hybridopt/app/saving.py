"""Writing the files that go with a result: the plan, the report and the plot of a fit."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hybridopt.app.keywords import File
from hybridopt.evaluation.result import Evaluation
from hybridopt.files.model import Model
from hybridopt.files.plans.saving import SUFFIXES, save_plan
from hybridopt.notices import note
from hybridopt.outputs import check_output

if TYPE_CHECKING:
    from hybridopt.fitting.result import Fit


def check_outputs(model: Model, out: File | None, report: File | None) -> None:
    """Refuse a file that cannot be written before the long work, and not after it."""
    if out is not None:
        check_output(Path(out), SUFFIXES, model.sources)
    if report is not None:
        check_output(Path(report), (".html", ".htm"), model.sources)


def write_outputs(evaluation: Evaluation, out: File | None, report: File | None) -> None:
    """Save the plan and write the report, where they are asked for."""
    with _keeping(evaluation):
        if out is not None:
            save_plan(evaluation, out)
            note(f"Saved the plan to {out}")
        if report is not None:
            from hybridopt.report.page import write_report

            write_report(evaluation, report)
            note(f"Wrote the report to {report}")


def save_plot(fitted: "Fit", path: Path) -> None:
    """Save a picture of the log and the model that was fitted to it."""
    from hybridopt.report.figures import save_figure
    from hybridopt.report.plots.wear_fit import plot_fit

    with _keeping(fitted):
        save_figure(path, lambda ax: plot_fit(fitted, ax), size=(7, 5.5))
    note(f"Saved the plot to {path}")


@contextmanager
def _keeping(result: Any) -> Iterator[None]:
    """Put the result on whatever stops its files from being written, so that it is not lost."""
    try:
        yield
    except BaseException as error:
        vars(error)["result"] = result
        raise
