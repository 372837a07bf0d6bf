"""`hybridopt study`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hybridopt.cli import options
from hybridopt.cli.terminal import say, say_json, say_table, tell

if TYPE_CHECKING:
    from hybridopt.studies.study import StudyResult

_COLUMNS = {
    "runs": "{}", "failed": "{}", "best": "{:,.2f}", "mean": "{:,.2f}", "std": "{:.3g}",
    "standard_error": "{:.2g}", "above_best": "{:.3%}", "gap": "{:.1%}", "runtime": "{:.1f} s",
}  # fmt: skip
_COMPARISON = (
    "\n{first} against {second}: better in {first_better} and worse in {second_better} of "
    "{pairs} pairs; mean difference {mean_difference:+.3%}; Wilcoxon p = {p_value:.2g}"
)


def study(
    study_file: Annotated[Path, typer.Argument(metavar="STUDY", help="The study file (TOML).")],
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where results go, and resume from.")],
    workers: options.Workers = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Run the failed runs again.")
    ] = False,
    as_json: options.AsJson = False,
) -> None:
    """Run a grid of algorithms, parameters, instances and seeds."""
    from hybridopt.cli.progress import progress
    from hybridopt.studies.study import study as run_study

    try:
        with progress("Running") as update:
            result = run_study(
                study_file,
                out,
                workers=workers,
                scheduler=scheduler,
                retry_failed=retry_failed,
                on_progress=lambda done, total: update(f"{done} of {total} runs", done / total),
            )
    except KeyboardInterrupt:
        tell("Interrupted. The finished runs are kept: give the same command to go on.")
        raise typer.Exit(1) from None
    say_json(result.to_dict()) if as_json else _show(result)
    if errors := [row["error"] for row in result.results if row["error"]]:
        tell(f"Warning: {len(errors)} runs failed; see results.csv. The first: {errors[0]}")
    tell(
        f"{len(result.results)} runs ({result.reused} from earlier). Tables and plots are in {out}"
    )
    if len(errors) == len(result.results):
        raise typer.Exit(1)


def _show(result: "StudyResult") -> None:
    names = [*result.factors, "algorithm"]
    figures = [key for key in _COLUMNS if any(row[key] is not None for row in result.summary)]
    rows = (
        [str(row[key]) for key in names] + [_cell(key, row[key]) for key in figures]
        for row in result.summary
    )
    say_table(names + figures, rows, left=range(len(names)))
    for pair in result.comparisons:
        say(_COMPARISON.format(**pair))


def _cell(key: str, value: float | None) -> str:
    from hybridopt.report.words import USELESS_GAP

    if value is None:
        return ""
    return "unknown" if key == "gap" and value >= USELESS_GAP else _COLUMNS[key].format(value)
