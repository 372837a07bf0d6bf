"""Advice on the terminal: the machine that it is about in full, and then the others in brief."""

from collections.abc import Sequence
from math import inf

from hybridopt.advice.next_steps import MachineSteps, NextJob
from hybridopt.advice.result import Advice
from hybridopt.cli.terminal import say, say_table, say_wrapped, with_flags
from hybridopt.model import Thresholds
from hybridopt.report import words
from hybridopt.report.instructions import rule_in_words

_METHODS = {
    "adaptive": "Looks ahead over every later choice of maintenance and of job.",
    "fixed_order": "Looks ahead over every later choice of maintenance, along one job order.",
    "simulation": "± is the standard error of the simulation.",
    "no_wear": "Nothing wears, so only the order was planned.",
}
_MOST_NAMED = 6
_MOST_OTHER_MACHINES = 8


def show_advice(advice: Advice) -> None:
    """Print the advice for every machine."""
    _AdviceDisplay(advice).show()


def show_recorded(advice: Advice) -> None:
    """Print the advice that follows a record, briefly enough to stay on the screen."""
    if advice.method == "done":
        say("Every job is done.")
        return
    reminder = "Once that is done, record it with --maintained."
    _AdviceDisplay(advice).show(_MOST_OTHER_MACHINES, reminder)


