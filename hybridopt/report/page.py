"""The HTML report: one file that needs nothing else."""

from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from hybridopt.algorithms.result import Result
from hybridopt.evaluation.cautions import cautions
from hybridopt.evaluation.result import Evaluation
from hybridopt.evaluation.statistics import percentile_with_error, standard_error
from hybridopt.files.work_forms import work_forms
from hybridopt.files.work_lists import work_lists
from hybridopt.outputs import check_output, write_text
from hybridopt.processes import single_threaded_blas
from hybridopt.report import inputs, instructions, job_tables, plots, printing, words
from hybridopt.report.baselines import gains
from hybridopt.report.briefing import briefing_of
from hybridopt.report.figures import MOST_NAMED_JOBS, svg_of
from hybridopt.report.plots.lane_layout import LaneLayout
from hybridopt.report.plots.lanes import has_lanes
from hybridopt.report.spread import spread_of
from hybridopt.version import __version__

_HALF = (4.0, 2.9)
_MOST_WEAR_PICTURES = 24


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
    with single_threaded_blas():
        page = templates.get_template("report.html").render(
            evaluation=evaluation,
            problem=evaluation.problem,
            result=evaluation if isinstance(evaluation, Result) else None,
            gains=gains(evaluation) if wears else None,
            risk=_risk(evaluation) if wears else None,
            pictures=_pictures(evaluation),
            cautions=cautions(evaluation),
            work_lists=work_lists(evaluation),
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
    if has_lanes(problem):
        lanes = LaneLayout.of(evaluation).height
        lane_height = max(min(1.4, 7 / lanes), 0.15)
        wanted["schedule"] = plots.plot_schedule, (8.2, 0.8 + lanes * lane_height)
    if problem.components:
        wanted["partition"] = plots.plot_partition, (4.0, 3.3)
        wanted["thresholds"] = plots.plot_thresholds, (4.0, 3.3)
        wanted["maintenance"] = plots.plot_maintenance, by_job
        wanted["risk"] = plots.plot_risk, _HALF
        if any(job.due is not None for job in problem.jobs):
            wanted["on_time"] = plots.plot_on_time, by_job
    if isinstance(evaluation, Result):
        wanted["convergence"] = plots.plot_convergence, _HALF
    pictures = {
        key: svg_of(partial(plot, evaluation), size) for key, (plot, size) in wanted.items()
    }
    wear = [
        svg_of(partial(plots.plot_wear, evaluation, component=part.name), _HALF)
        for part in problem.components[:_MOST_WEAR_PICTURES]
    ]
    return pictures | {"wear": wear}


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
