"""The HTML report: one file that needs nothing else."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from heapq import nlargest
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.axes import Axes

from hybridopt.algorithms.result import Result
from hybridopt.evaluation.cautions import cautions
from hybridopt.evaluation.result import Evaluation
from hybridopt.evaluation.statistics import percentile_with_error, standard_error
from hybridopt.files.plans.work_lists import jobs_away, likely_completion, limits_key, work_forms
from hybridopt.outputs import check_output, write_text
from hybridopt.processes import single_threaded_blas
from hybridopt.report import inputs, instructions, job_tables, plots, printing, words
from hybridopt.report.baselines import gains
from hybridopt.report.briefing import briefing_of
from hybridopt.report.figures import MOST_NAMED_JOBS, prepared, svg_of
from hybridopt.report.job_tables import is_overdue
from hybridopt.report.loads import MachineLoad, machine_loads, with_earlier_steps
from hybridopt.report.plots.lane_layout import LaneLayout
from hybridopt.report.plots.lanes import draw_lanes, has_lanes
from hybridopt.report.spread import spread_of
from hybridopt.report.words import counted, near_moment
from hybridopt.version import __version__

_HALF = (4.0, 2.9)
_MOST_WEAR_PICTURES, _MOST_WEAR_PICTURES_IN_LARGE_SHOP = 24, 6

Part = TypeVar("Part")


def write_report(evaluation: Evaluation, path: str | PathLike[str]) -> None:
    """Write a report: one HTML file that works offline, on a phone and in print.

    Parameters
    ----------
    evaluation
        What `solve` or `evaluate` returned.
    path
        The file, which is replaced only once it is whole.

    Raises
    ------
    InputError
        If the file cannot be written.
    """
    check_output(path := Path(path))
    templates = Environment(
        loader=PackageLoader("hybridopt.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    wears, loads = bool(evaluation.problem.components), machine_loads(evaluation)
    with single_threaded_blas():
        page = templates.get_template("report.html").render(
            evaluation=evaluation,
            problem=evaluation.problem,
            result=evaluation if isinstance(evaluation, Result) else None,
            gains=unless_cut_short(partial(gains, evaluation), evaluation) if wears else None,
            risk=_risk(evaluation) if wears else None,
            pictures=_pictures(evaluation),
            cautions=cautions(evaluation),
            loads=loads,
            glance=figures_at_a_glance(evaluation, loads),
            away=jobs_away(evaluation),
            jobs_at_risk=with_earlier_steps(evaluation, lambda job: job.is_at_risk),
            limits_key=partial(limits_key, evaluation.plan),
            work_forms=work_forms(evaluation),
            briefing=briefing_of(evaluation),
            has_lanes=has_lanes(evaluation.problem),
            inputs=inputs,
            instructions=instructions,
            job_tables=job_tables,
            printing=printing,
            words=words,
            version=__version__,
        )
    write_text(path, page)


def _pictures(evaluation: Evaluation) -> dict[str, Any]:
    problem, jobs = evaluation.problem, len(evaluation.jobs)
    by_job = (5.8, 1.0 + 0.16 * jobs if jobs <= MOST_NAMED_JOBS else 4.5)
    wanted: dict[str, tuple[Any, tuple[float, float]]] = {"schedule": (plots.plot_schedule, by_job)}
    pictures: dict[str, Any] = {}
    if has_lanes(problem):
        layout = LaneLayout.of(evaluation)
        wanted["schedule"] = _lanes(layout)
        if words.has_many_jobs(problem) and (close_up := layout.close_up(evaluation)):
            wanted["close_up"] = _lanes(close_up)
    if problem.components:
        wanted["partition"] = plots.plot_partition, (4.0, 3.3)
        wanted["risk"] = plots.plot_risk, _HALF
        # In a large shop, so many curves are a tangle, and slow to work out.
        if not (words.is_large_shop(problem) and words.has_many_components(problem)):
            draw = partial(svg_of, partial(plots.plot_thresholds, evaluation), (4.0, 3.3))
            if svg := unless_cut_short(draw, evaluation):
                pictures["thresholds"] = svg
    # A row for each position in the sequence means little once many machines share it.
    if problem.components and not words.is_large_shop(problem):
        wanted["maintenance"] = plots.plot_maintenance, by_job
        if any(job.due is not None for job in problem.jobs):
            wanted["on_time"] = plots.plot_on_time, by_job
    if isinstance(evaluation, Result):
        wanted["convergence"] = plots.plot_convergence, _HALF
    pictures |= {
        key: svg_of(partial(plot, evaluation), inches) for key, (plot, inches) in wanted.items()
    }
    wear = [
        svg_of(partial(plots.plot_wear, evaluation, component=name), _HALF)
        for name in _components_to_draw(evaluation)
    ]
    return pictures | {"wear": wear}


def _lanes(layout: LaneLayout) -> tuple[Any, tuple[float, float]]:
    """Give the plot of a Gantt chart, and its size in inches."""

    def plot(evaluation: Evaluation, ax: Axes) -> Axes:
        return draw_lanes(prepared(ax), evaluation, layout, with_tooltips=True)

    lane_height = max(min(1.4, 6 / layout.height), 0.2)
    return plot, (8.2, 0.8 + layout.height * lane_height)


def _components_to_draw(evaluation: Evaluation) -> list[str]:
    """Name them all in the model's order, or those that fail most often if there are too many."""
    problem = evaluation.problem
    failures = dict.fromkeys((component.name for component in problem.components), 0.0)
    for job in evaluation.jobs:
        for name, chances in job.actions.items():
            failures[name] += chances["corrective"]
    most = (
        _MOST_WEAR_PICTURES_IN_LARGE_SHOP if words.is_large_shop(problem) else _MOST_WEAR_PICTURES
    )
    chosen = nlargest(most, failures, key=failures.__getitem__)
    return [name for name in failures if name in chosen]


