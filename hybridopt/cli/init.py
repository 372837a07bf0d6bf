"""`hybridopt init`."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from hybridopt.cli.terminal import say
from hybridopt.errors import InputError, listed
from hybridopt.outputs import make_folder, write_text


def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Created if it does not exist.")],
) -> None:
    """Start a project: a model, and tables of jobs, changeovers and inspections to edit."""
    templates = sorted(files("hybridopt.cli").joinpath("templates").iterdir(), key=str)
    if present := [each.name for each in templates if (folder / each.name).exists()]:
        raise InputError(f"{folder}: it already has {listed(present)}. Choose another folder.")
    make_folder(folder)
    for template in templates:
        write_text(folder / template.name, template.read_text(encoding="utf-8"))
        say(f"Wrote {folder / template.name}")
    say(f"\nThe data in them is invented. Next: hybridopt solve {folder / 'model.toml'}")
