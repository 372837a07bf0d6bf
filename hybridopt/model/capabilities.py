"""Which features each method handles. The choice of method, and every refusal, follow from here.

A method lists what it handles, so a new feature is refused by all until one is taught it.
"""

from collections.abc import Set
from dataclasses import dataclass
from enum import Enum

from hybridopt.model import PlanArrays, Problem
from hybridopt.model.component import gamma_wear

MOST_JOINT_COMPONENTS = 3
STEADIEST = 1e-4
"""The least scale / failure that quadrature takes. Steadier wear would need hundreds of panels."""


class Feature(Enum):
    """Something in a problem or a plan that a method may not handle, as a message names it."""

    COMPLETION = "weighted completion time"
    TARDINESS = "tardiness"
    MAKESPAN = "makespan"
    MONEY = "the objective cost"
    RELEASES = "release dates"
    PRECEDENCE = "precedence"
    CALENDARS = "calendars"
    SETUPS = "changeovers"
    MACHINES = "several machines"
    BUSY_AT_FIRST = "a machine that is not available at once"
    OWN_SETUPS = "changeovers that differ between machines"
    WAITS = "waits off the machine, or jobs of no duration"
    WEAR = "wear"
    MANY_COMPONENTS = f"more than {MOST_JOINT_COMPONENTS} components"
    STEADY_WEAR = f"wear this steady (a scale below {STEADIEST:g} × failure)"
    VARIATION = "parts that differ (variation)"
    UNMEASURED = "wear that has changed since its last reading"
    FAILED = "a part that is waiting to be replaced"
    RUNNING = "wear in a job that is running"
    PINS = "jobs that are running or pinned first, beside other machines or waits"
    LIMITS = "a plan with limits or maintain_first"


def features_of(problem: Problem, plan: PlanArrays | None = None) -> set[Feature]:
    """Find the features that are present in the problem, and in the plan if there is one."""
    weights, components, shop = problem.weights, problem.components, problem.shop
    laws = map(gamma_wear, components)
    present = {
        Feature.COMPLETION: weights.completion,
        Feature.TARDINESS: weights.tardiness,
        Feature.MAKESPAN: weights.makespan,
        Feature.MONEY: weights.money,
        Feature.RELEASES: problem.arrays.release.any(),
        Feature.PRECEDENCE: len(problem.arrays.arcs),
        Feature.CALENDARS: shop.ever_closes,
        Feature.SETUPS: shop.has_setups,
        Feature.MACHINES: shop.has_several,
        Feature.BUSY_AT_FIRST: shop.available.any(),
        Feature.OWN_SETUPS: shop.has_setups and len(shop.setups) > 1,
        Feature.WAITS: problem.arrays.has_time_off_machine,
        Feature.WEAR: components,
        Feature.MANY_COMPONENTS: len(components) > MOST_JOINT_COMPONENTS,
        Feature.STEADY_WEAR: any(law.scale < STEADIEST * law.failure for law in laws),
        Feature.VARIATION: problem.parts_differ,
        Feature.UNMEASURED: any(component.unmeasured for component in components),
        Feature.FAILED: problem.has_failed.any(),
        Feature.RUNNING: components and problem.past.busy,
        Feature.PINS: problem.arrays.rank.any() and not pins_are_precedence(problem),
        Feature.LIMITS: plan is not None and plan.looks_ahead,
    }
    return {feature for feature, is_present in present.items() if is_present}


def pins_are_precedence(problem: Problem) -> bool:
    """Tell whether "first on its machine" is the same as "complete before the others start"."""
    return not (problem.shop.has_several or problem.arrays.has_time_off_machine)


@dataclass(frozen=True)
class Capability:
    """The features that one method handles."""

    features: Set[Feature]

    def obstacle(
        self, problem: Problem, plan: PlanArrays | None = None, most: int | None = None
    ) -> str | None:
        """Say why the method does not apply, naming at `most` so many features; or None."""
        unhandled = features_of(problem, plan) - self.features
        named = [feature.value for feature in Feature if feature in unhandled][:most]
        return f"it cannot handle {' or '.join(named)}" if named else None

    def handles(self, problem: Problem) -> bool:
        return self.obstacle(problem) is None


