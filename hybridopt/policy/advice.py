"""The answer of `advise`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from hybridopt.policy.situation import Situation
from hybridopt.search.shop.dispatch import Sequencing


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """One choice for now, and the expected objective if all later choices are made well."""

    maintain: Sequence[str]
    """Every component worked on, replaced ones included."""
    next_job: str | None
    objective: float
    standard_error: float | None = None


@dataclass(frozen=True, kw_only=True)
class Advice(Alternative):
    """What `advise` returns: the best choice for now, and the others.

    Attributes
    ----------
    maintain, replace
        The components to work on now, and those among them that have failed.
    next_job
        The job to run then, on the machine that has just run.
    next_jobs, machines
        With several machines: each one's next job, and where each remaining job is to run.
    objective, standard_error
        The expected cost of the remaining jobs, with time counted from now.
    method
        "adaptive", "fixed_order", "simulation" or "no_wear".
    sequence
        The order assumed for the remaining jobs, unless the method chooses as it goes.
    alternatives
        Best first: other things to maintain and, if adaptive, other jobs to run next.
    notes
        What was assumed.
    """

    replace: Sequence[str]
    method: str
    sequence: Sequence[str] | None
    alternatives: Sequence[Alternative]
    notes: Sequence[str]
    next_jobs: Mapping[str, str] = field(default_factory=dict)
    machines: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        situation: Situation,
        method: str,
        choices: Sequence[Alternative],
        kept: Sequencing | None,
    ) -> "Advice":
        """`choices` are best first, and `kept` is the order that they assume."""
        rest, machines = situation.rest, {}
        if kept is not None and rest.shop.has_several:
            names = rest.shop.names
            machines = {rest.jobs[job].name: names[kept.machines[job]] for job in kept.order}
        firsts = {machine: job for job, machine in reversed(machines.items())}
        return cls(
            **vars(choices[0]),
            replace=rest.past.failed,
            method=method,
            sequence=None if kept is None else tuple(rest.jobs[job].name for job in kept.order),
            alternatives=tuple(choices),
            notes=tuple(situation.notes),
            next_jobs={name: firsts[name] for name in rest.shop.index if name in firsts},
            machines=machines,
        )

    def to_dict(self) -> dict[str, Any]:
        """The JSON document of `advise --json`."""
        document = {"format": 1, **asdict(self)}
        if not self.machines:
            del document["next_jobs"], document["machines"]
        return document
