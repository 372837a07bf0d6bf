"""Run sections of the benchmark, and put their tables into docs/benchmarks.md."""

import argparse
import logging
import os
import re
from importlib import import_module
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"
SECTIONS = (
    "month", "replanning", "commands", "due_dates", "kernel", "comparison", "ablation", "oracle",
    "tardiness", "formulations", "policy", "scale", "shops", "published", "fitting", "public_logs",
    "curve_worth", "reading", "job_shops", "routings",
)  # fmt: skip
FOLDER_FLAGS = {"tardiness": "orlib"} | dict.fromkeys(
    ("published", "job_shops", "ablation", "public_logs"), "published"
)
"""For the sections that read other people's files."""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)}; by default all")
    parser.add_argument(
        "--orlib", type=Path, metavar="FOLDER", help="holds wt40.txt, wtopt40.txt, ..."
    )
    parser.add_argument(
        "--published", type=Path, metavar="FOLDER", help="holds values.csv, setups/, wear/, ..."
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"no section {', '.join(unknown)}")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    logging.getLogger("hybridopt").setLevel(logging.ERROR)  # Cautions are for planners.
    for name in arguments.sections or SECTIONS:
        flag = FOLDER_FLAGS.get(name)
        folders = [] if flag is None else [getattr(arguments, flag)]
        if None in folders:
            print(f"Skipping {name}: it needs --{flag} FOLDER.")
            continue
        tables = import_module(f"benchmarks.{name}").measure(*folders)
        print(f"{name}\n\n{tables}\n", flush=True)
        before, rest = PAGE.read_text(encoding="utf-8").split(f"<!-- {name} -->")
        after = re.split("<!-- end -->", rest, maxsplit=1)[1]
        PAGE.write_text(f"{before}<!-- {name} -->\n{tables}\n<!-- end -->{after}", encoding="utf-8")


if __name__ == "__main__":
    main()
