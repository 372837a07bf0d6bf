"""Delivering a plan: to a file, to the terminal and as a report."""

from dataclasses import dataclass
from pathlib import Path

from hybridopt.cli.plan_display import show_plan
from hybridopt.cli.progress import progress
from hybridopt.cli.terminal import say_json, tell
from hybridopt.evaluation.result import Evaluation
from hybridopt.files.model import Model
from hybridopt.files.plans.saving import SUFFIXES, save_plan
from hybridopt.outputs import check_output


@dataclass(frozen=True)
class Delivery:
    as_json: bool
    out: Path | None
    report: Path | None

    def check(self, model: Model) -> None:
        if self.out is not None:
            check_output(self.out, SUFFIXES, model.sources)
        if self.report is not None:
            check_output(self.report, (".html", ".htm"), model.sources)

    def deliver(self, evaluation: Evaluation) -> None:
        """Write the files, and then show the plan even if one of them failed.

        The files come first, because a reader such as `head` or `less` may end or hold up the
        command while it prints.
        """
        try:
            if self.out is not None:
                save_plan(evaluation, self.out)
                tell(f"Saved the plan to {self.out}")
            if self.report is not None:
                _write_report(evaluation, self.report)
        finally:
            say_json(evaluation.to_dict()) if self.as_json else show_plan(evaluation)


def _write_report(evaluation: Evaluation, path: Path) -> None:
    from hybridopt.report.page import write_report

    with progress("Writing the report"):
        write_report(evaluation, path)
    tell(f"Wrote the report to {path}")
