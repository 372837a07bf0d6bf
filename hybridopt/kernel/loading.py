"""Getting the kernel ready before a search, and saying so if that means compiling it."""

import logging
import threading
import time
from collections.abc import Mapping
from typing import Any

from numba import typeof
from numba.core import event

_log = logging.getLogger(__name__)
_lock = threading.Lock()


class _Announcer(event.Listener):
    has_spoken = False

    def on_start(self, event: Any) -> None:
        if self.has_spoken:
            return
        self.has_spoken = True
        _log.info("Compiling the search. This takes some seconds, and is needed only once.")

    def on_end(self, event: Any) -> None:
        pass


def load_kernel(calls: Mapping[Any, tuple[Any, ...]]) -> float:
    """Ready each function for arguments like these, from the cache if it is there.

    Returns the seconds that went on compiling instead.
    """
    began, announcer = time.monotonic(), _Announcer()
    with _lock, event.install_listener("numba:compile", announcer):
        for function, arguments in calls.items():
            function.compile(tuple(map(typeof, arguments)))
    return time.monotonic() - began if announcer.has_spoken else 0.0
