"""Draw the pictures of docs/idea.md, from runs on small invented examples. See `make pictures`.

The plans and their costs come from `solve` and `evaluate`. The lines of wear illustrate those
plans: they are drawn here from the same gamma law, in small steps so that they show within a job.
"""

from collections.abc import Sequence
from io import BytesIO
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from hybridopt import Component, Evaluation, Job, Plan, Problem, evaluate, solve

BLUE, ORANGE, RED, GREEN, GREY = "#0072b2", "#d98200", "#c0392b", "#00875f", "#555555"
STEPS_PER_HOUR = 6
TOOL = Component(
    name="tool",
    shape=1.6,
    scale=0.008,
    failure=0.3,
    repair=(0, 0),
    preventive_time=0.75,
    corrective_time=4,
    preventive_cost=60,
    corrective_cost=1000,
)


def mill(hours: Sequence[float], *components: Component, lookahead: bool = False) -> Problem:
    """Make a machine whose jobs A, B, C... take these hours, and whose stops cost 150 each."""
    return Problem(
        jobs=[Job(name=chr(ord("A") + at), duration=each) for at, each in enumerate(hours)],
        components=components,
        objective="cost",
        costs={"stop": 150},
        maintenance={"lookahead": lookahead},
    )


def solve_in_order(problem: Problem) -> Evaluation:
    """Find the best maintenance for the jobs in the order in which they are listed."""
    jobs = [job.replace(first=rank) for rank, job in enumerate(problem.jobs, 1)]
    return solve(problem.replace(jobs=jobs))


def durations(result: Evaluation) -> list[float]:
    """List the jobs' hours in the order of the plan."""
    hours = {job.name: job.duration for job in result.problem.jobs}
    return [hours[name] for name in result.sequence]


def growth(component: Component, hours: float, rng: np.random.Generator) -> np.ndarray:
    """Draw the wear that has been added after each step of a run."""
    steps = round(hours * STEPS_PER_HOUR)
    return rng.gamma(component.shape / STEPS_PER_HOUR, component.scale, steps).cumsum()


def scenario(result: Evaluation, rng: np.random.Generator) -> tuple[list, dict[str, list]]:
    """Follow a plan once. Return running times, and each component's wear at those times."""
    components = {each.name: each for each in result.problem.components}
    times = [0.0, 0.0]
    wear = {
        name: [each.initial, 0 if name in result.maintain_first else each.initial]
        for name, each in components.items()
    }
    for job, hours in zip(result.sequence, durations(result), strict=True):
        steps = times[-1] + np.arange(1, hours * STEPS_PER_HOUR + 1) / STEPS_PER_HOUR
        times += [*steps, steps[-1]]
        for name, path in wear.items():
            path.extend(path[-1] + growth(components[name], hours, rng))
        limits = result.plan.limits_after(job)
        stops = any(path[-1] >= limits[name].preventive for name, path in wear.items())
        for name, path in wear.items():
            path.append(0 if stops and path[-1] >= limits[name].opportunistic else path[-1])
    return times, wear


def level(ax: Axes, height: float, text: str, colour: str, style: str = "-") -> None:
    """Draw a level of wear across the axes, with its name to the right."""
    ax.axhline(height, color=colour, linestyle=style, linewidth=1.3)
    ax.text(1.01, height, text, color=colour, va="center", transform=ax.get_yaxis_transform())


def frame(ax: Axes, result: Evaluation, component: Component) -> np.ndarray:
    """Shade and name the jobs, and mark the failure level. Return the jobs' ends."""
    hours = durations(result)
    ends = np.cumsum(hours)
    for at, (name, length, end) in enumerate(zip(result.sequence, hours, ends, strict=True)):
        ax.axvspan(end - length, end, color="#ffffff" if at % 2 else "#eef1f4", zorder=0)
        ax.text(end - length / 2, 1.12 * component.failure, name, ha="center", color=GREY)
    level(ax, component.failure, "failure", RED)
    ax.set(xlim=(-0.3, ends[-1] + 0.3), ylim=(0, 1.25 * component.failure))
    ax.set(ylabel=f"{component.name} wear (mm)", xlabel="running time (hours)")
    ax.label_outer()
    return ends


def draw_plan(ax: Axes, result: Evaluation, title: str) -> np.ndarray:
    """Draw 40 scenarios of a plan for the tool, under its expected cost. Return the jobs' ends."""
    rng = np.random.default_rng(0)
    for _ in range(40):
        times, wear = scenario(result, rng)
        ax.plot(times, wear["tool"], color=BLUE, alpha=0.22, linewidth=0.8)
    cost = f"{result.objective:.1f} ± {result.standard_error:.1f}"
    ax.set_title(f"{title}: expected cost {cost}")
    return frame(ax, result, TOOL)


def mark_limits(ax: Axes, result: Evaluation, ends: np.ndarray) -> None:
    """Mark the limit that holds at the inspection after each job."""
    limits = [result.plan.limits_after(job)["tool"].preventive for job in result.sequence]
    ax.plot(ends, limits, "_", color=ORANGE, markersize=15, markeredgewidth=3.5, clip_on=False)
    ax.text(
        1.025, limits[-1], "limits", color=ORANGE, va="center", transform=ax.get_yaxis_transform()
    )


