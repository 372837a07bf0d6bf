"""The documentation's examples run and print what it shows, and its links lead somewhere.

The blocks of a page run in turn, in one folder that starts with a copy of `models/`:

- A block after "Save this as `NAME`:" is written to that file.
- In a `console` block, each line after `$ ` is run, and the lines below it are its standard output.
- A `python` block is run, and a `text` block straight after it is what it prints.
- Blocks in `sh`, `diff` and any other `text` are only shown.

Output is compared only where a page shows some. `...` stands for anything that is left out, such as
a timing. Spacing is ignored, and a decimal number may be off by a rounding error.

A search in float32 can end in a slightly different plan on another processor. A block whose output
depends on such a plan has the line `<!-- figures vary -->` above it. Its words and job names must
still be the same, and an expected cost within 5%, but other figures and times need only be there.

`make refresh-docs` writes the real output into the pages, and keeps what they leave out.
"""

import os
import re
import shlex
import shutil
from difflib import SequenceMatcher

import pytest

from tests.cases import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNABLE = [page for page in PAGES if re.search("```(console|python)", page.read_text("utf-8"))]
BLOCK = re.compile(
    r"(?:this as\s+`(?P<file>[^`]+)`:\n\n|(?P<varies><!-- figures vary -->\n+))?"
    r"^```(?P<language>\w+)\n(?P<text>.*?)^```(?:\n\n```text\n(?P<printed>.*?)^```)?",
    re.MULTILINE | re.DOTALL,
)
COMMAND = re.compile(r"^\$ hybridopt (?P<arguments>.*)\n(?P<shown>(?:(?!\$ ).*\n)*)", re.MULTILINE)
NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?"
TOKEN = re.compile(
    r"(?P<moment>(?:[A-Z][a-z]{2} )?\d\d [A-Z][a-z]{2} \d\d:\d\d)"
    rf"|(?<=cost: )(?P<cost>{NUMBER})|(?<=cost from now: )(?P<cost_from_now>{NUMBER})"
    rf"|[<>]?(?P<number>{NUMBER})|(?P<rule>-{{3,}})|(?P<word>\w+|\S)"
)
ELLIPSIS = "..."
NOT_YET_WRITTEN = "tests/simulation/test_restarts.py"  # The reader of the guide writes it.


def agree(shown, real, varies):
    """Compare one word, figure or time of the page with one of the real output."""
    kind = shown.lastgroup
    if kind != real.lastgroup:
        return False
    if kind == "rule" or (varies and kind in ("moment", "number")):
        return True
    if kind in ("word", "moment") or "." not in shown[kind]:
        return shown[0] == real[0]
    expected, found = (float(token[kind].replace(",", "")) for token in (shown, real))
    last_place = 10.0 ** -len(shown[kind].partition(".")[2])
    return found == pytest.approx(expected, rel=0.05 if varies else 1e-4, abs=1.5 * last_place)


def matches(shown, real, varies=False):
    """Say whether the output that a page shows is the real one, apart from what it leaves out."""
    tokens = list(TOKEN.finditer(real))
    pieces = [list(TOKEN.finditer(piece)) for piece in shown.split(ELLIPSIS)]
    position = 0
    for number, piece in enumerate(pieces):
        starts = range(position, len(tokens) - len(piece) + 1)
        starts = starts[:1] if number == 0 else starts
        starts = starts[-1:] if number == len(pieces) - 1 else starts
        for start in starts:
            if all(agree(token, tokens[start + at], varies) for at, token in enumerate(piece)):
                position = start + len(piece)
                break
        else:
            return False
    return position == len(tokens)


def refreshed(shown, real):
    """Replace each passage that a page shows by the real lines between its first and its last."""
    lines, passages, position = real.splitlines(), [], 0

    def most_like(line, start):
        likeness = [SequenceMatcher(None, line, each).ratio() for each in lines[start:]]
        return start + likeness.index(max(likeness)) if likeness else start

    old = [each.splitlines() for each in re.split(r"^\.\.\.\n", shown, flags=re.MULTILINE)]
    for number, passage in enumerate(old):
        if passage:
            start = most_like(passage[0], position) if number else 0
            position = most_like(passage[-1], start) + 1 if number < len(old) - 1 else len(lines)
            shortened = [line for line in passage if ELLIPSIS in line]
            passage = [
                next((short for short in shortened if matches(short, line)), line)
                for line in lines[start:position]
            ]
        passages.append("".join(f"{line}\n" for line in passage))
    return f"{ELLIPSIS}\n".join(passages)