_OBJECTIVES = {Feature.COMPLETION, Feature.TARDINESS, Feature.MAKESPAN}
_SCHEDULING = _OBJECTIVES | {Feature.RELEASES, Feature.PRECEDENCE}
# Without tardiness or waiting, the expected stops alone give the expected objective.
_LINEAR = {Feature.COMPLETION, Feature.MAKESPAN, Feature.PRECEDENCE}
_ANY_WEAR = {Feature.WEAR, Feature.MANY_COMPONENTS, Feature.STEADY_WEAR, Feature.VARIATION}
_ANY_WEAR |= {Feature.UNMEASURED, Feature.FAILED, Feature.RUNNING}
_BEYOND_PLAIN = {Feature.MONEY, Feature.CALENDARS, Feature.SETUPS, Feature.OWN_SETUPS}
_BEYOND_PLAIN |= {Feature.MACHINES, Feature.BUSY_AT_FIRST, Feature.WAITS, Feature.PINS}

PLAIN_MACHINE = Capability(_SCHEDULING | _ANY_WEAR | {Feature.LIMITS})
"""A single plain machine: one that is always ready, with no calendar, setups, prices or waits."""

# Evaluators
QUADRATURE = Capability(_LINEAR | {Feature.WEAR})
MARGINAL = Capability(_LINEAR | {Feature.WEAR, Feature.MANY_COMPONENTS})
SIMULATION = Capability(_SCHEDULING | _BEYOND_PLAIN | _ANY_WEAR | {Feature.LIMITS})

# Methods of pure scheduling, which leave the wear out
SMITHS_RULE = Capability({Feature.COMPLETION} | _ANY_WEAR)
RELEASE_ORDER = Capability({Feature.MAKESPAN, Feature.RELEASES, Feature.PRECEDENCE} | _ANY_WEAR)
DYNASEARCH = Capability({Feature.COMPLETION, Feature.TARDINESS, Feature.PRECEDENCE} | _ANY_WEAR)
DOMINANCE = Capability({Feature.TARDINESS})
_WITH_SETUPS = {Feature.SETUPS, Feature.BUSY_AT_FIRST} | _ANY_WEAR
_SUMS_OVER_JOBS = {Feature.COMPLETION, Feature.TARDINESS, Feature.MONEY}
BLOCK_MOVES = [
    Capability(_SUMS_OVER_JOBS | {Feature.MACHINES} | _WITH_SETUPS),
    Capability({Feature.MAKESPAN} | _WITH_SETUPS),
]
CRITICAL_PATH = Capability(
    {Feature.MAKESPAN, Feature.RELEASES, Feature.PRECEDENCE, Feature.MACHINES} | _WITH_SETUPS
)
FORMULATIONS = {
    "ordering": Capability(_SCHEDULING | _ANY_WEAR),
    "positional": Capability(_SCHEDULING | _ANY_WEAR),
    "time_indexed": Capability(_SCHEDULING | _ANY_WEAR),
    "disjunctive": Capability(_SCHEDULING | _ANY_WEAR | (_BEYOND_PLAIN - {Feature.CALENDARS})),
}
JOINT_MODEL = Capability(_SCHEDULING | _ANY_WEAR | (_BEYOND_PLAIN - {Feature.MACHINES}))

# Bounds. Those that count wear leave out components with variation or unmeasured wear.
SHOP_BOUND = Capability(_SCHEDULING | _BEYOND_PLAIN | _ANY_WEAR)
NO_WEAR_BOUND = Capability(_SCHEDULING | _ANY_WEAR)
CHARGED_BOUND = Capability(_SCHEDULING | _ANY_WEAR)
ADAPTIVE_BOUND = Capability(_LINEAR | _ANY_WEAR)

# The look-ahead recursion of `advise`
RECURSION = Capability(_LINEAR | {Feature.WEAR, Feature.FAILED})

# Algorithms. Each applies if any of its methods does; those with LIMITS heed `lookahead`.
ALGORITHMS = {
    "hybrid": [SIMULATION],
    "anneal": [SIMULATION],
    "ga": [Capability(_SCHEDULING | _BEYOND_PLAIN | _ANY_WEAR)],
    "exact": [Capability(_SCHEDULING), QUADRATURE],
    "mip": [Capability(each.features | {Feature.LIMITS}) for each in FORMULATIONS.values()],
    "rule": [SIMULATION],
}


def is_plain_machine(problem: Problem) -> bool:
    """Tell whether there is one machine, with no calendar, setups, prices or waits."""
    return PLAIN_MACHINE.handles(problem)


def is_routed(problem: Problem) -> bool:
    """Tell whether a machine can be kept waiting for a job that is elsewhere, through `after`."""
    can_wait = problem.shop.has_several or problem.arrays.has_time_off_machine
    return bool(len(problem.arrays.arcs)) and can_wait
