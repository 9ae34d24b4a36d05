"""One rearrangement: the layout before it and the layout after."""

from dataclasses import dataclass
from functools import cached_property

from gpu_aco._model.assessment import Assessment
from gpu_aco._model.problem import ProblemData


@dataclass(frozen=True)
class Stage:
    period: str | None  # its name, if it is one of several
    after: Assessment
    is_searched: bool  # as opposed to given and evaluated
    known_before: Assessment | None = None  # if that has been assessed already

    @property
    def problem(self) -> ProblemData:
        """With this period's flows alone, and the layout before as today's."""
        return self.after.problem

    @cached_property
    def before(self) -> Assessment:
        """The period as it would be if nothing moved."""
        if self.known_before:
            return self.known_before
        today = self.problem.today
        return self.after if self.after.poses == today else Assessment(self.problem, today)

    @property
    def is_today(self) -> bool:
        """Whether this evaluates today's layout, which has nothing to be compared with."""
        return not self.is_searched and self.before is self.after

    @property
    def is_compared(self) -> bool:
        """Whether there is a before as well as an after."""
        return any(machine.at for machine in self.problem.movable) and not self.is_today
