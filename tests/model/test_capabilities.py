import pytest

from hybridopt.algorithms.registry import BUILT_IN
from hybridopt.model import capabilities
from hybridopt.model.capabilities import Feature, features_of
from tests.cases import paper, random_problem


def test_the_papers_case_has_wear_and_nothing_else():
    assert features_of(paper()) == {Feature.COMPLETION, Feature.WEAR}


def test_an_obstacle_names_every_feature_in_the_way():
    problem = random_problem(0, components=4, objective="weighted_tardiness", release=True)
    assert capabilities.QUADRATURE.obstacle(problem) == (
        "it cannot handle tardiness or release dates or more than 3 components"
    )


@pytest.mark.parametrize(("scale", "handled"), [(1e-3, True), (9e-4, False)])
def test_quadrature_needs_wear_that_a_mesh_can_hold(scale, handled):
    assert capabilities.QUADRATURE.handles(paper(scale=scale)) is handled


def test_every_algorithm_declares_what_it_handles():
    assert capabilities.ALGORITHMS.keys() == BUILT_IN.keys()
