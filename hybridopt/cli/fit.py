"""`hybridopt fit`."""

from collections.abc import Iterable
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Annotated

import typer

from hybridopt.cli import options
from hybridopt.cli.options import flag
from hybridopt.cli.terminal import say, say_json, say_table, tell

if TYPE_CHECKING:
    from hybridopt.fitting.result import Fit

_WIDTH = 80


def fit(
    log: Annotated[
        Path, typer.Argument(metavar="LOG", help="An inspection log; or a model, for its progress.")
    ],
    unit: Annotated[str | None, flag("COL", "The column that names each unit.")] = None,
    time: Annotated[str | None, flag("COL", "The column of running time or dates.")] = None,
    wear: Annotated[list[str] | None, flag("COL", "A column of readings, or a component.")] = None,
    event: Annotated[str | None, flag("COL", "The column that records maintenance.")] = None,
    failure: Annotated[float | None, flag("X", "The reading at which a part has failed.")] = None,
    new: Annotated[float | None, flag("X", "The reading on a new part.")] = None,
    model: Annotated[str | None, flag("KIND", "auto, steady or curve.")] = None,
    gauge: Annotated[float | None, flag("X", "The step that readings are rounded to.")] = None,
    time_unit: Annotated[str | None, flag("UNIT", "Give the shape per hour, say: hours.")] = None,
    direction: Annotated[str | None, flag("WAY", "rising or falling.")] = None,
    repair_drop: Annotated[float | None, flag("X", "The least drop that is a repair.")] = None,
    times_in: Annotated[str | None, flag("WHERE", "With no headers: row or column.")] = None,
    sheet: Annotated[str | None, flag("NAME", "The sheet of a workbook.")] = None,
    encoding: Annotated[str | None, flag("NAME", "Such as gbk or cp1252.")] = None,
    separator: Annotated[str | None, flag("MARK", "Between cells: one character, or tab.")] = None,
    decimal: Annotated[str | None, flag("MARK", "The decimal mark: . or ,")] = None,
    date_order: Annotated[str | None, flag("ORDER", "dmy, mdy or ymd.")] = None,
    clock: Annotated[str | None, flag("FORM", "What 1:30 means: h:mm or m:ss.")] = None,
    other_log: Annotated[
        Path | None, typer.Option("--log", metavar="FILE", help="To fit with a model's progress.")
    ] = None,
    plot: Annotated[
        Path | None, flag("FILE.png", "Plot the paths and lives, with the fit.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Find the simplest model of wear that an inspection log supports."""
    given = {key: value for key, value in locals().items() if value is not None}
    from hybridopt.cli.progress import progress
    from hybridopt.files.fit_any import fit_file
    from hybridopt.files.logs.layout import LogSource
    from hybridopt.outputs import check_output

    source = LogSource(
        file=str(log), **{k: v for k, v in given.items() if k in LogSource.model_fields}
    )
    if plot is not None:
        check_output(plot, (".png", ".svg", ".pdf"), [log] if log.exists() else [])
    with progress("Fitting"):
        fitted = fit_file(log, source, "--", failure, other_log)
    try:
        if plot is not None:
            _save_plot(fitted, plot)
    finally:
        say_json(fitted.to_dict()) if as_json else _show(fitted)
        for warning in fitted.warnings:
            tell(f"Warning: {warning}")


def _save_plot(fitted: "Fit", path: Path) -> None:
    from hybridopt.report.figures import save_figure
    from hybridopt.report.plots.wear_fit import plot_fit

    save_figure(path, lambda ax: plot_fit(fitted, ax), size=(7, 5.5))
    tell(f"Saved the plot to {path}")


def _show(fitted: "Fit") -> None:
    from hybridopt.fitting.reasons import life_in_words, model_in_words

    say(f"Model: {model_in_words(fitted.findings)}.")
    _say_points(fitted.reasons)
    say(f"\n{fill(life_in_words(fitted.findings), _WIDTH)}")
    if fitted.notes:
        say("\nIn the log:")
        _say_points(fitted.notes)

    aside = "" if fitted.findings.choice.is_the_steady_fit else ", for comparison"
    say(
        f"\nThe steady gamma process{aside} ({fitted.counts['intervals']:,} intervals, "
        f"log-likelihood {fitted.log_likelihood:.3f}):"
    )
    low, high = fitted.scale_interval
    rows = (
        ("shape", fitted.shape, *fitted.shape_interval),
        ("scale", fitted.scale, low, high),
        ("rate", fitted.rate, 1 / high, 1 / low),
    )
    cells = (
        (key, f"{value:.6g}", f"{least:.4g} to {most:.4g}") for key, value, least, most in rows
    )
    say_table(("", "Estimate", "95% interval"), cells, left=[0])
    say(f"\n{fitted.to_toml(fitted.component['name'])}")


def _say_points(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        say(fill(sentence, _WIDTH, initial_indent="- ", subsequent_indent="  "))