@dataclass(frozen=True)
class _Risk:
    runs: int
    any_failure: float
    any_failure_error: float
    percentiles: list[tuple[float, float]]
    """The objective's 10th and 90th, each with its standard error."""


def _risk(evaluation: Evaluation) -> _Risk:
    spread = spread_of(evaluation)
    return _Risk(
        runs=len(spread.objectives),
        any_failure=float(spread.any_failure.mean()),
        any_failure_error=standard_error(spread.any_failure),
        percentiles=[percentile_with_error(spread.objectives, share) for share in (0.1, 0.9)],
    )


class KeyFigure(NamedTuple):
    value: str
    meaning: str
    detail: str
    is_bad: bool = False


def figures_at_a_glance(evaluation: Evaluation, loads: Sequence[MachineLoad]) -> list[KeyFigure]:
    """Say how many orders are at risk, which machine is busiest, and when all is done."""
    problem, jobs = evaluation.problem, evaluation.jobs
    if not problem.shop.has_several:
        return []
    busiest = max(loads, key=lambda each: each.load)
    work = f"{busiest.work:,.0f} {problem.time_unit or 'time units'} of work"
    return [
        *_orders_at_risk(evaluation),
        KeyFigure(busiest.name, "is the busiest machine", f"{work}, a load of {busiest.load:.0%}"),
        KeyFigure(
            near_moment(problem, max(map(likely_completion, jobs))),
            "is the likely end",
            f"{counted(len(jobs), 'job')} on {counted(len(loads), 'machine')}",
        ),
    ]


def _orders_at_risk(evaluation: Evaluation) -> list[KeyFigure]:
    promised = [job for job in evaluation.jobs if job.due is not None]
    if not promised:
        return []
    at_risk = sum(job.is_at_risk for job in promised)
    overdue = sum(is_overdue(evaluation.problem, job) for job in promised)
    detail = f"{overdue:,} of them overdue already" if overdue else "none is overdue yet"
    return [
        KeyFigure(f"{at_risk:,} of {len(promised):,}", "orders are at risk", detail, at_risk > 0)
    ]


def unless_cut_short(make: Callable[[], Part], evaluation: Evaluation) -> Part | None:
    """Make a part of the report, or leave it out if that would mean compiling after a Ctrl-C."""
    if not isinstance(evaluation, Result) or evaluation.status != "interrupted":
        return make()
    if not evaluation.evaluations:
        return None  # The search had not begun, and even Numba may be left half imported.

    from hybridopt.simulation.kernel.loading import unless_it_must_compile

    with unless_it_must_compile():
        return make()
    return None
