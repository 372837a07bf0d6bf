"""Which oracle suits a problem."""

from hybridopt.problem import Problem
from hybridopt.search.clock import Clock
from hybridopt.search.no_wear.oracle import NoWearOracle
from hybridopt.search.oracle import Oracle
from hybridopt.search.quadrature.oracle import QuadratureOracle, is_affordable


def must_simulate(problem: Problem) -> bool:
    return bool(problem.components) and (problem.looks_ahead or not is_affordable(problem))


def oracle_for(problem: Problem, clock: Clock | None = None) -> Oracle:
    """The most exact one. If the kernel has to be compiled first, `clock` stands still for that."""
    if not must_simulate(problem):
        return QuadratureOracle(problem) if problem.components else NoWearOracle(problem)

    # Numba takes half a second to import, and the other problems never need it.
    from hybridopt.kernel.loading import load_kernel
    from hybridopt.search.simulation.oracle import SimulationOracle

    seconds_compiling = load_kernel()
    if clock is not None:
        clock.started += seconds_compiling
    return SimulationOracle(problem)
