"""A study's tables and plots."""

import csv
import io
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from hybridopt.files.tables.escaping import guarded
from hybridopt.outputs import write_text
from hybridopt.report.figures import SERIES, label, legend_above, prepared, save_figure
from hybridopt.studies.summary import Row, cell_of

PLOTS = {
    "objective": "objective",
    "above_best": "% above the best run on the same problem",
    "runtime": "seconds",
}
_MOST_NAMED_CELLS = 60


def write_table(path: Path, rows: Sequence[Row]) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(rows[0] if rows else ())
    for row in rows:
        writer.writerow(guarded(cell) if isinstance(cell, str) else cell for cell in row.values())
    # Excel needs the mark to read other alphabets, but many scripts trip on it.
    write_text(path, text.getvalue(), "utf-8" if text.getvalue().isascii() else "utf-8-sig")


def write_plots(folder: Path, rows: Sequence[Row], factors: Sequence[str]) -> None:
    cells = len({cell_of(row, factors) for row in rows})
    algorithms = len({row["algorithm"] for row in rows})
    size = 7.5, float(np.clip(1.2 + cells * (0.15 + 0.12 * algorithms), 2.2, 16))
    for key in PLOTS:
        save_figure(folder / f"{key}.png", partial(_plot_runs, rows, factors, key), size)


def _plot_runs(rows: Sequence[Row], factors: Sequence[str], key: str, ax: Axes) -> None:
    """Draw a dot for each run, on a line for each problem."""
    ax = prepared(ax)
    cells = dict.fromkeys(cell_of(row, factors) for row in rows)
    lines = {cell: line for line, cell in enumerate(cells)}
    algorithms = list(dict.fromkeys(row["algorithm"] for row in rows))
    for index, algorithm in enumerate(algorithms):
        own = [row for row in rows if row["algorithm"] == algorithm and row[key] is not None]
        offset = 0.6 * ((index + 0.5) / len(algorithms) - 0.5)
        ax.plot(
            [row[key] * (100 if key == "above_best" else 1) for row in own],
            [lines[cell_of(row, factors)] + offset for row in own],
            "os^Dv"[index % 5],
            color=SERIES[index % len(SERIES)],
            alpha=0.6,
            markersize=5,
            label=f" {label(algorithm)}",
        )
    if len(lines) <= _MOST_NAMED_CELLS:
        names = [factor.rpartition(".")[2] for factor in factors]
        texts = (", ".join(map("{} = {}".format, names, cell)) for cell in cells)
        ax.set_yticks(list(lines.values()), [label(text, 48) for text in texts])
    ax.set(ylim=(len(lines) - 0.5, -0.5), xlabel=PLOTS[key])
    ax.ticklabel_format(axis="x", useOffset=False)
    ax.grid(alpha=0.3)
    legend_above(ax, 4)
