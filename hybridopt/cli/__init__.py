"""The command line: it only parses flags and prints results. `app` does the work."""

from hybridopt.cli.app import main

__all__ = ["main"]
