"""Cancelling a search from another thread, which then ends just as it does after Ctrl-C."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

_callers_event: ContextVar[Event | None] = ContextVar("callers_event", default=None)
_heeded_event: ContextVar[Event | None] = ContextVar("heeded_event", default=None)


@contextmanager
def cancelled_by(event: Event | None) -> Iterator[None]:
    """Let the event, once it is set, cancel the searches that run within the block."""
    token = _callers_event.set(event)
    try:
        yield
    finally:
        _callers_event.reset(token)


@contextmanager
def cancellable() -> Iterator[None]:
    """Mark a search that can return its best plan so far. No other work is ever cut short."""
    token = _heeded_event.set(_callers_event.get())
    try:
        yield
    finally:
        _heeded_event.reset(token)


def raise_if_cancelled() -> None:
    """Interrupt a search that has been cancelled, but only once, so that it can tidy up."""
    if (event := _heeded_event.get()) is not None and event.is_set():
        _heeded_event.set(None)
        raise KeyboardInterrupt
