import logging
import subprocess
import sys

import numba
import pytest

from hybridopt import solve
from hybridopt.search.choice import oracle_for
from hybridopt.simulation.kernel import loading
from hybridopt.simulation.kernel.shop.cost_to_go import open_trace
from hybridopt.simulation.kernel.shop.gradient import compare_limits
from hybridopt.simulation.kernel.shop.racing import try_moves
from hybridopt.simulation.kernel.shop.simulate import simulate_plans
from tests.cases import DATA, PAPER, looking_ahead, random_problem, random_shop, shop_variety

pytestmark = pytest.mark.slow

BRIEF = {"generations": 0, "population": 2, "without": ["mip"]}
ENTRIES = (simulate_plans, open_trace, try_moves, compare_limits)


def signatures():
    return {(function, each) for function in ENTRIES for each in function.signatures}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.no_cover
def test_one_compiled_kernel_serves_every_problem_with_wear(seed):
    solve(looking_ahead(random_problem(0, 6, 2, "weighted_tardiness")), **BRIEF)
    before, keys = signatures(), shop_variety(seed) | {"calendars": True}
    solve(looking_ahead(random_shop(seed, 6, routings=seed > 1, **keys)), **BRIEF)
    assert signatures() == before


@pytest.mark.no_cover
def test_the_report_needs_nothing_that_the_solve_has_not_loaded(cli, tmp_path):
    cli("init", ".")
    script = (
        "import hybridopt as h\n"
        "from hybridopt.simulation.kernel import loading\n"
        "from numba import typeof\n"
        "result = h.solve('model.toml', generations=0)\n"
        "def load_kernel(calls):\n"
        "    assert all(tuple(map(typeof, calls[f])) in f.signatures for f in calls)\n"
        "    print('asked')\n"
        "    return 0\n"
        "loading.load_kernel = load_kernel\n"
        "h.write_report(result, 'plan.html')"
    )
    assert b"asked" in subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path)


def test_another_process_finds_the_kernel_in_the_cache():
    check = (
        "from hybridopt.search.choice import Clock, oracle_for\n"
        "from tests.cases import random_shop\n"
        "oracle_for(random_shop(0), clock := Clock(started=0))\n"
        "assert clock.started == 0"
    )
    oracle_for(random_shop(0))
    assert subprocess.run([sys.executable, "-c", check], cwd=DATA.parent.parent).returncode == 0


def test_compiling_is_announced_once_and_timed(caplog):
    calls = {numba.njit(lambda number: number): (1,), numba.njit(lambda number: -number): (1,)}
    loading.announce_compiling.cache_clear()
    with caplog.at_level(logging.INFO, "hybridopt"):
        assert loading.load_kernel(calls) > 0
        assert loading.load_kernel(calls) == 0
    assert caplog.text.count("Compiling the search") == 1


@pytest.mark.no_cover
def test_the_papers_case_never_loads_numba(tmp_path):
    script = (
        "import sys, hybridopt as h\n"
        f"paper = h.load({str(PAPER)!r})\n"
        f"h.write_report(h.solve(paper), {str(tmp_path / 'plan.html')!r})\n"
        "h.advise(paper)\n"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
