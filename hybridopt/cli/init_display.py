"""What `init --jobs` prints: its questions, how it read each column, and the figures to check."""

import os
import shlex
import subprocess
import sys
from collections.abc import Mapping, Sequence
from datetime import datetime, time
from textwrap import wrap
from typing import Any

import typer
from rich.cells import cell_len, chop_cells

from hybridopt.app.project import NewProject
from hybridopt.cli.terminal import NOTICE_HANDLER, WIDTH, plain, say, say_wrapped, tell
from hybridopt.errors import listed
from hybridopt.files.drafting.figures import CheckFigures
from hybridopt.files.drafting.interview import Survey
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.notices import uses_of
from hybridopt.files.overrides import parse_overrides
from hybridopt.files.tables.questions import Choice, Question
from hybridopt.files.toml_writing import as_override
from hybridopt.report.words import counted

_MOST_FOR_HEADERS = 32
_MOST_SHEETS = 100


def ask(question: Question) -> Mapping[str, Any]:
    """Put a question to the user, and return the keys that their answer sets."""
    NOTICE_HANDLER.tell_held_warnings()
    say_wrapped(_sentence(question.text))
    choices = {str(number): choice for number, choice in enumerate(question.choices, 1)}
    for number, choice in choices.items():
        say_wrapped(_described(choice), f"  {number}. ")
    takes_header = ".columns." in question.topic
    prompt = f"Type a number{', another header' if takes_header else ''} or KEY=VALUE"
    while True:
        typed = typer.prompt(prompt).strip()
        if typed in choices or "=" in typed[1:] or (takes_header and not typed.isdecimal()):
            break
        say(f"There is no choice {typed!r}.")
    say()
    if typed in choices:
        return choices[typed].settings
    return parse_overrides([typed]) if "=" in typed else {question.topic: typed}


def list_questions(survey: Survey, given: Mapping[str, Any]) -> None:
    """Print every open question with its choices, and a command that takes the first of each."""
    count = len(survey.questions)
    if count:
        tell(f"Error: {given['jobs']}: {counted(count, 'question')} must be answered first.")
    for number, question in enumerate(survey.questions, 1):
        tell(f"\n{number}. {_sentence(question.text)}")
        for choice in question.choices:
            tell(f"   - {_described(choice)}")
            _tell_whole(f"       {_in_shell(_flags(choice.settings))}")
    for question in survey.checks:
        tell(f"\nTo check as well: {question}")
    if count:
        tell("\nThis command gives the first choice for each. Change any that is wrong:\n")
        command = ["hybridopt", "init", str(given["folder"])]
        for key in ("jobs", "log", "failure"):
            command += [f"--{key}", str(given[key])] if key in given else []
        _tell_whole(_in_shell([*command, *_flags(survey.answers)]))
    if survey.obstacle is not None:
        tell(
            f"\nWith those choices, this remains: {survey.obstacle}"
            if count
            else f"Error: {survey.obstacle}"
        )
        tell('Give init a key as --set "KEY=VALUE", and it goes into the model.')


def _tell_whole(line: str) -> None:
    """Print a line without wrapping it, so that it can be pasted."""
    print(plain(line), file=sys.stderr, flush=True)


def _flags(settings: Mapping[str, Any]) -> list[str]:
    return [word for pair in settings.items() for word in ("--set", as_override(*pair))]


def _in_shell(words: Sequence[str]) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _described(choice: Choice) -> str:
    return f"{choice.label} ({'; '.join(choice.samples)})" if choice.samples else choice.label


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def show_project(project: NewProject) -> None:
    """Print what was written, how any tables were read, and the figures to check."""
    draft, path, marked = project.draft, project.model, project.todo
    if draft is None:
        for file in project.files:
            say(f"Wrote {file}")
        say(f"\nThe data in them is invented. Next: hybridopt solve {path}")
        return
    for table in draft.export.tables:
        _show_columns(table, draft.data["time_unit"])
    NOTICE_HANDLER.tell_held_warnings()
    say(f"Wrote {path}")
    if marked:
        say_wrapped(f"Fill in what it marks TODO: {', '.join(marked)}.")
    if "start" in marked:
        say_wrapped(
            f"The start, {_moment(draft.data['start'])}, is only a guess from the table's dates. "
            "Set it to when the plan begins, or orders that are overdue will look on time."
        )
    if hint := draft.remarks.get("machines"):
        say_wrapped(hint)
    say("\nCheck these figures against your own system:")
    for label, text in _figure_lines(draft.figures).items():
        say_wrapped(text, f"  {label:<12}")
    say(f"\nNext: {_in_shell(['hybridopt', 'solve', str(path)])}")


def _figure_lines(figures: CheckFigures) -> dict[str, str]:
    lines = {
        "Orders": f"{figures.orders:,}",
        "Operations": f"{figures.operations:,}",
        "Work": f"{_hours(figures.hours)} hours",
        "Machines": f"{figures.machines:,}",
        "Due": "no order has a due date",
        "Rows": f"{figures.rows:,}, and none left out",
    }
    if figures.off_machine:
        lines["Operations"] += f", including {figures.off_machine:,} of no duration"
    if figures.unplaced and figures.machines > 1:
        lines["Operations"] += f"; for {figures.unplaced:,}, any machine will do, as none is named"
    if figures.busiest is not None and figures.machines > 1:
        lines["Machines"] += (
            f"; the busiest is {figures.busiest}, with {_hours(figures.busiest_hours)} hours"
        )
    if figures.first_due is not None and figures.last_due is not None:
        lines["Due"] = f"from {_moment(figures.first_due)} to {_moment(figures.last_due)}"
        if figures.orders_without_due:
            lines["Due"] += f"; {counted(figures.orders_without_due, 'order')} with no due date"
    if left_out := [f"{count:,} {why}" for why, count in figures.rows_left_out.items()]:
        lines["Rows"] = f"{figures.rows:,}; left out {', '.join(left_out)}"
    if figures.sheets_left_out:
        lines["Sheets"] = f"not read: {listed(figures.sheets_left_out, _MOST_SHEETS)}"
    return lines


def _hours(hours: float) -> str:
    return f"{hours:,.1f}" if hours >= 10 else f"{hours:.3g}"


def _moment(due: datetime | float) -> str:
    if not isinstance(due, datetime):
        return f"{due:,g}"
    return f"{due:%Y-%m-%d}" if due.time() == time() else f"{due:%Y-%m-%d %H:%M}"


def _show_columns(table: FieldTable, time_unit: str) -> None:
    uses, sheet = uses_of(table, time_unit), table.table.sheet.name
    say(f"{table.path.name}{'' if sheet is None else f', sheet {sheet!r}'}:")
    headers = {column: plain(table.match.label(column)) for column in table.table.columns}
    width = min(max(map(cell_len, headers.values())), _MOST_FOR_HEADERS)
    for (column, header), reading in zip(headers.items(), table.match.readings(), strict=True):
        *above, last = chop_cells(header, width)
        for line in above:
            say(f"  {line}")
        lead, use = f"  {last}{' ' * (width - cell_len(last))}  ", uses.get(column, "ignored")
        if column in uses and len(reading.why) > 1:
            use += f", since {reading.why[-1]}"
        for line in wrap(use, WIDTH - cell_len(lead)):
            say(lead + line)
            lead = " " * cell_len(lead)
    for note in table.table.notes:
        say_wrapped(f"{_sentence(note)}.", "- ")
    say()
