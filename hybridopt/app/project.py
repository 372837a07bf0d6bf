"""`Project`: every use case of one model, for Python, the command line and any other front end.

Each method imports what only it needs, so that `record` never waits for the search to load.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from numbers import Real
from os import PathLike
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any

from hybridopt.app import keywords
from hybridopt.app.keywords import AnyPlan, File, Names, Pairs, Time
from hybridopt.app.saving import check_outputs, save_plot, write_outputs
from hybridopt.cancelling import cancelled_by
from hybridopt.errors import InputError, prefixed
from hybridopt.evaluation.result import Evaluation
from hybridopt.files.plans.saving import load_plan
from hybridopt.model import Algorithm, Plan, Problem, Thresholds
from hybridopt.notices import Notice, muted, note, warn, with_notices
from hybridopt.outputs import check_output

if TYPE_CHECKING:
    from hybridopt.advice.result import Advice
    from hybridopt.algorithms.result import LiveProgress, Result
    from hybridopt.files.drafting.draft import Draft
    from hybridopt.files.tables.questions import Question
    from hybridopt.fitting.result import Fit
    from hybridopt.model.progress.records import Record


class Project:
    """A model file and the files that it names, with one method for each command.

    A method's keywords are the command's flags, with underscores for dashes. Names, times and
    readings may be Python values, or the text that would be typed. Every call reads the files anew.
    Its result has `to_dict()`, which is the command's JSON document, and `notices`. Bad input
    raises `InputError`.

    Parameters
    ----------
    model
        The model file. For `fit` alone, an inspection log will do too.
    """

    def __init__(self, model: File) -> None:
        self.model = Path(model)

    def __repr__(self) -> str:
        return f"Project({str(self.model)!r})"

    @classmethod
    @with_notices
    def init(
        cls,
        folder: File,
        *,
        jobs: File | None = None,
        log: File | None = None,
        failure: float | None = None,
        set: Pairs = None,
        ask: "Callable[[Question], Mapping[str, Any]] | None" = None,
    ) -> "NewProject":
        """Start a project: a model around your own files, or an invented example to edit.

        Parameters
        ----------
        folder
            Where the model is written. No file in it is overwritten.
        jobs, log, failure
            Your job table, your inspection log, and the reading at which a part has failed.
        set
            Keys for the model, such as {"jobs.columns.due": "Promised"}.
        ask
            Called with each question about the table, and returns the keys that answer it. Without
            it, the `InputError` has the open `questions`.
        """
        from hybridopt.app.starting import write_example, write_model

        model = Path(folder) / "model.toml"
        if jobs is None:
            if log or set or failure is not None:
                raise InputError("`log`, `failure` and `set` go with a job table. Give `jobs` too.")
            return NewProject(model, write_example(model.parent))
        settings = keywords.overrides_in(set)
        draft, todo = write_model(
            model, Path(jobs), Path(log) if log else None, failure, settings, ask
        )
        return NewProject(model, [model], todo, draft)

    @with_notices
    def solve(
        self,
        *,
        algorithm: str | None = None,
        seed: int | None = None,
        time_limit: float | None = None,
        workers: int | None = None,
        ignore_wear: bool = False,
        start: AnyPlan = None,
        keep: int | None = None,
        first: Names = None,
        pin: Pairs = None,
        now: Time = None,
        out: File | None = None,
        report: File | None = None,
        set: Pairs = None,
        on_progress: "Callable[[LiveProgress], None] | None" = None,
        cancel: Event | None = None,
    ) -> "Result":
        """Find a job order, each job's machine, and the wear at which to maintain.

        Parameters
        ----------
        algorithm, seed, time_limit, ignore_wear, on_progress
            As for the function `solve`.
        workers
            How many processes to use. Under a time limit, the default is one per core, up to 8.
        start, keep
            The last plan, and how many of its next jobs on each machine are held in place. With
            `keep`, the start is by default the model's `plan`.
        first, pin
            The jobs that must run first, and the machine that a job must run on, by job.
        now
            The time now: a number, a date and time, or "now" for the clock's.
        out, report
            Where to save the plan, and an HTML report. If that fails, the error has the `result`.
        set
            Keys of the model to override, such as {"components.shape": 2.5}.
        cancel
            Once another thread sets this event, the search ends and returns its best plan so far.
        """
        from hybridopt.algorithms.registry import importing_from
        from hybridopt.algorithms.replanning.pins import with_pins
        from hybridopt.algorithms.solve import solve

        model = keywords.open_model(self.model, set, now)
        check_outputs(model, out, report)
        problem = model.problem
        if first or pin:
            problem = with_pins(problem, keywords.names_in(first), keywords.pins_in(pin))
        if start is None and keep is not None and (start := model.plan) is None:
            raise InputError("`keep` needs the plan whose jobs are to be kept. Give `start`.")
        old_plan = None if start is None else keywords.plan_in("start", start, problem)
        if workers is None:
            workers = _default_workers(problem.algorithm, algorithm, time_limit)
        with prefixed(f"{self.model}: "), importing_from(self.model.parent), cancelled_by(cancel):
            result = solve(
                problem,
                algorithm,
                seed=seed,
                time_limit=time_limit,
                workers=workers,
                start=old_plan,
                keep=keep,
                ignore_wear=ignore_wear,
                on_progress=on_progress,
            )
        write_outputs(result, out, report)
        return result

    @with_notices
    def evaluate(
        self,
        *,
        plan: AnyPlan = None,
        sequence: Names = None,
        opportunistic: float | None = None,
        preventive: float | None = None,
        evaluator: str | None = None,
        runs: int | None = None,
        seed: int | None = None,
        now: Time = None,
        ignore_wear: bool = False,
        out: File | None = None,
        report: File | None = None,
        set: Pairs = None,
    ) -> Evaluation:
        """Work out what a given plan is expected to cost.

        Parameters
        ----------
        plan, sequence
            A plan, or else the names of the jobs in order. The default is the model's `plan`.
        opportunistic, preventive
            Thresholds for all components, in place of the plan's thresholds and limits.
        evaluator, runs, seed
            As for the function `evaluate`.
        now, ignore_wear, out, report, set
            As for `Project.solve`.
        """
        from hybridopt.evaluation.cautions import cautions
        from hybridopt.evaluation.evaluate import evaluate

        if opportunistic is not None and preventive is None:
            raise InputError("`opportunistic` needs `preventive` too.")
        model = keywords.open_model(self.model, set, now)
        plan = model.plan if plan is None and sequence is None else plan
        if (plan is None) == (sequence is None):
            raise InputError("give either `plan` or `sequence`, and not both.")
        check_outputs(model, out, report)
        problem = model.problem.without_wear() if ignore_wear else model.problem
        source = self.model
        if plan is None:
            given = Plan(sequence=keywords.jobs_in(sequence, problem))
        elif isinstance(plan, str | PathLike):
            given, source = load_plan(plan, problem), Path(plan)
        else:
            given = keywords.plan_in("plan", plan, problem)
        if preventive is not None:
            given = _with_thresholds(given, problem, opportunistic, preventive)
        with prefixed(f"{source}: "):
            evaluation = evaluate(problem, given, evaluator=evaluator, runs=runs, seed=seed)
        for caution in cautions(evaluation):
            warn(caution)
        write_outputs(evaluation, out, report)
        return evaluation

    @with_notices
    def advise(
        self,
        *,
        done: Names = None,
        wear: Pairs = None,
        now: Time = None,
        plan: AnyPlan = None,
        seed: int | None = None,
        time_limit: float | None = None,
        set: Pairs = None,
        on_progress: "Callable[[LiveProgress], None] | None" = None,
        cancel: Event | None = None,
    ) -> "Advice":
        """Say what to maintain now, and which job to run next. Nothing is saved.

        Parameters
        ----------
        done, wear
            The jobs done, in the order run, and each component's reading or the word "failed".
        plan
            The plan whose order is kept. The default is the model's `plan`, once it is saved.
        now, seed, time_limit, set, on_progress, cancel
            As for `Project.solve`.
        """
        from hybridopt.advice.advise import advise

        model = keywords.open_model(self.model, set, now)
        # Jobs that are done ran before now, so the time moves on only after them.
        problem = (replace(model, now=None) if done else model).problem
        with cancelled_by(cancel):
            return advise(
                problem,
                keywords.jobs_in(done, problem),
                keywords.readings_in(wear),
                now=model.now,
                plan=keywords.followed_plan(plan, model, problem),
                seed=seed,
                time_limit=time_limit,
                on_progress=on_progress,
            )

    @with_notices
    def record(
        self,
        job: str | None = None,
        *,
        started: Time = None,
        finished: Time = None,
        remaining: float | timedelta | str | None = None,
        machine: str | None = None,
        wear: Pairs = None,
        maintained: Names = None,
        replaced: Names = None,
        down: str | None = None,
        until: Time = None,
        now: Time = None,
        plan: AnyPlan = None,
        set: Pairs = None,
    ) -> "Advice":
        """Add a start, a finish or a breakdown to the progress table, and say what to do next.

        Parameters
        ----------
        job, machine
            The job that has started or finished, and where.
        started, finished, remaining
            Its times, and how long it still needs. With none of these, it has finished now.
        wear, maintained, replaced
            The readings by component, and the components that were maintained or replaced since.
        down, until
            A machine that has broken down, and when it will work again.
        now
            The time now. The default is the clock's.
        plan, set
            As for `Project.advise`.
        """
        from hybridopt.advice.result import ALL_DONE
        from hybridopt.files.progress.recording import enter
        from hybridopt.files.progress.request import RecordRequest
        from hybridopt.model.progress.remaining import AllDoneError

        with muted("note"):  # How the tables are read was said when the plan was made.
            model = keywords.open_model(self.model, set)
        ledger = model.ledger
        if not ledger.paths:
            remedy = 'At its top, add progress = "progress.csv".'
            raise InputError(f"{self.model}: it names no table. {remedy}")
        record, time_now = RecordRequest(
            job=keywords.name_in(job),
            started=started,
            finished=finished,
            remaining=remaining,
            machine=keywords.name_in(machine),
            wear=keywords.readings_in(wear),
            maintained=keywords.names_in(maintained),
            replaced=keywords.names_in(replaced),
            down=keywords.name_in(down),
            until=until,
            now=now,
        ).read(ledger)
        followed = keywords.followed_plan(plan, model, ledger.whole)
        receipt = enter(ledger, record, followed)
        note(_confirmation(receipt.row, ledger.whole, ledger.paths[-1]))
        try:
            problem = ledger.remaining(receipt.records, time_now)
        except AllDoneError:
            return ALL_DONE
        return _advice_after(problem, followed, receipt.machine)

    @with_notices
    def fit(
        self,
        *,
        failure: float | None = None,
        log: File | None = None,
        plot: File | None = None,
        **options: Any,
    ) -> "Fit":
        """Find the simplest model of wear that the readings support. Needs the `fit` extra.

        Parameters
        ----------
        failure, **options
            As for the function `fit`. The option `wear` names the component.
        log
            An inspection log, to fit together with the readings in the model's progress.
        plot
            Where to save a picture of the fit. If that fails, the error has the `result`.
        """
        from hybridopt.files.progress.fitting import fit_file

        if plot is not None:
            inputs = [self.model] if self.model.exists() else []
            check_output(Path(plot), (".png", ".svg", ".pdf"), inputs)
        fitted = fit_file(self.model, options, failure, Path(log) if log else None)
        for warning in fitted.warnings:
            warn(warning)
        if plot is not None:
            save_plot(fitted, Path(plot))
        return fitted


@dataclass(repr=False, eq=False)
class NewProject(Project):
    """What `Project.init` returns: the project, ready to solve, and what was written for it.

    Attributes
    ----------
    files
        The files that were written.
    todo
        The keys that the model marks TODO, since they are guesses or missing.
    notices
        The notes and warnings that were given on the way.
    """

    model: Path
    files: Sequence[Path]
    todo: Sequence[str] = ()
    draft: "Draft | None" = None
    notices: Sequence[Notice] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON document of `init`, with how a job table was read."""
        written = {"model": str(self.model), "files": [*map(str, self.files)], "todo": [*self.todo]}
        return {"format": 1, **written, **(self.draft.to_dict() if self.draft else {})}


