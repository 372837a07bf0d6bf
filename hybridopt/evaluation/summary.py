"""A plan's figures, from simulating it by the rules."""

from collections import defaultdict
from dataclasses import replace
from math import sqrt

import numpy as np

from hybridopt.evaluation.result import (
    ACTIONS,
    CostSplit,
    Evaluation,
    ScheduledJob,
    TimeSplit,
    combination_label,
)
from hybridopt.evaluation.statistics import percentile_with_error, standard_error
from hybridopt.model import Floats, Plan, PlanArrays, Problem
from hybridopt.simulation.maintenance import Action
from hybridopt.simulation.money import Money
from hybridopt.simulation.scenarios import Scenarios
from hybridopt.simulation.simulate import SimulatedJob, Simulation, Stop
from hybridopt.simulation.timing import tardiness

_ROUNDING = 1e-9


def evaluation_of(
    problem: Problem, plan: PlanArrays, scenarios: Scenarios, evaluator: str
) -> Evaluation:
    """Simulate the plan and sum it up, with standard errors unless there is only one scenario."""
    simulation = Simulation(problem, plan, scenarios)
    time = _TimeKeeper(problem, simulation.first_stops)
    jobs = []
    for simulated in simulation.jobs():
        time.add(simulated)
        jobs.append(_scheduled(problem, simulated))
    objective, _, money = simulation.totals()
    is_simulated = len(objective) > 1
    return Evaluation(
        problem=problem,
        plan=Plan.of(problem, plan),
        objective=float(objective.mean()),
        evaluator=evaluator,
        standard_error=standard_error(objective) if is_simulated else None,
        runs=len(objective) if is_simulated else None,
        jobs=tuple(jobs),
        time=time.split(),
        costs=_cost_split(money, is_simulated) if problem.has_prices else None,
    )


def _scheduled(problem: Problem, simulated: SimulatedJob) -> ScheduledJob:
    job, components = problem.jobs[simulated.job], problem.components_on(simulated.machine)
    runs, base = len(simulated.start), len(components) + 1
    taken = [simulated.stop.actions == Action[name.upper()].value for name in ACTIONS]
    near, due, failed = (each.sum(0, dtype=np.int16) for each in taken)
    # Each scenario's three counts are the digits of one number, so that they can be tallied.
    counts = np.bincount((failed * base + due) * base + near)
    tallies = zip(counts.nonzero()[0].tolist(), counts[counts > 0].tolist(), strict=True)
    is_placed = problem.shop.has_several and job.takes_machine
    scheduled = ScheduledJob(
        name=job.name,
        start=float(simulated.start.mean()),
        completion=float(simulated.completion.mean()),
        downtime=float(simulated.stop.length.mean()),
        combinations={
            combination_label(code // base**2, code // base % base, code % base): count / runs
            for code, count in tallies
        },
        actions={
            component.name: {
                action: int(np.count_nonzero(each[index])) / runs
                for action, each in zip(ACTIONS, taken, strict=True)
            }
            for index, component in enumerate(components)
        },
        standard_errors={"completion": standard_error(simulated.completion)} if runs > 1 else {},
        machine=problem.machines[simulated.machine].name if is_placed else None,
        setup=simulated.setup,
        wait=job.wait,
        running=job.name in problem.past.running,
        median_start=_median(simulated.start) if problem.shop.ever_closes else None,
        median_completion=_median(simulated.completion) if problem.shop.ever_closes else None,
    )
    return (
        scheduled if job.due is None else _with_due_date(scheduled, job.due, simulated.completion)
    )


def _median(times: Floats) -> float:
    """Pick one of the times, and never the midpoint of two that lie either side of a night."""
    middle = len(times) // 2
    return float(np.partition(times, middle)[middle])


def _with_due_date(scheduled: ScheduledJob, due: float, completion: Floats) -> ScheduledJob:
    runs = len(completion)
    late = tardiness(completion, due)
    on_time = 1 - int(np.count_nonzero(late)) / runs
    percentile, percentile_error = percentile_with_error(completion, 0.9)
    errors = dict(scheduled.standard_errors)
    if runs > 1:
        errors["tardiness"] = standard_error(late)
        errors["on_time_probability"] = sqrt(on_time * (1 - on_time) / runs)
        errors["completion_p90"] = percentile_error
    return replace(
        scheduled,
        due=due,
        tardiness=float(late.mean()),
        on_time_probability=on_time,
        completion_p90=percentile,
        standard_errors=errors,
    )


class _TimeKeeper:
    """A tally of the machines' time. What goes on nothing else is idle if open, or else closed."""

    def __init__(self, problem: Problem, first_stops: list[Stop]) -> None:
        self._shop, self._now = problem.shop, np.array([problem.past.now])
        self._spent: dict[str, float] = defaultdict(float, processing=0.0)
        self._ends = [stop.ends for stop in first_stops]
        for machine, stop in enumerate(first_stops):
            self._add_stop(machine, stop)

    def add(self, simulated: SimulatedJob) -> None:
        if simulated.machine == self._shop.outside:
            return
        self._spent["processing"] += float(self._shop.durations[simulated.machine, simulated.job])
        self._spent["setup"] += simulated.setup
        self._ends[simulated.machine] = simulated.stop.ends
        self._add_stop(simulated.machine, simulated.stop)

    def split(self) -> TimeSplit:
        spent = self._spent.copy()
        out_of_hours = spent.pop("out of hours", 0.0)
        pairs = zip(self._shop.machine_calendars, self._ends, strict=True)
        worked = (calendar.worked(end) - calendar.worked(self._now) for calendar, end in pairs)
        open_for = sum(float(each.mean()) for each in worked)
        elapsed = sum(float((end - self._now).mean()) for end in self._ends)
        rest = {
            "idle": open_for + out_of_hours - sum(spent.values()),
            "closed": elapsed - open_for - out_of_hours,
        }
        rest = {use: time if time > _ROUNDING * elapsed else 0.0 for use, time in rest.items()}
        return TimeSplit(**spent, **rest)

    def _add_stop(self, machine: int, stop: Stop) -> None:
        is_failure = (stop.actions == Action.CORRECTIVE.value).any(0)
        runs, calendar = len(is_failure), self._shop.machine_calendars[machine]
        self._spent["preventive"] += float(stop.longest_action @ ~is_failure) / runs
        self._spent["corrective"] += float(stop.longest_action @ is_failure) / runs
        self._spent["penalty"] += float(stop.penalty.mean())
        if calendar is not self._shop.crew_calendars[machine]:
            lost = calendar.worked(stop.ends) - calendar.worked(stop.begins)
            self._spent["out of hours"] += float((stop.length - lost).clip(0).mean())


def _cost_split(money: Money, is_simulated: bool) -> CostSplit:
    amounts = money._asdict() | {"total": money.lateness + money.besides_lateness}
    means = {key: float(np.mean(amount)) for key, amount in amounts.items()}
    if not is_simulated:
        return CostSplit(**means, standard_errors={})
    errors = {
        key: standard_error(amount) if isinstance(amount, np.ndarray) else 0.0
        for key, amount in amounts.items()
    }
    return CostSplit(**means, standard_errors=errors)
