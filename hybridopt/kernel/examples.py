"""The types that the lone machine's kernel is compiled for."""

from typing import Any

import numpy as np

from hybridopt.kernel import layout
from hybridopt.kernel.gradient import compare_limits
from hybridopt.kernel.layout import Schedule, Shop, Singles, Tails, Trace
from hybridopt.kernel.play import play_plans
from hybridopt.kernel.racing import Arcs, Moves, try_moves
from hybridopt.kernel.replay import complete_trace, fit_tails
from hybridopt.kernel.stepping import play_steps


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
