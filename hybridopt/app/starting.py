"""Writing the first files of a project."""

from collections.abc import Callable, Mapping
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

from hybridopt.errors import InputError, listed
from hybridopt.files.drafting.draft import Draft, draft_model, write_draft
from hybridopt.files.drafting.interview import OpenQuestionsError, interview, survey
from hybridopt.files.tables.questions import Question, UnansweredError
from hybridopt.notices import warn
from hybridopt.outputs import make_folder, write_text


def write_example(folder: Path) -> list[Path]:
    """Copy the invented example into the folder, and list its files."""
    templates = sorted(files("hybridopt.app").joinpath("templates").iterdir(), key=str)
    _refuse_to_overwrite(folder, [template.name for template in templates])
    make_folder(folder)
    for template in templates:
        write_text(folder / template.name, template.read_text(encoding="utf-8"))
    return [folder / template.name for template in templates]


def write_model(
    path: Path,
    jobs: Path,
    log: Path | None,
    failure: float | None,
    settings: Mapping[str, Any],
    ask: Callable[[Question], Mapping[str, Any]] | None,
) -> tuple[Draft, list[str]]:
    """Write a model around the user's files. Returns its draft, and the keys marked TODO."""
    _refuse_to_overwrite(path.parent, [path.name])
    drafter = partial(draft_model, jobs, log, failure)
    try:
        if ask is not None:
            settings = interview(drafter, settings, ask)
        draft = drafter(settings)
        todo = write_draft(draft, path)
    except UnansweredError as error:
        raise OpenQuestionsError(error, survey(drafter, settings)) from None
    for warning in (*map(str, draft.export.questions), *draft.fit_warnings):
        warn(warning)
    return draft, todo


def _refuse_to_overwrite(folder: Path, names: list[str]) -> None:
    if present := [name for name in names if (folder / name).exists()]:
        raise InputError(f"{folder}: it already has {listed(present)}. Choose another folder.")
