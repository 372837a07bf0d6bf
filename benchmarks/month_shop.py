"""An invented month on one machine, played without the package's rules."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple, Protocol

import numpy as np

from hybridopt import Component, Job, Problem

WEEKS, ORDERS_PER_WEEK = 4, 15
DAY, WEEK, OPEN_PER_DAY, DAYS_OPEN = 24, 168, 16, 5
STOP, DOWNTIME, SETUP = 80, 90, 70
FAMILIES = ("steel", "cast iron", "aluminium")
PARTS = (
    Component(
        name="tool", shape=1.6, scale=0.008, failure=0.3, initial=0.1, repair=(0, 0),
        preventive_time=0.75, corrective_time=4, preventive_cost=60, corrective_cost=600,
    ),
    Component(
        name="spindle", shape=0.9, scale=0.3, failure=10, initial=4, repair=(0.1, 0.4),
        preventive_time=1.5, corrective_time=8, preventive_cost=400, corrective_cost=5000,
    ),
)  # fmt: skip


class Order(NamedTuple):
    job: Job
    """It is unknown until its release."""
    wear: Sequence[float]
    shares_left: Sequence[float]
    """By component, should it be maintained after this job."""


@dataclass
class State:
    worked: float = 0.0
    """Open hours since the start."""
    wear: list[float] = field(default_factory=lambda: [part.initial for part in PARTS])
    hours_since_service: list[float] = field(
        default_factory=lambda: [part.initial / (part.shape * part.scale) for part in PARTS]
    )
    last: Job | None = None
    """The job just run."""


class Policy(Protocol):
    def decide(self, state: State, waiting: Sequence[Job]) -> tuple[Sequence[bool], Job | None]:
        """What to maintain now, and which of the waiting jobs to run then."""


class Costs(NamedTuple):
    lateness: float
    maintenance: float
    """Planned stops with their downtime, and the life that is used at the end."""
    failures: float
    changeovers: float


def month(seed: int) -> list[Order]:
    """Orders come each Monday, and a rush order between Tuesday and Thursday."""
    rng, orders = np.random.default_rng(seed), []
    for week in range(WEEKS):
        for number in range(ORDERS_PER_WEEK + 1):
            release, due = 0.0, DAY * rng.choice([0, 1, 2, 3, 4, 4, 7, 8]) + OPEN_PER_DAY
            weight = 10 * int(rng.integers(1, 9))
            if number == ORDERS_PER_WEEK:
                release = DAY * rng.integers(1, 4) + rng.integers(0, 8)
                due, weight = release + DAY, 150
            job = Job(
                name=f"{week + 1}.{number + 1}",
                duration=rng.integers(3, 14) / 2,
                release=WEEK * week + release,
                due=WEEK * week + due,
                weight=weight,
                family=str(rng.choice(FAMILIES)),
                load={"tool": rng.choice([0.5, 1, 1, 1.5, 2])},
            )
            shapes = [part.shape * job.load_on(part.name) * job.duration for part in PARTS]
            wear = rng.gamma(shapes, [part.scale for part in PARTS]).tolist()
            orders.append(Order(job, wear, [rng.uniform(*part.repair) for part in PARTS]))
    return orders


def as_problem(jobs: Sequence[Job], changeover: float) -> Problem:
    return Problem(
        jobs=jobs,
        components=PARTS,
        objective="cost",
        time_unit="hours",
        start=datetime(2026, 6, 1, 6),
        calendar={"shifts": [{"days": "mon-fri", "start": "06:00", "end": "22:00"}]},
        setups={"default": changeover},
        costs={"stop": STOP, "downtime": DOWNTIME, "setup": SETUP},
        maintenance={"completion": "before_maintenance", "lookahead": True},
    )


def time_at(worked: float) -> float:
    """When work ends that takes this many open hours from the start."""
    days = max(int((worked - 1e-9) // OPEN_PER_DAY), 0)
    return WEEK * (days // DAYS_OPEN) + DAY * (days % DAYS_OPEN) + worked - OPEN_PER_DAY * days


def _worked_by(time: float) -> float:
    """For a time at which the shop is open."""
    return OPEN_PER_DAY * (DAYS_OPEN * (time // WEEK) + time % WEEK // DAY) + time % DAY


def simulate(orders: Sequence[Order], changeover: float, policy: Policy) -> Costs:
    """The policy decides after each job, and whenever orders reach an idle machine."""
    left, state, shares = {each.job.name: each for each in orders}, State(), orders[0].shares_left
    arrivals = {name: _worked_by(each.job.release) for name, each in left.items()}
    lateness = maintenance = failures = changeovers = 0.0
    while left:
        waiting = [each.job for name, each in left.items() if arrivals[name] <= state.worked]
        chosen, job = policy.decide(state, waiting)
        planned, unplanned = _stop(state, chosen, shares)
        maintenance, failures = maintenance + planned, failures + unplanned
        if job is None:
            state.worked = max(state.worked, min(arrivals[name] for name in left))
            continue
        setup = changeover * (state.last is not None and state.last.family != job.family)
        state.worked, state.last = state.worked + setup + job.duration, job
        _, increments, shares = left.pop(job.name)
        state.wear = [old + new for old, new in zip(state.wear, increments, strict=True)]
        state.hours_since_service = [hours + job.duration for hours in state.hours_since_service]
        lateness += job.weight * max(time_at(state.worked) - job.due, 0)
        changeovers += SETUP * setup
    failures += _stop(state, [False] * len(PARTS), shares)[1]
    for part, wear in zip(PARTS, state.wear, strict=True):
        maintenance += part.preventive_cost * wear / part.failure
    return Costs(lateness, maintenance, failures, changeovers)


def _stop(state: State, chosen: Sequence[bool], shares: Sequence[float]) -> tuple[float, float]:
    """What it costs: as planned maintenance, and as a failure."""
    length = planned = unplanned = 0.0
    for number, part in enumerate(PARTS):
        if state.wear[number] >= part.failure:
            state.wear[number], length = 0.0, max(length, part.corrective_time)
            unplanned += part.corrective_cost
        elif chosen[number]:
            state.wear[number] *= shares[number]
            length, planned = max(length, part.preventive_time), planned + part.preventive_cost
        else:
            continue
        state.hours_since_service[number] = 0.0
    state.worked += length
    shared = STOP * (length > 0) + DOWNTIME * length
    return (planned, unplanned + shared) if unplanned else (planned + shared, 0.0)
