"""What the terminal and the report open with: what to do now, what is at risk, what changed."""

from collections.abc import Sequence
from dataclasses import dataclass

from hybridopt.algorithms.result import Changes, Move, Promise, Result
from hybridopt.errors import listed
from hybridopt.evaluation.cautions import wear_now
from hybridopt.evaluation.result import AT_RISK_BELOW, Evaluation, ScheduledJob
from hybridopt.files.plans.work_lists import (
    FirstStop,
    WorkList,
    jobs_away,
    leaves_machine,
    likely_completion,
    likely_start,
)
from hybridopt.model import Problem
from hybridopt.report import words
from hybridopt.report.calendar_notes import calendar_notes
from hybridopt.report.job_tables import at_risk_table, is_overdue
from hybridopt.report.loads import machine_loads
from hybridopt.report.words import chance, has_many_machines, length, some, when, with_caveat

_MOST_AWAY, _MOST_MOVES, _MOST_SENTENCES_ALIKE = 5, 8, 3


@dataclass(frozen=True)
class Briefing:
    """The text that a plan opens with."""

    title: str
    steps: list[str]
    """A sentence each: the machines that are down, the stops, the next jobs and those away."""
    unmeasured: list[str]
    risk: str
    """A sentence that says how many orders are at risk, or that none is."""
    at_risk: words.TextTable
    changes: list[str]
    calendar: list[str]
    """The holidays within the plan."""


def briefing_of(evaluation: Evaluation) -> Briefing:
    problem = evaluation.problem
    lists = [load.work_list for load in machine_loads(evaluation)]
    stops = _first_stops(problem, lists)
    changes = evaluation.changes if isinstance(evaluation, Result) else None
    return Briefing(
        title=_title(problem),
        steps=[*_machines_down(problem), *stops, *_next_jobs(problem, lists), *_away(evaluation)],
        unmeasured=_unmeasured(problem),
        risk=_risk(evaluation),
        at_risk=at_risk_table(evaluation),
        changes=[] if changes is None else changes_in_words(changes),
        calendar=calendar_notes(evaluation),
    )


def _title(problem: Problem) -> str:
    past = problem.past
    told = [when(problem, past.now)] if problem.timeline or past.now else []
    if past.done:
        told.append(f"{len(past.done):,} done, {len(problem.jobs):,} to go")
    return f"Do now ({'; '.join(told)})" if told else "Do now"


def _where(work: WorkList) -> str:
    return "" if work.machine is None else f" on {work.machine}"


def _unmeasured(problem: Problem) -> list[str]:
    working = [each for each in problem.components if each.name not in problem.past.failed]
    wear = {each.name: wear_now(each) for each in working if each.unmeasured}
    if len(wear) <= _MOST_SENTENCES_ALIKE:
        sentence = "{} has run since it was measured: its wear is taken as {}."
        return [sentence.format(name, estimate) for name, estimate in wear.items()]
    estimates = some([f"{name} at {estimate}" for name, estimate in wear.items()], separator=", ")
    return [f"These have run since they were measured, so their wear is estimated: {estimates}."]


def _first_stops(problem: Problem, lists: Sequence[WorkList]) -> list[str]:
    """Describe each machine's stop before its first job. Many routine ones share a sentence."""
    stops = [(work, work.first_stop) for work in lists if work.first_stop]
    routine = [", ".join(stop.maintain) + _where(work) for work, stop in stops if not stop.replace]
    if len(routine) <= _MOST_SENTENCES_ALIKE:
        return [_stop(problem, work, stop) for work, stop in stops]
    replacements = [_stop(problem, work, stop) for work, stop in stops if stop.replace]
    return [*replacements, f"Before the first jobs, maintain: {'; '.join(routine)}."]


def _stop(problem: Problem, work: WorkList, stop: FirstStop) -> str:
    actions = {"replace (failed)": stop.replace, "maintain": stop.maintain}
    told = "; ".join(f"{verb}: {', '.join(names)}" for verb, names in actions.items() if names)
    return f"Before the first job{_where(work)}, {told} (a stop of {length(problem, stop.length)})."


def _machines_down(problem: Problem) -> list[str]:
    sentences = []
    for machine, until in problem.past.down.items():
        name = machine if problem.shop.has_several else "The machine"
        sentences.append(f"{name} is down until {when(problem, until)}.")
    return sentences


def _next_jobs(problem: Problem, lists: Sequence[WorkList]) -> list[str]:
    """Say what each machine does next. With many, the table of machines says most of it."""
    steps = []
    for work in lists:
        was_interrupted = work.jobs and problem.past.is_interrupted(work.jobs[0].name)
        if was_interrupted or not has_many_machines(problem):
            steps += _next_on_machine(problem, work)
    if has_many_machines(problem):
        steps.append("The table below has the job that each machine is running, or runs next.")
    return steps


