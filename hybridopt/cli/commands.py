"""The commands. Each declares its flags, hands them to `Project`, and shows the result.

They import their machinery only when they run, so that `--help` is instant.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

import hybridopt
from hybridopt.cli.progress import progress, search_progress
from hybridopt.cli.terminal import say_json, tell, warnings_last
from hybridopt.errors import InputError


def flag(metavar: str, meaning: str) -> Any:
    """Declare a flag that takes a value."""
    return typer.Option(metavar=metavar, help=meaning)


Model = Annotated[Path, typer.Argument(metavar="MODEL", help="The model file (TOML).")]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key of the model. Repeatable."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Out = Annotated[Path | None, flag("FILE", "Save the plan as .json, .csv or .xlsx.")]
Report = Annotated[Path | None, flag("FILE.html", "Write an HTML report.")]
Seed = Annotated[int | None, flag("N", "Seed of the random numbers.")]
TimeLimit = Annotated[float | None, flag("SECONDS", "Stop after this long.")]
IgnoreWear = Annotated[
    bool, typer.Option("--ignore-wear", help="Pure scheduling: drop the components.")
]
Workers = Annotated[int | None, flag("N", "How many processes to use.")]
Now = Annotated[str | None, flag("TIME", "The time now: a number, a date and time, or now.")]
Wear = Annotated[
    list[str] | None, flag("NAME=LEVEL", "A component's wear, or NAME=failed. Repeatable.")
]


def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Created if it does not exist.")],
    jobs: Annotated[Path | None, flag("FILE", "Your job table, to write a model around.")] = None,
    log: Annotated[Path | None, flag("FILE", "Your inspection log, to fit wear to.")] = None,
    failure: Annotated[float | None, flag("X", "The reading at which a part has failed.")] = None,
    set: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Start a project: a model around your own files, or an invented example to edit."""
    keywords = _keywords(locals())
    from hybridopt.cli.init_display import ask, list_questions, show_project
    from hybridopt.files.drafting.interview import OpenQuestionsError

    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        keywords["ask"] = ask
    try:
        with warnings_last(), _showing(show_project, as_json) as show:
            show(hybridopt.Project.init(**keywords))
    except OpenQuestionsError as error:
        list_questions(error.survey, keywords)
        raise typer.Exit(2) from None
    except InputError as error:
        hint = '\nGive init a key as --set "KEY=VALUE", and it goes into the model.'
        raise InputError(f"{error}{hint if ' = ' in str(error) else ''}") from None


