"""Which oracle suits a problem."""

from hybridopt.model import Problem
from hybridopt.model.capabilities import is_plain_machine
from hybridopt.search.clock import Clock
from hybridopt.search.exact.no_wear import NoWearOracle
from hybridopt.search.exact.quadrature_oracle import QuadratureOracle, is_affordable
from hybridopt.search.oracle import Oracle


def must_simulate(problem: Problem) -> bool:
    """Tell whether a search has to evaluate wear by simulation, rather than by quadrature."""
    return bool(problem.components) and (problem.looks_ahead or not is_affordable(problem))


def oracle_for(problem: Problem, clock: Clock | None = None, has_lanes: bool = False) -> Oracle:
    """Return the most exact oracle for the problem. `clock` stands still for any compiling."""
    if not must_simulate(problem) and is_plain_machine(problem):
        return QuadratureOracle(problem) if problem.components else NoWearOracle(problem)

    # Numba takes half a second to import, and the other problems never need it.
    from hybridopt.search.compiled.oracle import SimulationOracle
    from hybridopt.search.compiled.simulator import Simulator
    from hybridopt.simulation.kernel.loading import load_kernel

    oracle = SimulationOracle(Simulator(problem, has_lanes))
    (clock or Clock()).started += load_kernel(oracle.example_calls())
    return oracle