class _AdviceDisplay:
    """The printing of one piece of advice."""

    def __init__(self, advice: Advice) -> None:
        assert advice.problem is not None
        self._advice, self._problem = advice, advice.problem
        self._has_several = advice.problem.shop.has_several

    def show(self, most_machines: int | None = None, reminder: str = "") -> None:
        """Print the advice, with `reminder` after any maintenance on the first machine."""
        others = []
        for steps in self._advice.by_machine:
            if steps.machine == self._advice.machine or not self._has_several:
                self._say_in_full(steps, reminder)
            else:
                others.append(steps)
        self._say_outside_steps()
        if others:
            self._say_in_brief(others, most_machines)
        self._say_why()

    def _say_in_full(self, steps: MachineSteps, reminder: str) -> None:
        where = self._where(steps)
        running, following = steps.running, steps.next
        if steps.down_until is not None:
            name = steps.machine if self._has_several else "The machine"
            say_wrapped(f"{name} is down until {self._at(steps.down_until)}.")
        if steps.maintain or (self._has_components(steps) and running is None):
            self._say_maintenance(steps)
        if steps.maintain and reminder:
            say_wrapped(reminder)
        if running is not None:
            lead = "Running" if steps.down_until is None else "To resume"
            say_wrapped(f"{lead}{where}: {running.name}, until about {self._at(running.end)}")
            self._say_limits(running)
        lead = "Run next" if running is None else "After that"
        say_wrapped(f"{lead}{where}: {self._with_start(following) if following else 'nothing'}")
        if following is not None and running is None:
            self._say_limits(following)

    def _say_maintenance(self, steps: MachineSteps) -> None:
        where = self._where(steps)
        if steps.replace:
            say_wrapped(f"Replace now{where} (failed): {', '.join(steps.replace)}")
        repairs = [name for name in steps.maintain if name not in steps.replace]
        nothing = "nothing else" if steps.replace else "nothing"
        say_wrapped(f"Maintain now{where}: {', '.join(repairs) or nothing}")

    def _say_limits(self, job: NextJob) -> None:
        components = [each for each in self._problem.components if each.name in job.limits]
        if components:
            say_wrapped(f"Limits after {job.name}:")
        for component in components:
            rule = rule_in_words(component, Thresholds(**job.limits[component.name]), components)
            say_wrapped(f"{component.name}: {rule}.", "  - ")

    def _with_start(self, job: NextJob) -> str:
        if job.waits_for:
            waits_for = words.some(job.waits_for, _MOST_NAMED, ", ")
            return f"{job.name}, from about {self._at(job.start)}; it waits for {waits_for}"
        setup = f", after a setup of {words.length(self._problem, job.setup)}" if job.setup else ""
        start = f"from {self._at(job.start)}" if job.start else "now"
        return f"{job.name}, {start}{setup}"

    def _say_outside_steps(self) -> None:
        for lead, is_away in (("Send out now", False), ("Away", True)):
            steps = [each for each in self._advice.outside if each.is_away == is_away]
            jobs = [f"{each.name}, back about {self._at(each.back)}" for each in steps]
            if jobs:
                say_wrapped(f"{lead}: {words.some(jobs, _MOST_NAMED)}")

    def _say_in_brief(self, machines: Sequence[MachineSteps], most: int | None) -> None:
        say("\nThe other machines:" if self._advice.machine else "\nThe machines:")
        for steps in (each for each in machines if each.maintain):
            work = [name + " (failed)" * (name in steps.replace) for name in steps.maintain]
            say_wrapped(f"Maintain now on {steps.machine}: {', '.join(work)}", "  ")
        in_use = [each for each in machines if each.running or each.next or each.down_until]
        shown = in_use if most is None or len(in_use) <= most else _most_urgent(in_use, most)
        if shown:
            header = ("Machine", "Now", "Next job", "From")
            say_table(header, map(self._brief_row, shown), left=[0, 1, 2])
        if len(shown) < len(in_use):
            say(f"  ... and {len(in_use) - len(shown)} more; --json has them all.")
        if idle := [each.machine for each in machines if each not in in_use]:
            say_wrapped(f"Nothing is left for {words.some(idle, _MOST_NAMED, ', ')}.", "  ")

    def _brief_row(self, steps: MachineSteps) -> tuple[str, ...]:
        job, state = steps.next, "free"
        if steps.down_until is not None:
            state = f"down until {self._at(steps.down_until)}"
            job = steps.running or job
        elif steps.running is not None:
            state = f"running {steps.running.name}"
        elif job is not None and job.waits_for:
            state = f"waits for {words.some(job.waits_for, 1, ' ')}"
        if job is None:
            return steps.machine, state, "-", "-"
        return steps.machine, state, job.name, self._at(job.start) if job.start else "now"

    def _say_why(self) -> None:
        advice = self._advice
        value = words.with_error(advice.objective, advice.standard_error)
        say_wrapped(f"\n{words.objective_name(self._problem).capitalize()} from now: {value}")
        # Every choice has the same maintenance on the other machines, which was shown above.
        others = (each for each in advice.by_machine if advice.machine not in (None, each.machine))
        elsewhere = {name for each in others for name in each.maintain}
        rows = [
            (
                ", ".join(name for name in each.maintain if name not in elsewhere) or "nothing",
                str(each.next_job),
                words.with_error(each.objective, each.standard_error),
                f"{each.objective - advice.objective:+,.2f}",
            )
            for each in advice.alternatives
        ]
        if len(rows) > 1:
            say()
            say_table(("Maintain", "Then run", "Expected cost", "Extra"), rows, left=[0, 1])
            say()
        for note in (_METHODS[advice.method], *advice.notes):
            say_wrapped(with_flags(note))

    def _has_components(self, steps: MachineSteps) -> bool:
        return bool(self._problem.components_on(self._problem.shop.index[steps.machine]))

    def _where(self, steps: MachineSteps) -> str:
        return f" on {steps.machine}" if self._has_several else ""

    def _at(self, time_from_now: float) -> str:
        return words.when(self._problem, self._advice.now + time_from_now)


def _most_urgent(machines: Sequence[MachineSteps], count: int) -> list[MachineSteps]:
    """Pick the machines that are down, and then those whose next job starts soonest."""

    def urgency(steps: MachineSteps) -> tuple[bool, float]:
        return steps.down_until is None, steps.next.start if steps.next else inf

    return sorted(machines, key=urgency)[:count]
