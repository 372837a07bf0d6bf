"""`hybridopt init`."""

import sys
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any

import typer

from hybridopt.cli import options
from hybridopt.cli.terminal import say
from hybridopt.errors import InputError, listed
from hybridopt.outputs import make_folder, write_text


def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Created if it does not exist.")],
    jobs: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your job table, to write a model around.")
    ] = None,
    log: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your inspection log, to fit wear to.")
    ] = None,
    failure: Annotated[
        float | None, typer.Option(metavar="X", help="The reading at which a part has failed.")
    ] = None,
    overrides: options.Overrides = None,
) -> None:
    """Start a project: a model around your own files, or an invented example to edit."""
    if jobs is not None:
        _write_model(folder, jobs, log, failure, overrides or [])
    elif log or overrides or failure is not None:
        raise InputError("--log, --failure and --set go with a job table. Give --jobs FILE too.")
    else:
        _write_example(folder)


def _write_example(folder: Path) -> None:
    templates = sorted(files("hybridopt.cli").joinpath("templates").iterdir(), key=str)
    _refuse_to_overwrite(folder, [template.name for template in templates])
    make_folder(folder)
    for template in templates:
        write_text(folder / template.name, template.read_text(encoding="utf-8"))
        say(f"Wrote {folder / template.name}")
    say(f"\nThe data in them is invented. Next: hybridopt solve {folder / 'model.toml'}")


def _write_model(
    folder: Path, jobs: Path, log: Path | None, failure: float | None, overrides: list[str]
) -> None:
    from hybridopt.cli import init_display
    from hybridopt.files.drafting.draft import draft_model, write_draft
    from hybridopt.files.drafting.interview import interview, survey
    from hybridopt.files.overrides import parse_overrides
    from hybridopt.files.tables.questions import UnansweredError

    path = folder / "model.toml"
    _refuse_to_overwrite(folder, [path.name])
    settings: dict[str, Any] = parse_overrides(overrides)
    drafter = partial(draft_model, jobs, log, failure)
    try:
        if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
            settings = interview(drafter, settings, init_display.ask)
        draft = drafter(settings)
        marked = write_draft(draft, path)
    except UnansweredError:
        flags = {"--jobs": jobs, "--log": log, "--failure": failure}
        command = ["hybridopt", "init", str(folder)]
        command += [str(word) for pair in flags.items() if pair[1] is not None for word in pair]
        init_display.list_questions(jobs, survey(drafter, settings), command, settings)
        raise typer.Exit(2) from None
    except InputError as error:
        hint = '\nGive init a key as --set "KEY=VALUE", and it goes into the model.'
        raise InputError(f"{error}{hint if ' = ' in str(error) else ''}") from None
    init_display.show_draft(draft, path, marked)


def _refuse_to_overwrite(folder: Path, names: list[str]) -> None:
    if present := [name for name in names if (folder / name).exists()]:
        raise InputError(f"{folder}: it already has {listed(present)}. Choose another folder.")
