"""The look that all plots share, and saving them."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from rich.cells import cell_len, set_cell_size

from hybridopt.outputs import atomic_output

# From the Okabe-Ito palette, which stays distinct to colour-blind readers.
BLUE, SKY, GREEN, ORANGE, RED, PURPLE = (
    "#0072B2", "#56B4E9", "#009E73", "#E69F00", "#D55E00", "#CC79A7",
)  # fmt: skip
INK, GREY = "#1f2933", "#7b8794"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, RED, SKY, INK)
ACTION_COLOURS = {"opportunistic": GREEN, "preventive": ORANGE, "corrective": RED}
MOST_NAMED_JOBS = 40

_CHINESE_FONTS = (
    "Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "SimHei",
    "WenQuanYi Zen Hei",
)  # fmt: skip
_STYLE: Any = {"font.size": 9, "svg.fonttype": "none", "axes.edgecolor": GREY, "text.usetex": False}
_TOOLTIP_LINK = re.compile(r'<a xlink:href="tooltip:([^"]*)"[^>]*>(.*?)</a>', re.DOTALL)

Draw = Callable[[Axes], Any]


@cache
def fonts() -> list[str]:
    """List the font families for users' names, with any installed one that has Chinese."""
    installed = set(font_manager.get_font_names())
    return ["DejaVu Sans", *(font for font in _CHINESE_FONTS if font in installed), "sans-serif"]


def label(name: str, width: int = 22) -> str:
    """Make a user's name fit for a plot: on one line, shortened, and not read as mathematics."""
    name = re.sub(r"[\x00-\x1f\x7f]+", " ", name)
    if cell_len(name) > width:
        tail = set_cell_size(name[::-1], width // 3)[::-1].strip()
        name = f"{set_cell_size(name, width - width // 3 - 1).strip()}…{tail}"
    return name.replace("$", r"\$")


def prepared(ax: Axes | None) -> Axes:
    """Give the axes the shared look, and return them. Make new ones if none are given."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelfontfamily=fonts())
    ax.set_axisbelow(True)
    return ax


def legend_above(ax: Axes, columns: int = 3, **entries: Any) -> None:
    font = {"family": fonts(), "size": "small"}
    ax.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=columns, frameon=False, prop=font,
        columnspacing=1, handlelength=1.4, handletextpad=0.5, borderaxespad=0.2, **entries,
    )  # fmt: skip


def name_axes(ax: Axes, x: str, y: str) -> None:
    ax.set_xlabel(x, fontfamily=fonts())
    ax.set_ylabel(y, fontfamily=fonts())


@contextmanager
def _drawn(draw: Draw, size: tuple[float, float]) -> Iterator[Figure]:
    with mpl.rc_context(_STYLE):
        figure = Figure(size, layout="constrained")
        draw(figure.add_subplot())
        yield figure


def save_figure(path: Path, draw: Draw, size: tuple[float, float] = (7, 4)) -> None:
    with _drawn(draw, size) as figure, atomic_output(path) as draft:
        figure.savefig(draft, dpi=150)


def svg_of(draw: Draw, size: tuple[float, float]) -> str:
    """Draw a plot as SVG. Text stays text, so that the browser supplies any glyph that we lack."""
    markup = io.StringIO()
    with _drawn(draw, size) as figure, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(markup, format="svg", metadata=metadata)
    svg = markup.getvalue()
    svg = re.sub(r' xmlns(:xlink)?="[^"]*"', "", svg[svg.index("<svg") :], count=2)
    return _TOOLTIP_LINK.sub(_as_tooltip, svg)


def tooltip(text: str) -> str:
    """Make a shape's URL, which `svg_of` turns into a tooltip, since Matplotlib has none."""
    return f"tooltip:{quote(text, safe='')}"


def _as_tooltip(link: re.Match[str]) -> str:
    return f"<g><title>{escape(unquote(link[1]))}</title>{link[2]}</g>"
