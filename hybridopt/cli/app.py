"""The program: its entry point, and the exit codes that all commands share."""

import logging
import os
import sys
from typing import Annotated

import typer

from hybridopt.cli.commands import advise, evaluate, fit, init, record, solve, study
from hybridopt.cli.terminal import NOTICE_HANDLER, tell
from hybridopt.errors import InputError
from hybridopt.version import __version__

app = typer.Typer(
    help="Decide the machines' job orders and their maintenance together.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (init, solve, evaluate, record, advise, fit, study):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"hybridopt {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Exit 0 with a result, 2 for bad input and 1 for anything else."""
    # Set before NumPy loads, which spares it starting threads that would only be switched off.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    logger = logging.getLogger("hybridopt")
    logger.setLevel(logging.INFO)
    logger.handlers = [NOTICE_HANDLER]
    logger.propagate = False
    try:
        app(prog_name="hybridopt")
    except InputError as error:
        tell(f"Error: {error}")
        sys.exit(2)
    except Exception as error:
        if os.environ.get("HYBRIDOPT_DEBUG"):
            raise
        tell(f"Error: {type(error).__name__}: {error}\nSet HYBRIDOPT_DEBUG=1 for a traceback.")
        sys.exit(1)