def _default_workers(settings: Algorithm, name: str | None, time_limit: float | None) -> int:
    """Take the model's number or, if it gives none, the cores that a built-in search can use."""
    from hybridopt.algorithms.registry import BUILT_IN
    from hybridopt.processes import default_workers

    if "workers" in settings.model_fields_set or (name or settings.name) not in BUILT_IN:
        return settings.workers
    seconds = time_limit or settings.time_limit
    return default_workers(seconds) if isinstance(seconds, Real) else 1  # `solve` refuses others.


def _with_thresholds(
    plan: Plan, problem: Problem, opportunistic: float | None, preventive: float
) -> Plan:
    """Give every component the same thresholds, and drop the plan's limits."""
    opportunistic = preventive if opportunistic is None else opportunistic
    with prefixed("thresholds: "):
        same = Thresholds(opportunistic=opportunistic, preventive=preventive)
    if plan.limits:
        note("The plan's limits are dropped, since `preventive` overrides them.")
    return plan.replace(thresholds={each.name: same for each in problem.components}, limits={})


def _advice_after(problem: Problem, plan: Plan | None, machine: str | None) -> "Advice":
    """Advise without a search. The row is saved by now, so a plan that does not fit is no error."""
    from hybridopt.advice.quick import quick_advice

    try:
        return quick_advice(problem, plan, machine)
    except InputError as error:
        warn(f"the plan does not fit, and is not followed: {error}")
        return quick_advice(problem, None, machine)


def _confirmation(row: "Record | None", problem: Problem, path: Path) -> str:
    from hybridopt.report.words import length, moment

    if row is None:
        return f"{path} has that already, so nothing was added."
    if row.down_until is not None:
        return f"Recorded {row.machine} as down until {moment(problem, row.down_until)} in {path}."
    work = "maintenance" if row.has_maintenance else "reading"
    what = repr(row.job) if row.job else f"the {work} of {', '.join(row.components)}"
    what += " as started" if row.is_running else ""
    where = f" on {row.machine}" if row.machine and problem.shop.has_several else ""
    when = "" if row.time is None else f" at {moment(problem, row.time)}"
    left = "" if row.remaining is None else f", with {length(problem, row.remaining)} left,"
    return f"Recorded {what}{where}{when}{left} in {path}."
