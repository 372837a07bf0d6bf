import json
import subprocess
import sys

import pytest

from tests.cases import DATA, PAPER

SEQUENCE = ("--sequence", "10,2,5,6,3,1,4,8,7,9")


def test_solve_prints_one_json_document_that_is_a_plan(cli, tmp_path):
    solved = json.loads(
        cli("solve", PAPER, "--algorithm", "rule", "--json", "--out", "p.json").stdout
    )
    assert solved == json.loads((tmp_path / "p.json").read_text())
    assert solved.keys() >= {
        "algorithm",
        "seed",
        "status",
        "bound",
        "gap",
        "runtime",
        "evaluations",
    }
    assert (solved["format"], solved["standard_error"], solved["evaluator"]) == (
        1,
        None,
        "quadrature",
    )
    assert solved["jobs"][0].keys() >= {"start", "completion", "downtime", "combinations"}
    again = json.loads(cli("evaluate", PAPER, "--plan", "p.json", "--json").stdout)
    assert again["objective"] == pytest.approx(solved["objective"])


def test_evaluate_speaks_to_a_planner(cli):
    shown = cli("evaluate", PAPER, *SEQUENCE, "--opportunistic", 3.19, "--preventive", 5.8).stdout
    for words in ("2,246.44", "maintain at wear 5.8", "from 3.19", "corrective", "penalty"):
        assert words in shown


def test_mip_proves_the_no_wear_optimum(cli):
    solved = json.loads(cli("solve", PAPER, "--algorithm", "mip", "--ignore-wear", "--json").stdout)
    assert (solved["objective"], solved["status"]) == (pytest.approx(755.33), "optimal")


def test_a_chatty_algorithm_beside_the_model_does_not_spoil_the_json(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from hybridopt import Plan\n"
        "def plan(problem, run):\n"
        "    print('thinking')\n"
        "    return Plan(sequence=[job.name for job in problem.jobs])\n"
    )
    done = cli("solve", PAPER, "--ignore-wear", "--algorithm", "mine:plan", "--json")
    assert json.loads(done.stdout)["sequence"][:2] == ["1", "2"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("solve", "missing.toml"), "missing.toml: there is no such file"),
        (("solve", PAPER, "--set", "components.shap=1"), "paper.toml: components['a'].shap"),
        (("solve", PAPER, "--out", "nowhere/p.json"), "no folder"),
        (("solve", PAPER, "--out", "p.txt"), "must end in"),
        (("solve", PAPER, "--time-limit", "nan"), "time_limit"),
        (("evaluate", PAPER), "--plan"),
        (("evaluate", PAPER, *SEQUENCE), "preventive threshold"),
        (("evaluate", PAPER, "--sequence", "1,1", "--preventive", 5), "repeats '1'"),
        (
            ("evaluate", PAPER, *SEQUENCE, "--preventive", 5, "--opportunistic", 6),
            "above preventive",
        ),
        (("advise", PAPER, "--wear", "a"), "NAME=LEVEL"),
    ],
)
def test_bad_input_exits_2(cli, arguments, message):
    done = cli(*arguments, code=2)
    assert message in done.stderr
    assert not done.stdout


def test_inputs_are_never_overwritten(cli, tmp_path):
    cli("init", "shop")
    before = (tmp_path / "shop" / "jobs.csv").read_text()
    assert "already has" in cli("init", "shop", code=2).stderr
    assert "inputs" in cli("solve", "shop/model.toml", "--out", "shop/jobs.csv", code=2).stderr
    assert (tmp_path / "shop" / "jobs.csv").read_text() == before


def test_names_stay_text_in_the_terminal(cli, tmp_path):
    names = ["[red]x[/red]", "=1+1", "\\u001b[2J"]
    jobs = ", ".join(f'{{ name = "{name}", duration = 1 }}' for name in names)
    (tmp_path / "m.toml").write_text(f"jobs = [{jobs}]")
    shown = cli("solve", "m.toml").stdout
    assert all(name in shown for name in ("[red]x[/red]", "=1+1", "\\x1b[2J"))


# Ctrl-C arrives just as the command first waits for a child process, however fast the machine is.
INTERRUPTED_COMMAND = """
import concurrent.futures, signal
wait = concurrent.futures.wait

def interrupt_once(*arguments, **options):
    if not interrupted:
        interrupted.append(True)
        signal.raise_signal(signal.SIGINT)
    return wait(*arguments, **options)

interrupted = []
signal.signal(signal.SIGINT, signal.default_int_handler)
concurrent.futures.wait = interrupt_once
from hybridopt.cli import main
main()
"""


@pytest.mark.parametrize("flags", [("--workers", "2"), ("--algorithm", "mip")])
@pytest.mark.slow
def test_ctrl_c_returns_the_best_plan_so_far(flags):
    model = DATA / "best-known" / "n30.toml"
    command = [sys.executable, "-c", INTERRUPTED_COMMAND, "solve", model, "--json", *flags]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, json.loads(done.stdout)["status"]) == (0, "interrupted")
    assert "Traceback" not in done.stderr


def test_help_imports_no_numerical_library():
    check = (
        "import sys, hybridopt.cli; sys.exit('numpy' in sys.modules or 'pydantic' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
