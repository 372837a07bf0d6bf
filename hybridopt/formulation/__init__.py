"""The Pyomo models: eqs. 1-8 as a MIP, and the joint eqs. 10-14. Read `scheduling.py` first."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hybridopt.formulation.joint import joint_model, set_plan
    from hybridopt.formulation.scheduling import scheduling_model, write_model
    from hybridopt.formulation.solver import solve_model

__all__ = ["joint_model", "scheduling_model", "set_plan", "solve_model", "write_model"]

# Pyomo takes seconds to import, and most runs never need it.
_HOMES = dict(zip(__all__, ("joint", "scheduling", "joint", "solver", "scheduling"), strict=True))


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