def _next_on_machine(problem: Problem, work: WorkList) -> list[str]:
    if not work.jobs:
        return [f"Run next{_where(work)}: nothing."]
    job = work.jobs[0]
    if problem.past.is_under_way(job.name):
        until = when(problem, leaves_machine(job))
        running = f"Running{_where(work)}: {_name(job)}, until about {until}."
        return [running + "".join(f" Then {_from(problem, each)}." for each in work.jobs[1:2])]
    if not job.running:
        return [f"Run next{_where(work)}: {_from(problem, job)}."]
    was_on = problem.past.running[job.name].machine
    moved = f" It moves from {was_on}." if work.machine not in (None, was_on) else ""
    return [f"Resume{_where(work)}: {_from(problem, job)}.{moved}"]


def _from(problem: Problem, job: ScheduledJob) -> str:
    setup = f", after a setup of {length(problem, job.setup)}" if job.setup else ""
    return f"{_name(job)}, from {when(problem, likely_start(job))}{setup}"


def _away(evaluation: Evaluation) -> list[str]:
    """Name the jobs of no duration that have left, and those that are ready to."""
    problem, jobs = evaluation.problem, jobs_away(evaluation)
    ready = [job for job in jobs if job.wait and job.start <= problem.past.now]
    kinds = {
        "Away": [job for job in jobs if job.running],
        "Send out": [job for job in ready if not job.running],
    }

    def until_back(job: ScheduledJob) -> str:
        return f"{_name(job)}, until {when(problem, likely_completion(job))}"

    return [
        f"{kind}: {some([until_back(job) for job in own], _MOST_AWAY)}."
        for kind, own in kinds.items()
        if own
    ]


def _name(job: ScheduledJob) -> str:
    return job.name.replace("\n", " ")


def _risk(evaluation: Evaluation) -> str:
    problem = evaluation.problem
    promised = [job for job in evaluation.jobs if job.due is not None]
    count = sum(job.is_at_risk for job in promised)
    wears = bool(problem.components)
    if not promised:
        return with_caveat(problem, "No order is at risk: none has a due date.")
    if not count:
        each = f"has a chance of at least {AT_RISK_BELOW:.0%} of being" if wears else "is"
        return with_caveat(problem, f"No order is at risk: each {each} on time.")
    why = f"with less than a {AT_RISK_BELOW:.0%} chance of being on time" if wears else "being late"
    told = f"At risk, {why}: {count:,} of {len(promised):,} with a due date."
    if overdue := sum(is_overdue(problem, job) for job in promised):
        told += f" Of these, {overdue:,} {'is' if overdue == 1 else 'are'} overdue already."
    return told


def changes_in_words(changes: Changes) -> list[str]:
    """Say which jobs came, went, moved or are newly at risk, and what re-planning gained."""
    groups = {"New": changes.added, "Done": changes.done, "No longer listed": changes.removed}
    sentences = [f"{title}: {listed(names)}." for title, names in groups.items() if names]
    sentences.append(_verdict(changes))
    if changes.moved:
        sentences.append(f"Moved: {some([_move(each) for each in changes.moved], _MOST_MOVES)}.")
    if changes.at_risk:
        sentences.append(f"Newly at risk: {some([_endangered(each) for each in changes.at_risk])}.")
    return sentences


def _verdict(changes: Changes) -> str:
    old = "the old order" + (" with the new jobs slotted in" if changes.added else "")
    gain = words.with_error(changes.gain, changes.gain_standard_error)
    if not changes.kept_order:
        old_objective = words.figure(changes.old_order_objective)
        return f"The change gains {gain} against {old} ({old_objective})."
    old += ", but for the moves that are forced" if changes.moved else ""
    return f"Kept {old}: what any other would gain is within the noise."


def _move(move: Move) -> str:
    if move.machine == move.machine_before:
        where = "" if move.machine is None else f" on {move.machine}"
        if move.place == move.place_before:
            return f"{move.job!r} among the other jobs, though it keeps place {move.place}{where}"
        return f"{move.job!r} from place {move.place_before} to {move.place}{where}"
    return f"{move.job!r} from {move.machine_before} to place {move.place} on {move.machine}"


def _endangered(promise: Promise) -> str:
    before = "new" if promise.before is None else f"was {chance(promise.before)}"
    return f"{promise.job!r} ({chance(promise.on_time_probability)} on time; {before})"
