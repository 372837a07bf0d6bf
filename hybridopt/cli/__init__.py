"""The command line: it only parses flags and prints results. `app` does the work.

Start at `commands.py`.
"""

from hybridopt.cli.app import main

__all__ = ["main"]
