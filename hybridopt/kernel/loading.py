"""Getting the kernel ready before a search, and saying so if that means compiling it."""

import logging
import threading
import time
from typing import Any

import numpy as np
from numba import typeof
from numba.core import event

from hybridopt.kernel import layout
from hybridopt.kernel.compiling import cache_folder
from hybridopt.kernel.gradient import compare_limits
from hybridopt.kernel.layout import Schedule, Shop, Singles, Tails, Trace
from hybridopt.kernel.play import play_plans
from hybridopt.kernel.racing import Arcs, Moves, try_moves
from hybridopt.kernel.replay import complete_trace, fit_tails
from hybridopt.kernel.stepping import play_steps

_log = logging.getLogger(__name__)
_lock = threading.Lock()


class _Announcer(event.Listener):
    has_spoken = False

    def on_start(self, event: Any) -> None:
        if self.has_spoken:
            return
        self.has_spoken = True
        _log.info("Compiling the search. This takes some seconds, and is needed only once.")
        if cache_folder() is None:
            _log.warning("The result cannot be kept. Set NUMBA_CACHE_DIR to a folder of yours.")

    def on_end(self, event: Any) -> None:
        pass


def load_kernel() -> float:
    """From the cache if it is there. Returns the seconds that went on compiling instead."""
    began, announcer = time.monotonic(), _Announcer()
    with _lock, event.install_listener("numba:compile", announcer):
        for function, arguments in example_calls().items():
            if not function.signatures:
                function.compile(tuple(map(typeof, arguments)))
    return time.monotonic() - began if announcer.has_spoken else 0.0


def example_calls() -> dict[Any, tuple[Any, ...]]:
    """Arguments of the right types for each function that Python calls."""

    def singles(axes: int) -> Singles:
        return np.zeros((1,) * axes, np.float32)

    ints, int_table = np.zeros(1, np.intp), np.zeros((1, 1), np.intp)
    floats, float_table = np.zeros(1), np.zeros((1, 1))
    shop = Shop(np.zeros(1, layout.JOB), np.zeros(1, layout.PART), 0.0, 0.0, False)
    limits, draws, states = singles(3), singles(5), singles(4)
    replay = shop, Schedule(ints, limits), draws, Trace(states, floats, floats, ints)
    tails = Tails(0, singles(1), floats, singles(2), singles(2))
    return {
        play_plans: (shop, int_table, singles(4), draws, states, floats),
        play_steps: (shop, limits, draws, singles(1), int_table, states, float_table),
        complete_trace: replay,
        fit_tails: (*replay, tails),
        try_moves: (*replay, tails, Moves(int_table, floats, 0, 0.0), Arcs(ints, ints, ints), ints),
        compare_limits: (*replay, tails, int_table, singles(3), singles(3), float_table),
    }
