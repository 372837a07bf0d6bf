"""Getting the answers that a draft needs: one by one, or listing all questions at once."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from hybridopt.errors import InputError
from hybridopt.files.drafting.draft import Draft
from hybridopt.files.tables.questions import Question, UnansweredError
from hybridopt.notices import muted, warn

Settings = dict[str, Any]
"""Values for the model, by their dotted keys."""
Drafter = Callable[[Mapping[str, Any]], Draft]


class Survey(NamedTuple):
    """Every question that comes up if each is given its likeliest answer."""

    questions: list[Question]
    answers: Settings
    """The settings that were given, with those answers added."""
    checks: list[Question]
    """The questions that need no answer, since the usual reading is taken."""
    obstacle: InputError | None
    """What stops the draft even with those answers."""


class OpenQuestionsError(UnansweredError):
    """An error that no model can be written yet, with a `survey` of all the open questions."""

    def __init__(self, first: UnansweredError, survey: Survey) -> None:
        super().__init__(str(first), survey.questions)
        self.survey = survey


def interview(
    draft: Drafter, settings: Mapping[str, Any], ask: Callable[[Question], Mapping[str, Any]]
) -> Settings:
    """Return the settings with the answers added. An answer may bring up further questions."""
    answered, checked = dict(settings), set[str]()
    questions = _questions(draft, answered)
    # A usual reading is offered once, but what stops the draft is asked until it is settled.
    while waiting := [each for each in questions if each.is_pressing or each.topic not in checked]:
        answer = ask(waiting[0])
        try:
            questions = _questions(draft, {**answered, **answer})
        except InputError as error:
            warn("That answer leads to an error: %s\nTry another, or stop with Ctrl-C.", error)
            continue
        answered |= answer
        checked.add(waiting[0].topic)
    return answered


def survey(draft: Drafter, settings: Mapping[str, Any]) -> Survey:
    """Find all questions, also those that only come up once others are answered."""
    found: dict[str, Question] = {}
    answers = dict(settings)
    while True:
        try:
            questions = _questions(draft, answers)
        except InputError as error:
            return Survey([*found.values()], answers, [], error)
        if not any(each.is_pressing for each in questions):
            return Survey([*found.values()], answers, questions, None)
        question = questions[0]
        if question.text in found:
            return Survey([*found.values()], answers, [], InputError(str(question)))
        found[question.text] = question
        answers |= question.choices[0].settings


def _questions(draft: Drafter, settings: Mapping[str, Any]) -> list[Question]:
    try:
        with muted("note", "warning"):
            return draft(settings).export.questions
    except UnansweredError as error:
        if not error.questions[0].choices:  # Only a change to the table will do.
            raise InputError(str(error)) from None
        return error.questions
