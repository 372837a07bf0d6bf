import logging
import subprocess
import sys

import numba

from hybridopt import solve
from hybridopt.kernel import examples, loading
from tests.cases import PAPER, looking_ahead, random_problem


def test_a_search_needs_nothing_compiled_but_what_was_loaded_before_it():
    problem = looking_ahead(random_problem(0, 20, 2, "weighted_tardiness", after=True))
    solve(problem, generations=0, population=2, without=["mip"])
    assert [len(function.signatures) for function in examples.example_calls()] == [1] * 6


def test_another_process_finds_the_kernel_in_the_cache():
    loading.load_kernel(examples.example_calls())
    check = (
        "from hybridopt.kernel import examples, loading\n"
        "assert loading.load_kernel(examples.example_calls()) == 0"
    )
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_compiling_is_announced_once_and_timed(caplog):
    calls = {numba.njit(lambda number: number): (1,), numba.njit(lambda number: -number): (1,)}
    with caplog.at_level(logging.INFO, "hybridopt"):
        assert loading.load_kernel(calls) > 0
        assert loading.load_kernel(calls) == 0
    assert caplog.text.count("Compiling the search") == 1


def test_the_papers_case_never_loads_numba(tmp_path):
    script = (
        "import sys, hybridopt as h\n"
        f"paper = h.load({str(PAPER)!r})\n"
        f"h.write_report(h.solve(paper), {str(tmp_path / 'plan.html')!r})\n"
        "h.advise(paper)\n"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
