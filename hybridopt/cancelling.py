"""Cancelling a search from another thread, which then ends just as it does after Ctrl-C."""

from contextlib import AbstractContextManager
from contextvars import ContextVar
from threading import Event

from hybridopt.context import setting

_callers_event: ContextVar[Event | None] = ContextVar("callers_event", default=None)
_heeded_event: ContextVar[Event | None] = ContextVar("heeded_event", default=None)


def cancelled_by(event: Event | None) -> AbstractContextManager[None]:
    """Let the event, once it is set, cancel the searches that run within the block."""
    return setting(_callers_event, event)


def cancellable() -> AbstractContextManager[None]:
    """Mark a search that can return its best plan so far. No other work is ever cut short."""
    return setting(_heeded_event, _callers_event.get())


def raise_if_cancelled() -> None:
    """Interrupt a search that has been cancelled, but only once, so that it can tidy up."""
    if (event := _heeded_event.get()) is not None and event.is_set():
        _heeded_event.set(None)
        raise KeyboardInterrupt