def draw_wear(figure: Figure) -> None:
    """Show how the lives of 30 tools differ."""
    ax, rng, lives = figure.subplots(), np.random.default_rng(1), []
    for _ in range(30):
        wear = np.append(0, growth(TOOL, 60, rng))
        wear = wear[: np.argmax(wear >= TOOL.failure) + 1].clip(max=TOOL.failure)
        lives.append((len(wear) - 1) / STEPS_PER_HOUR)
        ax.plot(np.arange(len(wear)) / STEPS_PER_HOUR, wear, color=BLUE, alpha=0.4, linewidth=0.9)
    level(ax, TOOL.failure, "failure", RED)
    ax.plot(lives, [TOOL.failure] * len(lives), "x", color=RED)
    ax.set(xlim=0, ylim=(0, 0.33), xlabel="running time (hours)", ylabel="tool wear (mm)")
    ax.set_title(f"Thirty tools of one kind last from {min(lives):.0f} to {max(lives):.0f} hours")


def draw_threshold(figure: Figure) -> None:
    """Show the cost of maintaining too early and too late."""
    problem, ax = mill([4] * 20, TOOL), figure.subplots()
    order, thresholds = [job.name for job in problem.jobs], np.linspace(0.08, 0.3, 45)
    plans = [Plan(sequence=order, thresholds={"tool": {"preventive": at}}) for at in thresholds]
    costs = [evaluate(problem, plan).costs for plan in plans]
    total, failures = np.array([(each.total, each.failures) for each in costs]).T
    parts = {"planned maintenance": total - failures, "failures": failures}
    ax.stackplot(thresholds, *parts.values(), labels=parts, colors=[BLUE, RED], alpha=0.35)
    ax.plot(thresholds, total, color="black", linewidth=2, label="total")
    best = thresholds[total.argmin()], total.min()
    ax.plot(*best, "o", color=ORANGE, markersize=9)
    ax.annotate("best threshold", best, (0, 12), textcoords="offset points", ha="center")
    error = max(each.standard_errors["total"] for each in costs)
    ax.set_title(f"The cost of twenty jobs of four hours (standard errors of {error:.1f} or less)")
    ax.set(xlabel="preventive threshold (mm)", ylabel="expected cost", xlim=(0.08, 0.3), ylim=0)
    ax.legend(frameon=False, loc="upper center", reverse=True)


def draw_opportunity(figure: Figure) -> None:
    """Show one scenario in which a component joins the other's stop."""
    guide = TOOL.replace(name="guide", initial=0.1, scale=0.004, preventive_cost=100)
    result = solve_in_order(mill([4] * 16, TOOL, guide))
    times, wear = scenario(result, np.random.default_rng(0))
    axes = figure.subplots(2, sharex=True)
    for ax, component in zip(axes, result.problem.components, strict=True):
        path, thresholds = np.array(wear[component.name]), result.thresholds[component.name]
        frame(ax, result, component)
        level(ax, thresholds.preventive, "preventive", ORANGE)
        level(ax, thresholds.opportunistic, "opportunistic", GREEN, "--")
        ax.plot(times, path, color=BLUE, linewidth=1.6)
        for at in np.flatnonzero(np.diff(path) < 0):
            causes = path[at] >= thresholds.preventive
            text, colour = ("causes\nthe stop", ORANGE) if causes else ("joins\nthe stop", GREEN)
            ax.plot(times[at], path[at], "o", color=colour, markersize=8)
            ax.text(times[at] + 0.6, 0.125 if causes else 0.098, text, color=colour)
    axes[0].set_title("Two components on one machine, in one scenario")


def draw_limits(figure: Figure) -> None:
    """Compare one threshold with limits that look ahead, for the same order."""
    hours, (top, bottom) = [9, 4, 2, 2, 11, 3, 3, 10, 2, 3], figure.subplots(2, sharex=True)
    plain = solve_in_order(mill(hours, TOOL))
    draw_plan(top, plain, "One threshold")
    level(top, plain.thresholds["tool"].preventive, "threshold", ORANGE)
    ahead = solve_in_order(mill(hours, TOOL, lookahead=True))
    mark_limits(bottom, ahead, draw_plan(bottom, ahead, "Limits that look ahead"))


def draw_order(figure: Figure) -> None:
    """Compare two orders of the same jobs, each with its best limits."""
    problem = mill([12, 4, 3, 2], TOOL.replace(initial=0.15), lookahead=True)
    results = {
        "The jobs as listed": solve_in_order(problem),
        "The order that hybridopt finds": solve(problem),
    }
    for ax, (title, result) in zip(figure.subplots(2, sharex=True), results.items(), strict=True):
        mark_limits(ax, result, draw_plan(ax, result, title))
        ax.plot(0, 0.15, "o", color=BLUE)
        note, height = ("is changed at once", 0.13) if result.maintain_first else ("runs on", 0.07)
        ax.text(0.3, height, f"the half-worn tool\n{note}", color=BLUE)


def main() -> None:
    """Save each picture beside this script, with a small palette to keep the file small."""
    mpl.rcParams.update({"axes.spines.top": False, "axes.spines.right": False, "font.size": 10.5})
    mpl.rcParams.update({"axes.titlelocation": "left", "axes.titlesize": 11.5})
    for name, draw, height in (
        ("wear", draw_wear, 3.2),
        ("threshold", draw_threshold, 3.2),
        ("opportunity", draw_opportunity, 4.8),
        ("limits", draw_limits, 5),
        ("order", draw_order, 5),
    ):
        figure, file = Figure((8, height), layout="constrained"), BytesIO()
        draw(figure)
        figure.savefig(file, dpi=130)
        picture = Image.open(file).convert("RGB").quantize(96, Image.Quantize.FASTOCTREE)
        picture.putpalette([255 if value > 251 else value for value in picture.getpalette()])
        picture.save(Path(__file__).with_name(f"{name}.png"), optimize=True)


if __name__ == "__main__":
    main()