def solve(
    model: Model,
    algorithm: Annotated[
        str | None, flag("NAME", "hybrid, ga, anneal, exact, mip, rule or module:function.")
    ] = None,
    seed: Seed = None,
    time_limit: TimeLimit = None,
    workers: Annotated[
        int | None,
        flag("N", "How many processes to use. Under a time limit, one per core, up to 8."),
    ] = None,
    ignore_wear: IgnoreWear = False,
    start: Annotated[
        Path | None, flag("PLAN", "The last plan. Jobs may have come and gone.")
    ] = None,
    keep: Annotated[int | None, flag("N", "Hold its next N jobs on each machine.")] = None,
    first: Annotated[list[str] | None, flag("JOB", "Run this job first. Repeatable.")] = None,
    pin: Annotated[list[str] | None, flag("JOB=MACHINE", "Run it there. Repeatable.")] = None,
    now: Now = None,
    out: Out = None,
    report: Report = None,
    set: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Find a job order, each job's machine, and the wear at which to maintain."""
    keywords = _keywords(locals())
    from hybridopt.cli.plan_display import show_plan

    with _showing(show_plan, as_json) as show:
        with search_progress() as on_progress:
            result = hybridopt.Project(model).solve(**keywords, on_progress=on_progress)
        show(result)


def evaluate(
    model: Model,
    plan: Annotated[
        Path | None, typer.Option("--plan", metavar="PLAN", help="A plan: .json, .csv or .xlsx.")
    ] = None,
    sequence: Annotated[str | None, flag("A,B,C", "Job names in order, instead of a plan.")] = None,
    opportunistic: Annotated[
        float | None, flag("WEAR", "D_O for all components; default D_P.")
    ] = None,
    preventive: Annotated[float | None, flag("WEAR", "D_P for all components.")] = None,
    evaluator: Annotated[str | None, flag("NAME", "quadrature, marginal or simulation.")] = None,
    runs: Annotated[int | None, flag("N", "Scenarios to simulate.")] = None,
    seed: Seed = None,
    now: Now = None,
    ignore_wear: IgnoreWear = False,
    out: Out = None,
    report: Report = None,
    set: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Work out what a given plan is expected to cost."""
    keywords = _keywords(locals())
    from hybridopt.cli.plan_display import show_plan

    with _showing(show_plan, as_json) as show:
        with progress("Evaluating"):
            evaluation = hybridopt.Project(model).evaluate(**keywords)
        show(evaluation)


def record(
    model: Model,
    job: Annotated[
        str | None, typer.Argument(metavar="[JOB]", help="The job that has started or finished.")
    ] = None,
    started: Annotated[str | None, flag("TIME", "When the job started, or now.")] = None,
    finished: Annotated[str | None, flag("TIME", "When it finished. By default, now.")] = None,
    remaining: Annotated[str | None, flag("LENGTH", "The time that a running job needs.")] = None,
    machine: Annotated[str | None, flag("NAME", "Where the job runs or ran.")] = None,
    wear: Wear = None,
    maintained: Annotated[
        list[str] | None, flag("NAME", "A component maintained since. Repeatable.")
    ] = None,
    replaced: Annotated[
        list[str] | None, flag("NAME", "A component replaced by a new one. Repeatable.")
    ] = None,
    down: Annotated[str | None, flag("MACHINE", "A machine that has broken down.")] = None,
    until: Annotated[str | None, flag("TIME", "When that machine will work again.")] = None,
    now: Annotated[str | None, flag("TIME", "The time now. By default, by the clock.")] = None,
    plan: Annotated[
        Path | None, typer.Option("--plan", metavar="PLAN", help="The plan that is being followed.")
    ] = None,
    set: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Record a start, a finish or a breakdown, and say what to do next."""
    keywords = _keywords(locals())
    from hybridopt.cli.advice_display import show_recorded

    with _showing(show_recorded, as_json) as show:
        show(hybridopt.Project(model).record(**keywords))


def advise(
    model: Model,
    done: Annotated[
        list[str] | None, flag("A,B", "The jobs done, in the order run. Repeatable.")
    ] = None,
    wear: Wear = None,
    now: Now = None,
    plan: Annotated[
        Path | None,
        typer.Option("--plan", metavar="PLAN", help="Keep its order, and improve on its limits."),
    ] = None,
    seed: Seed = None,
    time_limit: TimeLimit = None,
    set: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Say what to maintain now, and which job to run next."""
    keywords = _keywords(locals())
    from hybridopt.cli.advice_display import show_advice

    with _showing(show_advice, as_json) as show:
        with search_progress() as on_progress:
            advice = hybridopt.Project(model).advise(**keywords, on_progress=on_progress)
        show(advice)


def fit(
    path: Annotated[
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
    log: Annotated[
        Path | None, typer.Option("--log", metavar="FILE", help="To fit with a model's progress.")
    ] = None,
    plot: Annotated[
        Path | None, flag("FILE.png", "Plot the paths and lives, with the fit.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find the simplest model of wear that an inspection log supports."""
    keywords = _keywords(locals(), but="path")
    from hybridopt.cli.fit_display import show_fit

    with warnings_last(), _showing(show_fit, as_json) as show:
        with progress("Fitting"):
            fitted = hybridopt.Project(path).fit(**keywords)
        show(fitted)


def study(
    study_file: Annotated[Path, typer.Argument(metavar="STUDY", help="The study file (TOML).")],
    out: Annotated[Path, flag("FOLDER", "Where results go, and resume from.")],
    workers: Workers = None,
    scheduler: Annotated[
        str | None, flag("ADDRESS", "Run on this Dask scheduler's workers.")
    ] = None,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Run the failed runs again.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Run a grid of algorithms, parameters, instances and seeds."""
    from hybridopt.cli.study_display import show_study

    try:
        with progress("Running") as update:
            result = hybridopt.study(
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
    say_json(result.to_dict()) if as_json else show_study(result)
    if errors := [row["error"] for row in result.results if row["error"]]:
        tell(f"Warning: {len(errors)} runs failed; see results.csv. The first: {errors[0]}")
    tell(
        f"{len(result.results)} runs ({result.reused} from earlier). Tables and plots are in {out}"
    )
    if len(errors) == len(result.results):
        raise typer.Exit(1)


def _keywords(flags: dict[str, Any], but: str = "model") -> dict[str, Any]:
    """Pick the flags that were given. `Project` takes them as keywords of the same names."""
    return {key: x for key, x in flags.items() if x is not None and key not in (but, "as_json")}


@contextmanager
def _showing(display: Callable[[Any], None], as_json: bool) -> Iterator[Callable[[Any], None]]:
    """Provide the way to show a result, and show one whose files could not be written too."""

    def show(result: Any) -> None:
        say_json(result.to_dict()) if as_json else display(result)

    try:
        yield show
    except BaseException as error:
        if hasattr(error, "result"):
            show(error.result)
        raise
