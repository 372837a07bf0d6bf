import ast
import json
import re

import pytest

from hybridopt.cli.terminal import with_flags
from tests.cases import PAPER, ROOT


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("`down` needs `until`.", "--down needs --until."),
        (
            'Set `date_order = "dmy"` or `date_order = "mdy"`.',
            "Set --date-order dmy or --date-order mdy.",
        ),
        ('with `jobs = "my orders.csv"`', 'with --jobs "my orders.csv"'),
        (
            "The model's job '`now`' isn't done. Give `now`.",
            "The model's job '`now`' isn't done. Give --now.",
        ),
    ],
)
def test_keywords_are_shown_as_flags_and_users_names_are_not(message, shown):
    assert with_flags(message) == shown


def test_an_error_names_the_flag(cli):
    assert (
        "--opportunistic needs --preventive"
        in cli("evaluate", PAPER, "--opportunistic", 1, code=2).stderr
    )


def test_now_first_and_pin_reach_the_plan(cli):
    machines = 'machines=[{name = "Lathe"}, {name = "Mill"}]'
    flags = (
        "--now",
        7,
        "--first",
        2,
        "--pin",
        "2=Mill",
        "--set",
        machines,
        "--set",
        "components=[]",
    )
    document = json.loads(cli("solve", PAPER, "--algorithm", "rule", *flags, "--json").stdout)
    [job] = [job for job in document["jobs"] if job["name"] == "2"]
    assert (job["machine"], job["start"]) == ("Mill", 7)


@pytest.mark.slow
def test_no_message_outside_the_command_line_names_a_flag():
    """A drafted model's comments are exempt: they quote whole commands, to whoever opens it."""
    flagged = set()
    for path in (ROOT / "hybridopt").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        texts = [
            node for node in nodes if isinstance(node, ast.Constant) and id(node) not in docstrings
        ]
        if path.parent.name != "cli" and any(re.search(r"(^|\s)--\w", str(t.value)) for t in texts):
            flagged.add(path.name)
    assert flagged == {"draft.py"}
