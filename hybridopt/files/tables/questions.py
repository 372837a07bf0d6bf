"""What a table leaves open, as data: each question comes with the keys that answer it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from hybridopt.errors import InputError
from hybridopt.files.toml_writing import as_value

MOST_CHOICES = 8
"""The most columns or sheets that one question offers."""
_MOST_IN_A_MESSAGE = 6


class Urgency(StrEnum):
    """What happens while a question has no answer."""

    NEEDED = "needed"
    """The table cannot be read."""
    DOUBT = "doubt"
    """A model that exists is read with a warning, but no new model is written."""
    CHECK = "check"
    """The usual meaning is taken, with a warning."""


@dataclass(frozen=True)
class Choice:
    """One answer to a question."""

    label: str
    settings: Mapping[str, Any]
    """The dotted keys of the model that give this answer."""
    samples: Sequence[str] = ()
    """Some values of the column that it names."""

    def __str__(self) -> str:
        keys = self.settings.items()
        return " and ".join(f"{key} = {as_value(each)}" for key, each in keys)

    def to_dict(self) -> dict[str, Any]:
        return {"label": self.label, "settings": dict(self.settings), "samples": [*self.samples]}


@dataclass(frozen=True)
class Question:
    """Something that only the user can settle. The likeliest choice comes first."""

    topic: str
    """The key that it is about, such as "jobs.columns.due"."""
    text: str
    choices: Sequence[Choice]
    urgency: Urgency = Urgency.NEEDED

    @property
    def is_pressing(self) -> bool:
        """Whether it must be answered before a new model is written."""
        return self.urgency is not Urgency.CHECK

    def __str__(self) -> str:
        shown = self.choices
        if len(shown) > _MOST_IN_A_MESSAGE:
            shown = [*shown[: _MOST_IN_A_MESSAGE - 1], shown[-1]]
        answers = ", or ".join(map(str, shown))
        return f"{self.text} To settle it, set {answers}." if shown else self.text

    def to_dict(self) -> dict[str, Any]:
        return {
            "topic": self.topic,
            "text": self.text,
            "urgency": self.urgency.value,
            "choices": [choice.to_dict() for choice in self.choices],
        }


class UnansweredError(InputError):
    """A table cannot be read until these questions are answered."""

    def __init__(self, message: str, questions: Sequence[Question] = ()) -> None:
        super().__init__(message)
        self.questions = list(questions)


def unanswered(*questions: Question) -> UnansweredError:
    """Return the error that puts these questions, one to a line."""
    return UnansweredError("\n".join(map(str, questions)), questions)
