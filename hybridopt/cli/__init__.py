"""The command line: one thin file per command, each importing its machinery only when run."""

from hybridopt.cli.app import main

__all__ = ["main"]
