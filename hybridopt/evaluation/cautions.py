"""What a planner should be told about a plan, though it is the best there is."""

from scipy.special import gammaincc

from hybridopt.errors import listed
from hybridopt.evaluation.result import Evaluation

_LIKELY = 0.25


def cautions(evaluation: Evaluation) -> list[str]:
    """Failures that are likely and that no threshold can prevent, each with its remedy."""
    problem, first, found = evaluation.problem, evaluation.jobs[0], []
    for part, shapes in zip(problem.components, problem.arrays.wear_shape, strict=True):
        from_new = gammaincc(shapes, part.failure / part.scale).tolist()
        pairs = zip(problem.jobs, from_new, strict=True)
        too_long = [job.name for job, chance in pairs if chance >= _LIKELY]
        if too_long:
            life = f"{part.failure / (part.shape * part.scale):.3g} {problem.time_unit or ''}"
            found.append(
                f"even a new {part.name!r} is likely to fail during {listed(too_long)}: it lasts "
                f"about {life.strip()} at load 1. Split such a job, so that the part can be "
                "maintained in between."
            )
        chance = first.actions[part.name]["corrective"]
        if chance >= _LIKELY and first.name not in too_long:
            remedy = "Maintain it before you start"
            if not problem.maintenance.lookahead:
                remedy += ", or set maintenance.lookahead = true to let the plan decide"
            found.append(
                f"{part.name!r} starts at {part.initial:g} of {part.failure:g}, and fails in the "
                f"first job with a chance of {chance:.0%}. {remedy}."
            )
    return found
