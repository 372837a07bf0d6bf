import json
from math import hypot

import pytest

from hybridopt import evaluate
from tests.cases import DATA, stored_plan, stored_problem

EXPECTED = {
    f"{folder}/{case}": value
    for folder in ("shop", "floor")
    for case, value in json.loads((DATA / folder / "expected.json").read_text()).items()
}


@pytest.mark.parametrize("case", EXPECTED)
@pytest.mark.slow
def test_values_match_an_independent_simulation(case):
    found = evaluate(stored_problem(case), stored_plan(case))
    error = hypot(EXPECTED[case]["standard_error"], found.standard_error or 0)
    assert abs(found.objective - EXPECTED[case]["objective"]) < 4 * error
