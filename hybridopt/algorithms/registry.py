"""Finding an algorithm by its name, and checking that it suits the settings and the problem."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from hybridopt.algorithms import options
from hybridopt.algorithms.run import AlgorithmFunction
from hybridopt.errors import InputError, prefixed, suggest
from hybridopt.model import Algorithm, Problem
from hybridopt.model.base import Frozen
from hybridopt.model.capabilities import ALGORITHMS, SIMULATION, Feature
from hybridopt.notices import warn

# Each name's options. The algorithm is that function of that module, imported only when chosen.
BUILT_IN: dict[str, type[Frozen]] = {
    "hybrid": options.HybridOptions,
    "ga": options.GaOptions,
    "anneal": options.AnnealOptions,
    "exact": options.NoOptions,
    "mip": options.MipOptions,
    "rule": options.NoOptions,
}


@contextmanager
def importing_from(folder: Path) -> Iterator[None]:
    """Let a user's algorithm be imported from this folder, or from the current one."""
    added = [str(folder.absolute()), str(Path.cwd())]
    sys.path += added
    try:
        yield
    finally:
        for entry in added:
            del sys.path[-1 - sys.path[::-1].index(entry)]


def find_algorithm(name: str) -> AlgorithmFunction:
    """Import a built-in algorithm, or a user's own that is named as `module:function`."""
    if name in BUILT_IN:
        return getattr(import_module(f"hybridopt.algorithms.{name}"), name)
    module_name, _, function_name = name.partition(":")
    if not function_name or not all(part.isidentifier() for part in module_name.split(".")):
        raise InputError(
            f"algorithm.name: there is no algorithm {name!r}. {suggest(name, BUILT_IN)} "
            "Your own is named as module:function."
        )
    try:
        module = import_module(module_name)
    except ImportError as error:
        raise InputError(
            f"algorithm.name: cannot import {module_name!r} ({error}). "
            "Put it beside the model file or in the current folder, or install it."
        ) from None
    if not callable(function := getattr(module, function_name, None)):
        functions = [key for key, value in vars(module).items() if callable(value)]
        raise InputError(
            f"algorithm.name: {module_name!r} has no function {function_name!r}. "
            + suggest(function_name, functions)
        )
    return function


def checked_settings(settings: Algorithm) -> Algorithm:
    """Check the settings, and drop other built-in algorithms' keys, so one file can serve all."""
    if settings.name not in BUILT_IN:
        return settings
    own = BUILT_IN[settings.name].model_fields
    known = list(Algorithm.model_fields)
    known += [key for each in BUILT_IN.values() for key in each.model_fields]
    for key in settings.options:
        if key not in known:
            raise InputError(f"algorithm.{key}: unknown key. {suggest(key, known)}")
        if key not in own:
            warn("algorithm.%s is ignored: %s does not use it.", key, settings.name)
    kept = {key: value for key, value in settings.options.items() if key in own}
    with prefixed("algorithm."):
        BUILT_IN[settings.name](**kept)
    return Algorithm(**settings.model_dump(include=set(Algorithm.model_fields)), **kept)


def check_applies(problem: Problem) -> None:
    """Refuse a built-in algorithm that cannot handle the problem, and name those that can."""
    name = problem.algorithm.name
    able = [
        algorithm
        for algorithm, methods in ALGORITHMS.items()
        if any(method.handles(problem) for method in methods)
    ]
    if name in ALGORITHMS and name not in able:
        wears = bool(problem.components)
        fitting = [each for each in ALGORITHMS[name] if (Feature.WEAR in each.features) == wears]
        obstacle = (fitting or ALGORITHMS[name])[-1].obstacle(problem)
        raise InputError(f"algorithm.name: {name} does not apply here: {obstacle}. Use {able[0]}.")


def keeps_to_thresholds(name: str) -> bool:
    """Tell whether this is a built-in algorithm that gives only threshold-only plans."""
    methods = ALGORITHMS.get(name, [SIMULATION])
    return not any(Feature.LIMITS in method.features for method in methods)
