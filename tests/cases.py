"""Problems that several tests use. Random ones are invented, and seeded."""

import json
from datetime import datetime, timedelta
from itertools import permutations, product
from pathlib import Path

import numpy as np

from hybridopt import Component, Job, Plan, Problem, evaluate, load
from hybridopt.model import PlanArrays
from hybridopt.search.precedence import Precedence
from hybridopt.simulation.simulate import objective_without_wear

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
PAPER = ROOT / "models" / "paper.toml"


def stored_problem(name):
    return load(DATA / f"{name}.toml")


def stored_plan(name):
    document = json.loads((DATA / f"{name}.plan.json").read_text())
    return Plan(**{key: document[key] for key in Plan.model_fields if key in document})


def paper(strategy="opportunistic", completion="after_maintenance", **component_changes):
    problem = stored_problem("reference/paper")
    return problem.replace(
        components=[part.replace(**component_changes) for part in problem.components],
        maintenance={"strategy": strategy, "completion": completion},
    )


def shared_plan(problem, sequence, opportunistic, preventive):
    levels = {"opportunistic": opportunistic, "preventive": preventive}
    return Plan(
        sequence=sequence.split("-"), thresholds={part.name: levels for part in problem.components}
    )


def random_component(rng, name):
    failure = float(10 ** rng.uniform(-1, 2))
    shape = float(10 ** rng.uniform(-0.5, 0.8))
    low = float(rng.choice([0, rng.uniform(0, 0.6)]))
    return Component(
        name=name,
        shape=shape,
        scale=failure / shape / rng.uniform(6, 20),
        failure=failure,
        initial=float(rng.choice([0, rng.uniform(0, 0.9) * failure])),
        repair=(low, low + float(rng.choice([0, rng.uniform(0, 0.4)], p=[0.25, 0.75]))),
        preventive_time=rng.uniform(0.5, 6),
        corrective_time=rng.uniform(3, 14),
        opportunity_penalty=rng.uniform(0, 10) / failure,
    )


def random_problem(
    seed, jobs=6, components=2, objective="weighted_completion", release=False, after=False
):
    rng = np.random.default_rng(seed)
    parts = [random_component(rng, f"c{number}") for number in range(components)]
    names = [f"J{number}" for number in rng.permutation(jobs)]
    job_list = [
        Job(
            name=name,
            duration=round(rng.uniform(1, 7), 2),
            weight=int(rng.integers(1, 11)),
            due=round(rng.uniform(0, 4 * jobs), 1) if objective == "weighted_tardiness" else None,
            release=round(rng.uniform(0, 3 * jobs), 1) if release else 0,
            after=[other for other in names[:place] if after and rng.random() < 1.2 / jobs],
            load={part.name: float(rng.choice([0, 0.5, 1, 1, 1, 2])) for part in parts},
        )
        for place, name in enumerate(names)
    ]
    return Problem(
        jobs=sorted(job_list, key=lambda job: job.name),
        components=parts,
        objective=objective,
        maintenance={"completion": str(rng.choice(["after_maintenance", "before_maintenance"]))},
    )


def random_plan(problem, seed):
    """For a problem without precedence."""
    rng = np.random.default_rng(seed)
    failure = np.array([part.failure for part in problem.components])
    levels = np.sort(rng.uniform(0.15, 1, (len(failure), 2))) * failure[:, None]
    return Plan.from_arrays(problem, rng.permutation(len(problem.jobs)), levels)


def feasible_orders(problem):
    arcs = problem.arrays.arcs
    orders = np.array(list(permutations(range(len(problem.jobs)))))
    places = orders.argsort(1)
    return orders[(places[:, arcs[:, 0]] < places[:, arcs[:, 1]]).all(1)]


def no_wear_cost(problem, order):
    """Written out plainly, so that it shares nothing with the package."""
    now = total = 0
    for job in (problem.jobs[index] for index in order):
        now = max(now, job.release) + job.duration
        due = {"weighted_completion": 0}.get(problem.objective, job.due)
        total += 0 if due is None else job.weight * max(0, now - due)
    return now if problem.objective == "makespan" else total


def no_wear_optimum(problem):
    return min(no_wear_cost(problem, order) for order in feasible_orders(problem))


