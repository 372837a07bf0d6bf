"""Notes and warnings for the user. They go to the logger, and come back on the result."""

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import replace
from functools import wraps
from typing import Any, Literal, ParamSpec, Self, TypeVar

from hybridopt.context import setting

Level = Literal["note", "warning"]
Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

_log = logging.getLogger("hybridopt")
_collected: ContextVar[list["Notice"] | None] = ContextVar("collected", default=None)
_muted: ContextVar[tuple[Level, ...]] = ContextVar("muted", default=())


class Notice(str):
    """A sentence for the user, such as how a table was read or what was assumed.

    Attributes
    ----------
    level
        "note" for what was done, or "warning" for what may be wrong.
    """

    level: Level

    def __new__(cls, text: str, level: Level = "note") -> Self:
        notice = super().__new__(cls, text)
        notice.level = level
        return notice


def note(text: str, *values: object) -> None:
    """Tell the user what was done. Any values fill the text, as they do in `logging`."""
    _tell(Notice(text % values if values else text, "note"), logging.INFO)


def warn(text: str, *values: object) -> None:
    """Tell the user what may be wrong. Any values fill the text, as they do in `logging`."""
    _tell(Notice(text % values if values else text, "warning"), logging.WARNING)


def _tell(notice: Notice, logging_level: int) -> None:
    if notice.level in _muted.get():
        return
    if (collected := _collected.get()) is not None:
        collected.append(notice)
    _log.log(logging_level, "%s", notice, stacklevel=3)


def muted(*levels: Level) -> AbstractContextManager[None]:
    """Drop the notices of these levels, such as while a file is read for the second time."""
    return setting(_muted, (*_muted.get(), *levels))


def with_notices(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Make a function put the notices that arise while it runs on its result, a dataclass."""

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        collected: list[Notice] = []
        with setting(_collected, collected):
            answer: Any = function(*arguments, **keywords)
        return replace(answer, notices=tuple(collected))

    return call
