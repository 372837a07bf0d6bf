"""Decide, together, how machines run their jobs and at what wear to maintain components."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hybridopt.errors import InputError
from hybridopt.version import __version__

if TYPE_CHECKING:
    from hybridopt.advice.result import Advice
    from hybridopt.algorithms.result import Result
    from hybridopt.algorithms.run import Outcome, Run
    from hybridopt.app.functions import advise, evaluate, fit, solve
    from hybridopt.app.project import NewProject, Project
    from hybridopt.evaluation.result import Evaluation
    from hybridopt.files.model import load
    from hybridopt.files.plans.saving import load_plan, save_plan
    from hybridopt.fitting.result import Fit
    from hybridopt.model import (
        Algorithm,
        Calendar,
        Component,
        Costs,
        Job,
        Machine,
        Maintenance,
        Plan,
        Problem,
        Setups,
        Shift,
        Thresholds,
    )
    from hybridopt.notices import Notice
    from hybridopt.report.page import write_report
    from hybridopt.studies.study import StudyResult, study

__all__ = [
    "Advice",
    "Algorithm",
    "Calendar",
    "Component",
    "Costs",
    "Evaluation",
    "Fit",
    "InputError",
    "Job",
    "Machine",
    "Maintenance",
    "NewProject",
    "Notice",
    "Outcome",
    "Plan",
    "Problem",
    "Project",
    "Result",
    "Run",
    "Setups",
    "Shift",
    "StudyResult",
    "Thresholds",
    "__version__",
    "advise",
    "evaluate",
    "fit",
    "load",
    "load_plan",
    "save_plan",
    "solve",
    "study",
    "write_report",
]

# Imported on first use, so that `hybridopt --help` does not wait for NumPy and SciPy.
_HOMES = {
    "hybridopt.model": (
        "Algorithm",
        "Calendar",
        "Component",
        "Costs",
        "Job",
        "Machine",
        "Maintenance",
        "Plan",
        "Problem",
        "Setups",
        "Shift",
        "Thresholds",
    ),
    "hybridopt.files.model": ("load",),
    "hybridopt.files.plans.saving": ("load_plan", "save_plan"),
    "hybridopt.app.functions": ("advise", "evaluate", "fit", "solve"),
    "hybridopt.app.project": ("NewProject", "Project"),
    "hybridopt.notices": ("Notice",),
    "hybridopt.evaluation.result": ("Evaluation",),
    "hybridopt.algorithms.result": ("Result",),
    "hybridopt.algorithms.run": ("Outcome", "Run"),
    "hybridopt.advice.result": ("Advice",),
    "hybridopt.fitting.result": ("Fit",),
    "hybridopt.report.page": ("write_report",),
    "hybridopt.studies.study": ("StudyResult", "study"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'hybridopt' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