def variety(seed):
    """Keyword arguments for `random_problem` that cycle through every kind of problem."""
    objective = ("weighted_completion", "weighted_tardiness", "makespan")[seed % 3]
    return {"objective": objective, "release": seed // 3 % 2 == 1, "after": seed // 6 % 2 == 1}


# The paper's seven cases: the problem, its printed plan with that plan's true value, and the
# best known value.
PAPER_CASES = {
    "strategy 1": (
        {"strategy": "preventive"}, "4-1-6-5-9-7-10-3-8-2", 6.73, 6.73, 1519.7915, 1199.651,
    ),
    "strategy 2": ({}, "10-2-5-6-3-1-4-8-7-9", 3.19, 5.80, 2246.4419, 1183.145),
    "t_PM 1": ({"preventive_time": 1}, "4-9-2-6-5-1-10-7-8-3", 2.87, 4.21, 1256.4022, 915.076),
    "t_PM 5": ({"preventive_time": 5}, "5-9-4-7-8-1-10-6-2-3", 4.56, 6.94, 1810.4576, 1268.793),
    "t_PM 9": ({"preventive_time": 9}, "9-8-6-10-5-2-7-4-3-1", 5.98, 9.27, 2006.7925, 1268.841),
    "shape 2.5": ({"shape": 2.5}, "1-2-8-5-4-9-3-7-6-10", 3.45, 5.97, 1796.8281, 1008.963),
    "shape 4.5": ({"shape": 4.5}, "10-9-8-3-5-7-1-2-6-4", 4.22, 6.24, 2060.9022, 1289.966),
}  # fmt: skip


def tool(**changes):
    """Wear so steady that it is one unit per unit of time, for cases to check by hand."""
    keys = {"name": "tool", "shape": 1e9, "scale": 1e-9, "failure": 10, "repair": (0, 0)}
    return Component(**keys | {"preventive_time": 1, "corrective_time": 5} | changes)


def random_lookahead_plan(problem, seed):
    """With limits after every job, and some components maintained first."""
    rng = np.random.default_rng(seed)
    failure = np.array([part.failure for part in problem.components])[:, None]
    limits = np.sort(rng.uniform(0.15, 1, (len(problem.jobs), len(failure), 2))) * failure
    order = Precedence.of(problem).repaired(rng.permutation(len(problem.jobs)))
    first = rng.random(len(failure)) < 0.4
    machines = (problem.shop.places * rng.random(problem.shop.places.shape)).argmax(0)
    return Plan.of(problem, PlanArrays(order, limits[-1], limits, first, machines))


def with_real_wear(problem):
    """Every component gets a curve, and all but the second a variation."""
    parts = [
        part.replace(
            curve=[
                [0, 0],
                [0.3 * part.failure, 0.1],
                [0.6 * part.failure, 0.75],
                [part.failure, 1],
            ],
            variation=0 if number == 1 else 0.4,
        )
        for number, part in enumerate(problem.components)
    ]
    return problem.replace(components=parts)


def looking_ahead(problem):
    return problem.replace(maintenance=problem.maintenance.replace(lookahead=True))


def cutter(**changes):
    """A tool that lasts about 23 hours."""
    keys = {"shape": 1.6, "scale": 0.008, "failure": 0.3, "initial": 0.1}
    return tool(**keys | {"preventive_time": 0.75, "corrective_time": 4} | changes)


MONDAY = datetime(2026, 3, 2, 8)
DAY_SHIFT = {"shifts": [{"days": "mon-fri", "start": "08:00", "end": "16:00"}]}


def from_monday(*jobs, **keys):
    """Jobs 1, 2, ... in hours from 08:00 on a Monday. A number stands for a job that long."""
    jobs = [job if isinstance(job, dict) else {"duration": job} for job in jobs]
    return Problem(**{"jobs": jobs, "time_unit": "hours", "start": MONDAY} | keys)


def in_listed_order(problem, preventive=8, **keys):
    """The evaluation of the jobs as they are listed."""
    thresholds = {part.name: {"preventive": preventive} for part in problem.components}
    plan = Plan(sequence=list(problem.job_index), thresholds=thresholds, **keys)
    return evaluate(problem, plan, runs=4)


def completions(problem, **keys):
    return [job.completion for job in in_listed_order(problem, **keys).jobs]


def random_shop(seed, jobs=8, machines=2, components=2, objective="cost", **features):
    """`features` switches on any of calendars, crew, setups, release, after and routings."""
    rng = np.random.default_rng(seed)
    names = [f"M{number}" for number in range(machines)]
    families = ["a", "b", "c", None]
    night = {"shifts": [{"days": "tue-sat", "start": "20:00", "end": "06:30"}]}
    parts = [
        random_component(rng, f"c{number} {name}").replace(
            machine=name, preventive_cost=rng.integers(20), corrective_cost=rng.integers(90)
        )
        for place, name in enumerate(names)
        for number in range(max(components - place % 3, 0))
    ]
    pace = (12 if features.get("calendars") else 4) / machines
    job_list = [
        Job(
            name=f"J{number}",
            duration={
                name: round(rng.uniform(1, 7), 2)
                for name in rng.permutation(names)[: rng.integers(1, machines + 1)].tolist()
            },
            weight=int(rng.integers(1, 11)),
            due=round(rng.uniform(0, pace * jobs), 1),
            release=round(rng.uniform(0, pace * jobs / 2), 1) if features.get("release") else 0,
            after=[f"J{other}" for other in range(number) if rng.random() < 1.5 / jobs]
            if features.get("after")
            else [],
            family=families[rng.integers(len(families))],
            pause=bool(rng.random() < 0.7),
            load={part.name: float(rng.choice([0, 0.5, 1, 1, 2])) for part in parts},
        )
        for number in range(jobs)
    ]
    times = {a: {b: round(rng.uniform(0, 3), 1) for b in "abc" if b != a} for a in "ab"}
    calendars = ["day", "night", "always"] if features.get("calendars") else ["always"]
    problem = Problem(
        jobs=job_list,
        components=parts,
        objective=objective,
        machines=[
            {
                "name": name,
                "calendar": calendars[place % len(calendars)],
                "family": families[rng.integers(len(families))],
                "available": float(rng.choice([0, 0, 2.5])),
            }
            for place, name in enumerate(names)
        ],
        calendars={"day": DAY_SHIFT, "night": night},
        setups={"default": 1, "times": times} if features.get("setups") else {},
        costs={"stop": 5, "downtime": 3, "setup": 4},
        maintenance={
            "completion": str(rng.choice(["after_maintenance", "before_maintenance"])),
            "calendar": str(rng.choice(["day", "always"])) if features.get("crew") else None,
        },
        time_unit="hours",
        start=MONDAY,
    )
    return with_routings(problem, seed) if features.get("routings") else problem


def with_routings(problem, seed):
    """Add waits, jobs of no duration, a group, speeds, and a machine's own setups and outage."""
    rng = np.random.default_rng([seed, 2])
    machines = [
        machine.replace(group="G" if place < 2 else None, speed=rng.choice([1, 1.25, 2]))
        for place, machine in enumerate(problem.machines)
    ]
    if problem.shop.has_setups:
        machines[0] = machines[0].replace(setups={"default": 2, "times": {"a": {"b": 0.2}}})
    if problem.shop.ever_closes:
        outage = {"start": MONDAY + timedelta(hours=26), "end": MONDAY + timedelta(hours=41)}
        machines[-1] = machines[-1].replace(closed=[outage])
    jobs = []
    for job in problem.jobs:
        duration = [0, {"G": job.least_duration}, job.duration][rng.choice(3, p=[0.2, 0.2, 0.6])]
        wait = round(rng.uniform(0, 12), 1) if rng.random() < 0.4 else 0
        jobs.append(job.replace(duration=duration, wait=wait))
    return problem.replace(jobs=jobs, machines=machines)


def job_shop(seed, orders=6, machines=4, components=0):
    """Each order visits every machine once, and is due at 1.3 times its own work."""
    rng = np.random.default_rng(seed)
    jobs = []
    for order in range(orders):
        durations = rng.integers(1, 9, machines).tolist()
        for step, machine in enumerate(rng.permutation(machines)):
            after = [jobs[-1].name] if step else []
            duration = {f"M{machine + 1}": durations[step]}
            jobs.append(Job(name=f"{order}/{step}", duration=duration, after=after))
        jobs[-1] = jobs[-1].replace(due=1.3 * sum(durations), weight=int(rng.integers(1, 5)))
    parts = [
        cutter(name=f"tool {number}", machine=f"M{number + 1}") for number in range(components)
    ]
    return Problem(
        jobs=jobs, machines=[{}] * machines, components=parts, objective="weighted_tardiness"
    )


def shop_variety(seed):
    """Keyword arguments for `random_shop`: every objective in turn, and features at random."""
    rng = np.random.default_rng([seed, 1])
    features = ("calendars", "crew", "setups", "release", "after")
    return {
        "objective": ("cost", "weighted_tardiness", "makespan", "weighted_completion")[seed % 4],
        "machines": 1 + seed % 3,
        **{feature: bool(rng.random() < 0.6) for feature in features},
    }


def best_shop_objective(problem):
    """Without wear, over every order and every choice of machines."""
    choices = [np.flatnonzero(able) for able in problem.shop.places.T]
    best, seen = np.inf, set()
    for machines in map(np.array, product(*choices)):
        for order in feasible_orders(problem):
            queues = (machines.tobytes(), order[machines[order].argsort(kind="stable")].tobytes())
            if queues not in seen:
                seen.add(queues)
                plan = PlanArrays.threshold_only(order, np.empty((0, 2)), machines)
                best = min(best, objective_without_wear(problem, plan))
    return best
