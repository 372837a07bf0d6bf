import json
from math import hypot

import pytest

from hybridopt import evaluate
from tests.cases import DATA, stored_plan, stored_problem

EXPECTED = json.loads((DATA / "shop" / "expected.json").read_text())


@pytest.mark.parametrize("case", EXPECTED)
def test_values_match_an_independent_simulation(case):
    found = evaluate(stored_problem(f"shop/{case}"), stored_plan(f"shop/{case}"))
    error = hypot(EXPECTED[case]["standard_error"], found.standard_error or 0)
    assert abs(found.objective - EXPECTED[case]["objective"]) < 4 * error
