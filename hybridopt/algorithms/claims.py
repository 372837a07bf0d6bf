"""What a result may claim: its status and its bound."""

from hybridopt.algorithms.run import Outcome
from hybridopt.errors import InputError
from hybridopt.evaluation.result import Evaluation

_ROUNDING = 1e-9
_SOLVERS_TOLERANCE = 1e-6
_STANDARD_ERRORS = 6


def status_and_bound(
    outcome: Outcome, own: Evaluation, best: Evaluation, known_bound: float
) -> tuple[str, float]:
    """`own` is the outcome's plan, and `best` the better of that and the start.

    Raises `InputError` if the algorithm claims a bound that `best` is below.
    """
    claimed = own.objective if outcome.status == "optimal" else outcome.bound
    if not claimed <= best.objective + _uncertainty(best):
        raise InputError(
            f"it claims that no plan is below {claimed:g}, but there is one at "
            f"{best.objective:g}. Return a bound, or the status optimal, only if it is proved."
        )
    bound = max(known_bound, claimed)
    if best.standard_error is None and abs(best.objective - bound) <= _ROUNDING * bound:
        return "optimal", best.objective
    if best is not own and outcome.status == "optimal_order":
        return "finished", bound
    return outcome.status, bound


def _uncertainty(evaluation: Evaluation) -> float:
    relative = _SOLVERS_TOLERANCE + (evaluation.error_estimate or 0)
    return relative * evaluation.objective + _STANDARD_ERRORS * (evaluation.standard_error or 0)
