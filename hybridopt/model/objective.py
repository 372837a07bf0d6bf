"""The objectives, each as a weight on the same few terms."""

from dataclasses import dataclass
from typing import Literal

ObjectiveName = Literal["weighted_completion", "weighted_tardiness", "makespan", "cost"]


@dataclass(frozen=True)
class ObjectiveWeights:
    """An objective: the sum of these terms, each times its weight."""

    label: str
    """The objective in a planner's words."""
    completion: float = 0.0
    """The weight on Σ weight × completion (eq. 10)."""
    tardiness: float = 0.0
    """The weight on Σ weight × max(0, completion − due)."""
    makespan: float = 0.0
    """The weight on the last completion."""
    money: float = 0.0
    """The weight on what setups, stops and the life that is used up cost."""

    @property
    def needs_due_dates(self) -> bool:
        """Whether every plan would cost nothing without due dates."""
        return not (self.completion or self.makespan or self.money)


OBJECTIVES: dict[ObjectiveName, ObjectiveWeights] = {
    "weighted_completion": ObjectiveWeights("weighted completion time", completion=1),
    "weighted_tardiness": ObjectiveWeights("weighted tardiness", tardiness=1),
    "makespan": ObjectiveWeights("makespan", makespan=1),
    "cost": ObjectiveWeights("cost", tardiness=1, money=1),
}
