"""A study's summary on the terminal."""

from hybridopt.cli.terminal import say, say_table
from hybridopt.report.words import USELESS_GAP
from hybridopt.studies.study import StudyResult

_COLUMNS = {
    "runs": "{}", "failed": "{}", "best": "{:,.2f}", "mean": "{:,.2f}", "std": "{:.3g}",
    "standard_error": "{:.2g}", "above_best": "{:.3%}", "gap": "{:.1%}", "runtime": "{:.1f} s",
}  # fmt: skip
_COMPARISON = (
    "\n{first} against {second}: better in {first_better} and worse in {second_better} of "
    "{pairs} pairs; mean difference {mean_difference:+.3%}; Wilcoxon p = {p_value:.2g}"
)


def show_study(result: StudyResult) -> None:
    """Print a row for each case and algorithm, and then compare the algorithms in pairs."""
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
    if value is None:
        return ""
    return "unknown" if key == "gap" and value >= USELESS_GAP else _COLUMNS[key].format(value)
