"""What is known of one component's wear, as the records come in."""

from hybridopt.model import Component
from hybridopt.model.degradation import initial_wear, to_readings


class Condition:
    def __init__(self, part: Component, has_failed: bool, is_fresh: bool) -> None:
        self._part, self._reading, self._unmeasured = part, part.initial, list(part.unmeasured)
        self.has_failed, self.is_fresh = has_failed, is_fresh

    def run(self, running_time: float) -> None:
        """A part that had failed must have been replaced by then."""
        self.has_failed = self.is_fresh = False
        if self._unmeasured:
            self._unmeasured[-1] += running_time
        elif running_time:
            self._unmeasured = [running_time]

    def read(self, reading: float) -> None:
        self.has_failed = reading >= self._part.failure
        self._reading, self._unmeasured = 0.0 if self.has_failed else reading, []

    def replace(self) -> None:
        self.read(0.0)
        self.is_fresh = True

    def maintain(self) -> None:
        least, most = self._part.repair
        if not most or not (self._reading or self._unmeasured):
            self.replace()
        elif least == most and not self._unmeasured:
            self.read(float(to_readings(self._part, most * initial_wear(self.component))))
        else:
            self._unmeasured = [*(self._unmeasured or [0.0]), 0.0]
        self.is_fresh = True

    @property
    def component(self) -> Component:
        return self._part.replace(initial=self._reading, unmeasured=self._unmeasured)
