"""`hybridopt init`."""

from importlib.resources import files
from pathlib import Path
from textwrap import fill, wrap
from typing import TYPE_CHECKING, Annotated

import typer

from hybridopt.cli import options
from hybridopt.cli.terminal import plain, say, tell
from hybridopt.errors import InputError, listed
from hybridopt.outputs import make_folder, write_text

if TYPE_CHECKING:
    from hybridopt.files.jobs.field_table import FieldTable

_WIDTH = 80
_MOST_FOR_HEADERS = 32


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
        _write_model(folder / "model.toml", jobs, log, failure, overrides or [])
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
    path: Path, jobs: Path, log: Path | None, failure: float | None, overrides: list[str]
) -> None:
    from hybridopt.files.drafting.draft import draft_model
    from hybridopt.files.drafting.saving import write_draft
    from hybridopt.files.overrides import parse_overrides

    _refuse_to_overwrite(path.parent, [path.name])
    settings = parse_overrides(overrides)
    try:
        draft = draft_model(jobs, log, failure, settings)
        marked = write_draft(draft, path)
    except InputError as error:
        hint = '\nGive init a key as --set "KEY=VALUE", and it goes into the model.'
        raise InputError(f"{error}{hint if ' = ' in str(error) else ''}") from None
    for table in draft.export.tables:
        _show_columns(table, draft.data["time_unit"])
    for warning in draft.fit_warnings:
        tell(f"Warning: {warning}")
    say(f"Wrote {path}")
    if marked:
        say(fill(f"Fill in what it marks TODO: {', '.join(marked)}.", _WIDTH))
    say(f'Next: hybridopt solve "{path}"' if " " in str(path) else f"Next: hybridopt solve {path}")


def _refuse_to_overwrite(folder: Path, names: list[str]) -> None:
    if present := [name for name in names if (folder / name).exists()]:
        raise InputError(f"{folder}: it already has {listed(present)}. Choose another folder.")


def _show_columns(table: "FieldTable", time_unit: str) -> None:
    from rich.cells import cell_len, chop_cells

    from hybridopt.files.jobs.notices import uses_of

    uses, sheet = uses_of(table, time_unit), table.table.sheet.name
    say(f"{table.path.name}{'' if sheet is None else f', sheet {sheet!r}'}:")
    headers = {
        column: plain(" ".join(column.header.text.split())) or f"column {number}"
        for number, column in enumerate(table.table.columns, 1)
    }
    width = min(max(map(cell_len, headers.values())), _MOST_FOR_HEADERS)
    for column, header in headers.items():
        *above, last = chop_cells(header, width)
        for line in above:
            say(f"  {line}")
        lead = f"  {last}{' ' * (width - cell_len(last))}  "
        for line in wrap(uses.get(column, "ignored"), _WIDTH - cell_len(lead)):
            say(lead + line)
            lead = " " * cell_len(lead)
    for note in table.table.notes:
        sentence = f"{note[0].upper()}{note[1:]}."
        say(fill(sentence, _WIDTH, initial_indent="- ", subsequent_indent="  "))
    say()
