"""The paper's product form (eqs. 22-43), which treats the components as independent."""

import numpy as np

from hybridopt.evaluation.galerkin.inspection import ComponentModel, component_models, operators_of
from hybridopt.evaluation.galerkin.resolution import LADDER
from hybridopt.evaluation.galerkin.tensor import batches
from hybridopt.evaluation.result import Evaluation, combination_label
from hybridopt.evaluation.stops import Stops, evaluation_from
from hybridopt.model import Floats, Ints, PlanArrays, Problem
from hybridopt.model.capabilities import MARGINAL
from hybridopt.simulation.maintenance import action_times

_NEGLIGIBLE_CHANCE = 1e-12


class Marginal:
    """An evaluator that only approximates, since shared stops couple the components."""

    name = "marginal"

    def obstacle(self, problem: Problem, plan: PlanArrays | None = None) -> str | None:
        return MARGINAL.obstacle(problem, plan)

    def evaluate(self, problem: Problem, plan: PlanArrays) -> Evaluation:
        zones = _zone_chances(component_models(problem, plan.thresholds, LADDER[1]), plan.order)
        actions = zones[:, :, 1:].copy()
        actions[:, :, 0] *= 1 - _others_run_on(zones)
        penalties = np.diff(plan.thresholds)[:, 0] * [
            c.opportunity_penalty for c in problem.components
        ]
        times = np.column_stack([*_stop_lengths(problem, zones), actions[:, :, 0] @ penalties])
        stops = Stops(times, actions, *_combinations(zones))
        return evaluation_from(problem, plan, stops, self.name)


def _others_run_on(zones: Floats) -> Floats:
    """Return the chance that no other component stops the machine, by [..., component]."""
    below = np.maximum(zones[..., 0] + zones[..., 1], 1e-15)
    return below.prod(-1, keepdims=True) / below


def _zone_chances(models: list[ComponentModel], order: Ints) -> Floats:
    """Carry each law forward (eqs. 32-43), and return chances by [position, component, zone]."""
    states = [model.initial() for model in models]
    chances = []
    for jobs in batches(models, order):
        operators = operators_of(models, jobs)
        for job in range(len(jobs)):
            pairs = list(zip(states, operators, strict=True))
            chances.append(np.array([state @ each.zones[job] for state, each in pairs]))
            # Weights 1, q and −q keep each law's total at 1, so it needs no renormalising.
            states = [
                np.array([alone, 1, -alone]) @ (state @ each.moves[job])
                for (state, each), alone in zip(pairs, _others_run_on(chances[-1]), strict=True)
            ]
    return np.array(chances)


def _stop_lengths(problem: Problem, zones: Floats) -> tuple[Floats, Floats]:
    """Return the expected longest action in stops without, and with, a replacement."""
    lengths = np.array([action_times(component) for component in problem.components])
    steps = np.unique(lengths)
    # By [step, position, zone], the chance that no action outlasts the step, and no zone is worse.
    within = np.array([(zones * (lengths <= step)).cumsum(2).prod(1) for step in steps])
    expected = np.tensordot(steps, np.diff(within, axis=0, prepend=0), 1)
    return expected[:, 2] - expected[:, 1], expected[:, 3] - expected[:, 2]


def _combinations(zones: Floats) -> tuple[list[str], Floats]:
    positions, components, _ = zones.shape
    by_counts: dict[tuple[int, int, int], Floats] = {(0, 0, 0): np.ones(positions)}
    for component in range(components):
        grown: dict[tuple[int, int, int], Floats] = {}
        for (failed, due, near), chance in by_counts.items():
            for zone in range(4):
                key = (failed + (zone == 3), due + (zone == 2), near + (zone == 1))
                grown[key] = grown.get(key, 0) + chance * zones[:, component, zone]
        by_counts = {key: each for key, each in grown.items() if each.max() > _NEGLIGIBLE_CHANCE}
    by_label: dict[str, Floats] = {}
    for (failed, due, near), chance in sorted(by_counts.items()):
        label = combination_label(failed, due, near if failed + due else 0)
        by_label[label] = by_label.get(label, 0) + chance
    return list(by_label), np.column_stack(list(by_label.values()))
