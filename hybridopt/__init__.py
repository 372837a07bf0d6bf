"""Decide, together, a machine's job order and the wear at which its parts are maintained."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hybridopt.errors import InputError
from hybridopt.version import __version__

if TYPE_CHECKING:
    from hybridopt.problem import Algorithm, Component, Job, Maintenance, Plan, Problem, Thresholds

# Imported on first use, so that `hybridopt --help` does not wait for NumPy and SciPy.
_HOMES = {
    "problem": ("Algorithm", "Component", "Job", "Maintenance", "Plan", "Problem", "Thresholds"),
    "evaluation.evaluate": ("evaluate",),
    "evaluation.outlook": ("Evaluation",),
    "algorithms.solve": ("solve",),
    "algorithms.result": ("Result",),
    "algorithms.run": ("Outcome", "Run"),
    "policy.advise": ("advise",),
    "policy.advice": ("Advice",),
    "files.model": ("load",),
    "files.plans": ("load_plan", "save_plan"),
    "files.fit": ("fit",),
    "report": ("write_report",),
    "studies": ("study",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"hybridopt.{module}"), name)
    raise AttributeError(f"module 'hybridopt' has no attribute {name!r}")
