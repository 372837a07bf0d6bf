"""The HTML report: one file that needs nothing else."""

from collections.abc import Callable, Sequence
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
from hybridopt.report.loads import MachineLoad, machine_loads, with_earlier_steps
from hybridopt.report.plots.lane_layout import LaneLayout
from hybridopt.report.plots.lanes import draw_lanes, has_lanes
from hybridopt.report.spread import spread_of
from hybridopt.version import __version__

_HALF, _TALL_HALF = (4.0, 2.9), (4.0, 3.3)  # Inches, for a picture half as wide as the page.
_MOST_COMPONENTS, _MOST_IN_LARGE_SHOP = 24, 6  # How many components are drawn.

Made = TypeVar("Made")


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
    wears = bool(evaluation.problem.components)
    loads = machine_loads(evaluation)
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
            glance=_figures_at_a_glance(evaluation, loads),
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
    """Draw the plots that suit this plan, as SVG, under the names that the template uses."""
    problem, count = evaluation.problem, len(evaluation.jobs)
    is_large = words.is_large_shop(problem)
    by_job = (5.8, 1.0 + 0.16 * count if count <= MOST_NAMED_JOBS else 4.5)

    def drawn(plot: Callable[..., Axes], inches: tuple[float, float], **options: Any) -> str:
        return svg_of(partial(plot, evaluation, **options), inches)

    pictures: dict[str, Any] = {}
    if has_lanes(problem):
        layout = LaneLayout.of(evaluation)
        pictures["schedule"] = _lanes(evaluation, layout)
        if words.has_many_jobs(problem) and (close_up := layout.close_up(evaluation)):
            pictures["close_up"] = _lanes(evaluation, close_up)
    else:
        pictures["schedule"] = drawn(plots.plot_schedule, by_job)
    if isinstance(evaluation, Result):
        pictures["convergence"] = drawn(plots.plot_convergence, _HALF)
    if not problem.components:
        return pictures
    pictures["partition"] = drawn(plots.plot_partition, _TALL_HALF)
    pictures["risk"] = drawn(plots.plot_risk, _HALF)
    names = _components_to_draw(evaluation, _MOST_IN_LARGE_SHOP if is_large else _MOST_COMPONENTS)
    pictures["wear"] = [drawn(plots.plot_wear, _HALF, component=name) for name in names]
    # In a large shop, many curves are a tangle, and slow to work out.
    if not is_large or len(problem.components) <= _MOST_IN_LARGE_SHOP:
        draw = partial(drawn, plots.plot_thresholds, _TALL_HALF)
        pictures["thresholds"] = unless_cut_short(draw, evaluation)
    # A row for each position in the sequence means little once many machines share it.
    if not is_large:
        pictures["maintenance"] = drawn(plots.plot_maintenance, by_job)
        if any(job.due is not None for job in problem.jobs):
            pictures["on_time"] = drawn(plots.plot_on_time, by_job)
    return pictures


def _lanes(evaluation: Evaluation, layout: LaneLayout) -> str:
    lane_height = max(min(1.4, 6 / layout.height), 0.2)
    inches = 8.2, 0.8 + layout.height * lane_height
    draw = partial(draw_lanes, evaluation=evaluation, layout=layout, with_tooltips=True)
    return svg_of(lambda ax: draw(prepared(ax)), inches)


def _components_to_draw(evaluation: Evaluation, most: int) -> list[str]:
    """Name the components that fail most often, in the model's order."""
    failures = {component.name: 0.0 for component in evaluation.problem.components}
    for job in evaluation.jobs:
        for name, chances in job.actions.items():
            failures[name] += chances["corrective"]
    chosen = nlargest(most, failures, key=failures.__getitem__)
    return [name for name in failures if name in chosen]


def _risk(evaluation: Evaluation) -> dict[str, Any]:
    """Work out the figures for the section on risk, each with its standard error."""
    spread = spread_of(evaluation)
    return {
        "runs": len(spread.objectives),
        "any_failure": float(spread.any_failure.mean()),
        "any_failure_error": standard_error(spread.any_failure),
        "percentiles": [percentile_with_error(spread.objectives, share) for share in (0.1, 0.9)],
    }


class _Card(NamedTuple):
    """A key figure at the top of the report."""

    value: str
    meaning: str
    detail: str
    is_bad: bool = False


def _figures_at_a_glance(evaluation: Evaluation, loads: Sequence[MachineLoad]) -> list[_Card]:
    """Say how many orders are at risk, which machine is busiest, and when all is done."""
    problem, jobs = evaluation.problem, evaluation.jobs
    if not problem.shop.has_several:
        return []
    cards = []
    if promised := [job for job in jobs if job.due is not None]:
        at_risk = sum(job.is_at_risk for job in promised)
        overdue = sum(job_tables.is_overdue(problem, job) for job in promised)
        detail = f"{overdue:,} of them overdue already" if overdue else "none is overdue yet"
        count = f"{at_risk:,} of {len(promised):,}"
        cards.append(_Card(count, "orders are at risk", detail, is_bad=at_risk > 0))
    busiest = max(loads, key=lambda each: each.load)
    work = f"{busiest.work:,.0f} {problem.time_unit or 'time units'} of work"
    load = f"a load of {busiest.load:.0%}"
    cards.append(_Card(busiest.name, "is the busiest machine", f"{work}, {load}"))
    end = words.near_moment(problem, max(map(likely_completion, jobs)))
    size = f"{words.counted(len(jobs), 'job')} on {words.counted(len(loads), 'machine')}"
    return [*cards, _Card(end, "is the likely end", size)]


def unless_cut_short(make: Callable[[], Made], evaluation: Evaluation) -> Made | None:
    """Make a piece of the report, or leave it out if that would mean compiling after a Ctrl-C."""
    if not isinstance(evaluation, Result) or evaluation.status != "interrupted":
        return make()
    if not evaluation.evaluations:
        return None  # The search had not begun, and even Numba may be left half imported.

    from hybridopt.simulation.kernel.loading import unless_it_must_compile

    with unless_it_must_compile():
        return make()
    return None
