import pytest

from hybridopt import InputError
from hybridopt.formulation import joint_model, scheduling_model, solve_model, write_model
from tests.cases import DAY_SHIFT, best_shop_objective, from_monday, random_shop, shop_variety


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("routings", [False, True])
@pytest.mark.slow
@pytest.mark.no_cover
def test_its_optimum_is_that_of_every_plan_tried(seed, routings):
    keys = shop_variety(seed) | {"calendars": False, "crew": False, "routings": routings}
    problem = random_shop(seed, 5, components=0, **keys)
    solution = solve_model(scheduling_model(problem, "disjunctive"))
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(best_shop_objective(problem), abs=1e-6)


def test_a_users_constraint_on_the_machines_is_kept():
    model = scheduling_model(from_monday(2, 3, machines=[{}, {}], objective="makespan"))
    for job in "12":
        model.on[job, "M2"].fix(1)
    solution = solve_model(model)
    assert (solution.machines, solution.objective) == ({"1": "M2", "2": "M2"}, pytest.approx(5))


def test_it_can_be_saved_for_another_solver(tmp_path):
    write_model(scheduling_model(random_shop(0, 4, setups=True)), tmp_path / "shop.lp")
    assert "next(J0_J1_" in (tmp_path / "shop.lp").read_text()


@pytest.mark.parametrize(
    ("keys", "formulation", "message"),
    [
        ({"machines": [{}, {}]}, "positional", "several machines. Use disjunctive"),
        ({"calendar": DAY_SHIFT}, "auto", "calendars. Use hybrid"),
    ],
)
def test_a_formulation_that_does_not_apply_names_what_does(keys, formulation, message):
    with pytest.raises(InputError, match=message):
        scheduling_model(from_monday(1, 2, **keys), formulation)


def test_the_joint_model_refuses_several_machines():
    with pytest.raises(InputError, match="several machines"):
        joint_model(random_shop(0))