def run_blocks(text, folder, cli, capsys):
    """Run a page. Yield each example's span of shown output, real output and whether it varies."""
    namespace = {}
    for block in BLOCK.finditer(text):
        varies = bool(block["varies"])
        if block["file"]:
            (folder / block["file"]).write_text(block["text"], encoding="utf-8")
        elif block["language"] == "python":
            capsys.readouterr()
            exec(block["text"], namespace)
            yield block.span("printed"), capsys.readouterr().out, varies
        elif block["language"] == "console":
            commands = list(COMMAND.finditer(text, *block.span("text")))
            assert "".join(command[0] for command in commands) == block["text"]
            for command in commands:
                real = cli(*shlex.split(command["arguments"])).stdout
                assert real
                yield command.span("shown"), real, varies
        else:
            assert block["language"] in ("sh", "diff", "text")


@pytest.mark.no_cover  # An example is no substitute for a test.
@pytest.mark.timeout(900)  # The tutorial runs some twenty commands, and may have to compile.
@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_examples_print_what_is_shown(page, cli, tmp_path, monkeypatch, capsys):
    if page.name in ("tutorial.md", "wear.md"):
        pytest.importorskip("surpyval")
    shutil.copytree(ROOT / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    text, wrong = page.read_text("utf-8"), []
    examples = list(run_blocks(text, tmp_path, cli, capsys))
    for (start, end), real, varies in reversed(examples):
        if not (shown := text[start:end]):
            continue
        if os.environ.get("REFRESH_DOCS"):
            shown = refreshed(shown, real)
            text = text[:start] + shown + text[end:]
            page.write_text(text, encoding="utf-8")
        if not matches(shown, real, varies):
            line = text.count("\n", 0, start) + 1
            wrong.insert(0, f"{page.name}:{line} shows\n{shown}\nbut the output is\n{real}")
    if wrong:
        pytest.fail("\n".join([*wrong, "If the output is right, run `make refresh-docs`."]), False)


REAL = (
    "Run next: A, from Mon 02 Mar 06:00\nExpected cost: 1,602.73 ± 0.5\nhybrid, 3.6 s: 35% late\n"
)


@pytest.mark.parametrize(
    ("shown", "exactly", "if_figures_vary"),
    [
        (REAL, True, True),
        (REAL.replace("3.6", "...").replace(" ±", "\n  ±"), True, True),
        ("...\nExpected cost: 1,602.74 ± 0.5\n...\n", True, True),
        (REAL.replace("1,602.73", "1,590.00"), False, True),
        (REAL.replace("Mon 02 Mar 06:00", "Tue 03 Mar 07:15").replace("35%", "<1%"), False, True),
        (REAL.replace("1,602.73", "1,400.00"), False, False),
        (REAL.replace("A,", "B,"), False, False),
        (REAL.replace("35% ", ""), False, False),
        ("Expected cost: 1,602.73 ± 0.5\n...\n", False, False),
        ("...\nExpected cost: 1,602.73 ± 0.5\n", False, False),
        ("Run next: A\n", False, False),
        ("...\nlate\n...\nRun next\n...\n", False, False),
    ],
)
def test_comparing_output(shown, exactly, if_figures_vary):
    assert matches(shown, REAL) == exactly
    assert matches(shown, REAL, varies=True) == if_figures_vary


def test_refreshing_keeps_what_is_left_out():
    stale = "...\nExpected cost: 900.10 ± 0.4\nhybrid, ... s: 35% late\n"
    assert refreshed(stale, REAL) == stale.replace("900.10 ± 0.4", "1,602.73 ± 0.5")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
            ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_source_files_and_the_names_in_them_exist(page):
    cited = r"(?:`(\w+)`\s+in\s+)?`(\w+/[\w/]+\.py)`"
    for name, path in re.findall(cited, page.read_text("utf-8").replace(NOT_YET_WRITTEN, "")):
        [source] = [each for each in (ROOT / path, ROOT / "hybridopt" / path) if each.exists()]
        assert not name or re.search(rf"(def|class) {name}\b|\n{name}\b", source.read_text("utf-8"))


def test_the_contributors_worked_example_fits_the_code():
    guide = (ROOT / "docs" / "contributing.md").read_text("utf-8")
    diffs = re.findall(r"^```diff\n--- (\S+)\n(.*?)^```", guide, re.MULTILINE | re.DOTALL)
    assert diffs
    for path, diff in diffs:
        for hunk in diff.split("@@\n"):
            lines, source = hunk.splitlines(True), (ROOT / path).read_text("utf-8")
            before = "".join(line[1:] for line in lines if line[0] != "+")
            after = "".join(line[1:] for line in lines if line[0] != "-")
            # The second is for a reader who has followed the guide, and now runs the tests.
            assert source.count(before) == 1 or after in source, (path, before)
